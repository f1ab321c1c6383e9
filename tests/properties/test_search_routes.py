"""Every method lists every copy and domain, on either strand and wherever a circle starts."""

import io
from random import Random

import pytest
from Bio import SeqIO
from Bio.Data.CodonTable import standard_dna_table
from command_line import DATA, aligncli, table, write_fasta
from oracle import mutate, random_sequence
from samples import annotated, substituted

from aligncli.core.alphabets import reverse_complement

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
PLACES = "qstart,qend,tstart,tend,strand"
seeds = pytest.mark.parametrize("seed", range(3))


def coding_for(protein):
    return "".join(standard_dna_table.back_table[residue] for residue in protein)


def write_circle(path, letters):
    SeqIO.write(annotated(letters, topology="circular"), path, "genbank")
    return path


@seeds
@pytest.mark.parametrize("layout", ["AB BA", "A AxAxA", "AxA A", "AxB BxBxA", "AA AA"])
@pytest.mark.parametrize(
    ("letters", "size"), [("ACGT", 250), (RESIDUES, 100)], ids=["dna", "protein"]
)
def test_the_methods_agree_on_copies_and_domains(layout, letters, size, seed, tmp_path):
    random = Random(seed)
    domains = {name: random_sequence(random, size, letters) for name in "AB"}

    def spelt(parts):
        return "".join(
            mutate(random, domains[part], 0.04, letters)
            if part in domains
            else random_sequence(random, random.randint(1, 5) * size, letters)
            for part in parts
        )

    query, target = layout.split()
    files = [
        write_fasta(tmp_path / f"{at}.fa", [spelt(each)]) for at, each in enumerate((query, target))
    ]
    methods = ["sw", "blast"] + ["fast"] * (letters == RESIDUES)
    found = [
        table("search --evalue 1e-10 --method", each, files, columns=f"score,{PLACES}")
        for each in methods
    ]
    pairs = sum(query.count(name) * target.count(name) for name in "AB") - (layout == "AA AA")
    assert len(found[0]) == pairs
    assert found[1:] == found[:1] * (len(methods) - 1)
    profile = table("search --evalue 1e-10 --iterations 2", files, columns="score")
    assert len(profile) >= pairs
    [top] = table("search --evalue 1e-10 --top 1", files, columns=f"score,{PLACES}")
    assert top in found[0]
    assert int(top[0]) == max(int(row[0]) for row in found[0])


def test_a_domain_is_found_beside_a_repeat_that_scores_more(tmp_path):
    random = Random(1)
    domain, repeat = random_sequence(random, 50, RESIDUES), "GPP" * 150
    files = [
        write_fasta(tmp_path / f"{at}.fa", [each])
        for at, each in enumerate((domain + repeat, repeat + domain))
    ]
    assert ["1", "50", "451", "500", "+"] in table("search --evalue 1e-10", files, columns=PLACES)


@seeds
@pytest.mark.parametrize("options", ["", "--method sw", "-k 12", "--translate"])
def test_a_reversed_query_changes_only_its_strand(options, seed, tmp_path):
    random = Random(seed)
    genome = random_sequence(random, 5000)
    queries = [
        mutate(random, genome[start : start + size], 0.03)
        for start, size in ((90, 30), (900, 150), (3000, 200))
    ]
    limit = "--best" if "-k" in options else "--evalue 1e-3"
    database, columns = (
        write_fasta(tmp_path / "genome.fa", [genome]),
        "query,identity,tstart,tend,strand",
    )
    plus, minus = (
        table(
            "search",
            options,
            limit,
            write_fasta(tmp_path / "q.fa", map(strand, queries)),
            database,
            columns=columns,
        )
        for strand in (str, reverse_complement)
    )
    assert len(plus) >= 2
    assert sorted(minus) == sorted([*row[:-1], "+-"[row[-1] == "+"]] for row in plus)


def test_primers_are_found_without_k():
    files, columns = (DATA / "primers.fa", DATA / "16s.fa"), "query,target,strand"
    sites = table("search -k 2", *files, columns=columns)
    found = table("search", *files, columns=columns)
    assert len(sites) == 84
    assert all(site in found for site in sites)


@pytest.mark.parametrize("code", ["N", "I", "mismatch"])
def test_a_primer_with_no_seed_is_found(code, tmp_path):
    genome = random_sequence(Random(1), 300_000)
    site = genome[7000:7020]
    primer = (
        substituted(site, 6, 13)
        if code == "mismatch"
        else site[:6] + code + site[7:13] + code + site[14:]
    )
    files = (
        write_fasta(tmp_path / "q.fa", [primer]),
        write_fasta(tmp_path / "t.fa", [genome + site]),
    )
    found = table("search --evalue 0.1", *files, columns="tstart,tend")
    assert found == [["7001", "7020"], ["300001", "300020"]]


SEARCHES = [
    ("dna", "--evalue 1e-6"),
    ("dna", "--evalue 1e-6 --method sw"),
    ("dna", "--evalue 1e-6 --method sw --top 2"),
    ("dna", "--evalue 1e-6 --max-hits 1"),
    ("dna", "--evalue 1e-6 --iterations 2"),
    ("dna", "-k 3"),
    ("protein", "--evalue 1e-6"),
    ("protein", "--evalue 1e-6 --method sw"),
    ("protein", "--evalue 1e-6 --method fast --max-hits 1"),
    ("protein", "-k 1"),
]


@pytest.mark.parametrize("length", [700, 3001])
@pytest.mark.parametrize(("kind", "options"), SEARCHES)
def test_rotating_a_circle_changes_only_coordinates(kind, options, length, tmp_path):
    random = Random(length)
    protein = random_sequence(random, 100, RESIDUES)
    gene = coding_for(protein)
    circle = gene + random_sequence(random, 50) + reverse_complement(substituted(gene, 100))
    circle += random_sequence(random, length - len(circle))
    query = write_fasta(tmp_path / "q.fa", [gene if kind == "dna" else protein])
    figures = "distance" if "-k" in options else "score,evalue"

    def hits(origin, database, *more):
        rows = table(
            "search", options, *more, query, database, columns=f"tstart,tend,strand,cigar,{figures}"
        )
        assert all(1 <= int(start) <= length for start, *_ in rows)
        return sorted(
            ((int(start) + origin) % length, int(end) - int(start), *rest)
            for start, end, *rest in rows
        )

    expected = hits(0, write_circle(tmp_path / "circle.gb", circle))
    assert len(expected) == (1 if "--max-hits" in options else 2)
    for origin in 1, 2, 149, 299, 300, 500, 649:
        rotated = circle[origin:] + circle[:origin]
        path, index = write_circle(tmp_path / "circle.gb", rotated), tmp_path / "circle.idx"
        plain = write_fasta(tmp_path / "circle.fa", [rotated])
        assert hits(origin, path) == hits(origin, plain, "--circular") == expected
        for source, more in (path, ""), (plain, "--circular"):
            aligncli("index", source, "-o", index)
            assert hits(origin, index, more) == expected


@pytest.mark.parametrize("options", ["--evalue 1e-6", "-k 0"])
def test_only_the_circles_of_a_file_are_circles(options, tmp_path):
    gene, rest = (random_sequence(Random(seed), 300) for seed in (1, 2))
    records = [
        annotated(gene[150:] + rest + gene[:150], topology=each) for each in ("linear", "circular")
    ]
    records[0].id = "line"
    SeqIO.write(records, path := tmp_path / "both.gb", "genbank")
    aligncli("index", path, "-o", index := tmp_path / "both.idx")
    for database in path, index:
        found = table(
            "search --min-query-cover 60",
            options,
            "-L",
            gene,
            database,
            columns="target,tstart,tend",
        )
        assert found == [["ref", "451", "750"]]
    region = "--min-query-cover 60 --target-region ref:2-600"
    assert table("search", options, region, "-L", gene, path, columns="target") == []


@pytest.mark.parametrize("strand", [str, reverse_complement])
@pytest.mark.parametrize("origin", [150, 151])
@pytest.mark.parametrize("kind", ["dna", "protein"])
def test_a_hit_across_the_origin_is_written_within_its_circle(kind, origin, strand, tmp_path):
    protein = random_sequence(Random(1), 100, RESIDUES)
    gene = strand(coding_for(protein))
    path = write_circle(
        tmp_path / "c.gb", gene[origin:] + random_sequence(Random(2), 400) + gene[:origin]
    )
    search = "search --evalue 1e-6 -L", protein if kind == "protein" else strand(gene), path
    expected = [(700 - origin, 700), (0, 300 - origin)]
    for file_format, first, offset in ("bed", 1, 0), ("paf", 7, 0), ("gff3", 3, 1):
        rows = aligncli(*search, "--no-header -f", file_format).rows
        assert [(int(row[first]) - offset, int(row[first + 1])) for row in rows] == expected
    letters = aligncli(*search, "-o /dev/null --hits-out -").out
    assert SeqIO.read(io.StringIO(letters), "fasta").seq == strand(gene)
