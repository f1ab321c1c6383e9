"""What leads from a search to the next step: best hits, whole targets, and BLAST's columns."""

import subprocess
from random import Random

import pytest
from Bio.Seq import reverse_complement, translate
from command_line import DATA, PROGRAM, aligncli, table, write_fasta
from samples import substituted

GLOBINS = DATA / "globins.fa"
BLAST_NAMES = (
    "qseqid sseqid pident length mismatch gapopen qstart qend sstart send qlen slen qcovs qcovhsp "
    "sstrand stitle"
)


def bases(seed, count):
    return "".join(Random(seed).choices("ACGT", k=count))


def gene(seed, codons=120):
    return "".join(
        each for each in map(bases, range(seed, seed + 200), [3] * 200) if translate(each) != "*"
    )[: 3 * codons]


def records_of(text):
    return [each.split("\n", 1) for each in text.split(">")[1:]]


@pytest.mark.parametrize("method", ["sw", "blast", "fast"])
def test_reciprocal_hits_are_the_best_of_both_searches(tmp_path, method):
    records = [(title, "".join(lines.split())) for title, lines in records_of(GLOBINS.read_text())]
    one, other = (write_fasta(tmp_path / f"{at}.fa", dict(records[at::2])) for at in (0, 1))

    def best(queries, targets):
        rows = table(
            f"search --method {method} --max-hits 1", queries, targets, columns="query,target,ties"
        )
        return {(query, each) for query, *tied in rows for each in ",".join(tied).split(",")}

    expected = best(one, other) & {pair[::-1] for pair in best(other, one)}
    arguments = f"search --method {method} --reciprocal", one, other
    found = table(*arguments, columns="query,target")
    assert sorted(map(tuple, found)) == sorted(expected)
    assert 5 < len(found) < 20
    parts = [table(*arguments, f"--shard {part}/2", columns="query,target") for part in (1, 2)]
    assert parts[0] + parts[1] == found
    assert len({row[0] for row in table(*arguments, "--misses", columns="query")}) == 23


@pytest.mark.parametrize("sides", ["dna dna", "protein dna", "dna protein", "protein protein"])
def test_reciprocal_hits_keep_ties_and_drop_paralogues(tmp_path, sides):
    first, second = gene(0), gene(500)
    queries = {"a": first, "paralogue": substituted(first, *range(4, 300, 33)), "b": second}
    targets = {"a1": first, "a2": first + gene(900, 50), "b1": second}
    files = [
        write_fasta(
            tmp_path / f"{number}.fa",
            {
                name: translate(dna)
                if side == "protein"
                else reverse_complement(dna)
                if number
                else dna
                for name, dna in own.items()
            },
        )
        for number, (side, own) in enumerate(zip(sides.split(), (queries, targets), strict=True))
    ]
    found = table("search --reciprocal", files, columns="query,target")
    assert sorted(found) == [["a", "a1"], ["a", "a2"], ["b", "b1"]]


@pytest.mark.parametrize(
    "options",
    [
        *(f"--max-hits 1 --method {method}" for method in ("sw", "blast", "fast")),
        "--max-targets 1",
        "--max-hits 1 --iterations 2",
        "--max-targets 1 -k 0",
    ],
)
def test_a_tie_that_a_limit_leaves_out_is_named(tmp_path, options):
    protein = translate(gene(0))
    query = write_fasta(tmp_path / "query.fa", {"q": protein})
    targets = {"near": protein[:-9], "one": protein, "two": protein + translate(gene(500))}
    arguments = "search", query, write_fasta(tmp_path / "targets.fa", targets), options
    outcome = aligncli(*arguments, "--no-header --columns target,ties")
    assert outcome.rows in ([["one", "two"]], [["two", "one"]])
    assert f"ties with {outcome.rows[0][1]}" in outcome.err


@pytest.mark.parametrize("options", ["", "--splice"])
def test_a_tie_in_the_same_target_is_named_by_its_place(tmp_path, options):
    query = write_fasta(tmp_path / "query.fa", [gene(0)])
    genome = write_fasta(tmp_path / "genome.fa", {"chr": gene(0) + bases(1, 640) + gene(0)})
    found = table("search --max-hits 1", query, genome, options, columns="tstart,ties")
    assert found == [["1", "chr:1001-1360"]]
    assert not aligncli("search --max-hits 2", query, genome, options).err


@pytest.mark.parametrize("route", ["file", "index", "pipe", "region", "pattern"])
def test_targets_out_has_each_whole_record_once(tmp_path, route):
    """The database is too long to be held, and two of its records share an ID and a length."""
    copy = gene(0)
    hit = {
        "a twice, and reversed": bases(1, 99) + reverse_complement(copy) + bases(2, 50) + copy,
        "b": copy.lower() + bases(3, 40),
    }
    filler = "".join(f">f{at}\n{'AC' * 200_000}\n" for at in range(12))
    text = f">b\n{bases(4, 400)}\n{filler}" + "".join(f">{a}\n{b}\n" for a, b in hit.items())
    (database := tmp_path / "database.fa").write_text(text)
    query, saved = write_fasta(tmp_path / "query.fa", [copy, copy[:200]]), tmp_path / "saved.fa"
    options = {"region": ["--target-region", "a:50-500"], "pattern": ["-k", "1"]}.get(route, [])
    if route == "index":
        aligncli("index --similarity-only", database, "-o", database := tmp_path / "index")
    given = "-" if route == "pipe" else database
    command = [*PROGRAM, "search", query, given, "--targets-out", saved, "-f", "tsv", *options]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    found = [(title, "".join(lines.split())) for title, lines in records_of(saved.read_text())]
    assert found == list(hit.items())[: 1 if route == "region" else 2]
    assert done.stderr.count("is repeated") <= 1


def test_the_plain_table_has_descriptions(tmp_path):
    targets = write_fasta(tmp_path / "t.fa", {"t1 green\tfluorescent " + "protein " * 20: gene(0)})
    _, row = aligncli("search -L", gene(0), targets).out.split("\n\n")[1].splitlines()
    assert row.endswith("  green fluorescent protein protein protein protein protein...")


@pytest.mark.parametrize("program", ["blastn -task blastn -dust no", "blastp", "blastx", "tblastn"])
def test_blasts_columns_have_blasts_values(peers, tmp_path, program):
    first, second = gene(0), gene(500, 91)
    changed = substituted(first, 31, 100, 160)
    query = first + "N" * 90 * (" " in program) + second
    targets = {
        "t1 two parts": changed[:210] + changed[216:],
        "t2 reversed": reverse_complement(second),
        "t3 both, swapped": second + first[:240],
    }
    queries = {"q1": query, "q2": reverse_complement(first)}
    if program in ("blastp", "tblastn"):
        queries = {"q1": translate(query)}
    if program in ("blastp", "blastx"):
        targets = {title: translate(dna) for title, dna in targets.items() if "t2" not in title}
    files = write_fasta(tmp_path / "q.fa", queries), write_fasta(tmp_path / "t.fa", targets)
    plain = "" if " " in program else "-seg no -comp_based_stats 0"
    # BLAST+ 2.12 divides a hit's codons by the query's bases.
    names = BLAST_NAMES.replace(" qcovhsp", "") if program == "blastx" else BLAST_NAMES
    kind = "prot" if program in ("blastp", "blastx") else "nucl"
    assert peers.lines(f"makeblastdb -in t.fa -dbtype {kind}", files[1:], r"added \d+ sequences")
    command = f"{program} {plain} -query q.fa -db t.fa -evalue 1e-20 -outfmt '6 {names}'"
    theirs = peers.lines(command, files, r"(?m)^q\d\t.*")
    ours = aligncli("search --evalue 1e-20 -f blast6 --columns", [f"6 {names}"], list(files))
    assert sorted(ours.out.splitlines()) == sorted(theirs)
    assert len(theirs) >= 3


def test_std_stands_for_the_twelve_usual_columns():
    arguments = "search", DATA / "hbb_human.fa", GLOBINS
    rows = aligncli(*arguments, "-f blast6").rows
    assert table(*arguments, columns="std,qlen") == [[*row, "146"] for row in rows]
