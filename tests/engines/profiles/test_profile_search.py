"""--profile and --iterations, as a user meets them."""

import subprocess
from random import Random

import pytest
from Bio import AlignIO, SeqIO
from command_line import DATA, PROGRAM, aligncli, table, write_fasta
from oracle import AMINO_ACIDS, coding_dna, mutate, random_sequence

from aligncli import Msa, Search
from aligncli.core.alphabets import reverse_complement

GLOBINS, ONE = DATA / "globins.fa", DATA / "hbb_human.fa"
BY_NAME = {record.id: str(record.seq) for record in SeqIO.parse(GLOBINS, "fasta")}
HAEMOGLOBINS = {name: letters for name, letters in BY_NAME.items() if name.startswith("HB")}
COLUMNS = "target,score,evalue,qstart,qend,tstart,tend"


@pytest.fixture(scope="module")
def haemoglobins():
    return Msa(method="fast").align(HAEMOGLOBINS)


@pytest.fixture
def family(haemoglobins, tmp_path):
    rows = dict(zip(haemoglobins.names, haemoglobins.rows, strict=True))
    return write_fasta(tmp_path / "family.afa", rows)


def test_without_a_model_one_sequence_is_searched_as_itself():
    assert table("search --profile --model none", ONE, GLOBINS, columns=COLUMNS) == table(
        "search", ONE, GLOBINS, columns=COLUMNS
    )


def test_copies_and_the_order_of_rows_change_nothing(family, haemoglobins, tmp_path):
    rows = [*reversed(haemoglobins.rows), *haemoglobins.rows[:2] * 30]
    copies = write_fasta(tmp_path / "copies.afa", rows)
    expected = table("search --profile", family, GLOBINS, columns=COLUMNS)
    assert table("search --profile", copies, GLOBINS, columns=COLUMNS) == expected


def test_a_profile_finds_a_globin_that_one_query_misses(family):
    arguments = GLOBINS, "--target-region MYG_MUSAN --evalue 1e-12"
    assert table("search", ONE, *arguments, columns="target") == []
    assert table("search --profile", family, *arguments, columns="query") == [["family"]]
    last = table("search --iterations 2 --evalue 1e-12", ONE, GLOBINS, columns="target")
    assert ["MYG_MUSAN"] in last


@pytest.mark.parametrize(
    ("letters", "model", "least"),
    # A model's E-values are set for real proteins, which are more alike than shuffled ones.
    [(AMINO_ACIDS, "none", 10), (AMINO_ACIDS, "builtin", 3), ("ACGT", "none", 10)],
    ids=["protein", "model", "dna"],
)
@pytest.mark.parametrize(("rows", "rate"), [(3, 0.05), (30, 0.2)])
def test_chance_gives_about_as_many_hits_as_e_says(letters, model, least, rows, rate):
    random, found = Random(1), 0
    # Shuffled globins have the composition of proteins.
    pool = "".join(BY_NAME.values()) if len(letters) > 4 else letters
    strangers = [random_sequence(random, 300, pool) for _ in range(500)]
    for length in 60, 100, 150, 200:
        ancestor = random_sequence(random, length, pool)
        aligned = Msa(method="fast").align(
            [mutate(random, ancestor, rate, pool) for _ in range(rows)]
        )
        found += len(
            Search(profile=True, model=model, evalue=10, strand="plus").find(aligned, strangers)
        )
    assert least <= found <= 40 * 1.6


def test_rounds_reach_along_a_chain_of_relatives():
    random = Random(2)
    chain = [random_sequence(random, 120, AMINO_ACIDS)]
    for _ in range(5):
        chain.append(
            "".join(
                random.choice(AMINO_ACIDS) if random.random() < 0.45 else letter
                for letter in chain[-1]
            )
        )
    counts = [len(Search(iterations=n, evalue=1e-6).find(chain[0], chain[1:])) for n in (1, 2, 9)]
    assert counts[0] < counts[1] <= counts[2]


def test_a_neighbouring_domain_pulls_in_no_strangers():
    random = Random(3)
    domain, tail, other = (random_sequence(random, 100, AMINO_ACIDS) for _ in range(3))
    vary = lambda letters: mutate(random, letters, 0.3, AMINO_ACIDS, 2)  # noqa: E731
    database = {f"both{n}": vary(domain) + vary(other) for n in range(12)}
    database |= {f"stranger{n}": vary(other) for n in range(12)}
    hits = Search(iterations=6, evalue=0.01).find(domain + tail, database)
    assert sorted(hit.target.name for hit in hits) == sorted(list(database)[:12])


def test_filters_apply_to_the_report_and_not_to_the_profile():
    arguments, columns = ("search --iterations 3", ONE, GLOBINS), "target,evalue,identity"
    everything = table(*arguments, columns=columns)
    assert table(*arguments, "--max-hits 2", columns=columns) == everything[:2]
    close = [row for row in everything if float(row[2]) >= 70]
    assert table(*arguments, "--min-identity 70 --max-targets 9", columns=columns) == close[:9]
    strong = [row for row in everything if float(row[1]) <= 1e-70]
    assert table(*arguments, "--evalue 1e-70", columns=columns) == strong != everything
    assert table(*arguments, "--min-score 9999 --misses", columns="target") == [["*"]]


def test_a_pipe_an_index_and_threads_give_the_same_rounds(tmp_path):
    arguments = "search", "--iterations", "3", "-f", "tsv", str(ONE)
    expected = aligncli(list(arguments), GLOBINS, "-j 1").out
    aligncli("index", GLOBINS, "-o", tmp_path / "index")
    assert aligncli(list(arguments), tmp_path / "index", "-j 3").out == expected
    command = [*PROGRAM, *arguments, "-"]
    assert subprocess.check_output(command, input=GLOBINS.read_text(), text=True) == expected


def test_one_round_reads_the_targets_for_both_a_lone_row_and_a_profile(haemoglobins, tmp_path):
    families = [
        [("lone", BY_NAME["HBA_MACFA"])],
        zip(haemoglobins.names, haemoglobins.rows, strict=True),
    ]
    path = tmp_path / "two.sto"
    blocks = ("".join(f"{name} {row}\n" for name, row in family) for family in families)
    path.write_text("".join(f"# STOCKHOLM 1.0\n{block}//\n" for block in blocks))
    hits = table("search --profile --max-hits 2", path, GLOBINS, columns="query")
    assert hits == [["two_1"]] * 2 + [["two_2"]] * 2


@pytest.mark.parametrize(("name", "kind"), [("saved.sto", "stockholm"), ("saved.afa", "fasta")])
def test_the_saved_alignment_is_a_profile_for_later(name, kind, tmp_path):
    saved = tmp_path / name
    assert aligncli("search --iterations 2 --alignment-out", saved, ONE, GLOBINS).status == 0
    first, *rows = AlignIO.read(saved, kind)
    assert (first.id, len(rows)) == ("HBB_HUMAN", len(BY_NAME))
    for row in rows:
        target, _, span = row.id.rpartition("/")
        start, end = map(int, span.split("-"))
        assert str(row.seq).replace("-", "") == BY_NAME[target][start - 1 : end]
    assert len(table("search --profile --evalue 1e-20", saved, GLOBINS, columns="target")) == 45


def test_translated_targets(family, tmp_path):
    gene = "C" + "TAA" * 20 + coding_dna(Random(4), BY_NAME["MYG_HORSE"]) + "TAA" * 9
    genome = write_fasta(tmp_path / "genome.fa", [gene, reverse_complement(gene)])
    columns = "score,qstart,qend,taln"
    [expected] = table(
        "search --profile --target-region MYG_HORSE", family, GLOBINS, columns=columns
    )
    found = table("search --profile --evalue 1e-9", family, genome, columns=f"{columns},tframe")
    assert found == [[*expected, "2"], [*expected, "-2"]]


def test_dna_on_either_strand():
    random = Random(5)
    ancestor = random_sequence(random, 150)
    relatives = [mutate(random, ancestor, 0.1) for _ in range(6)]
    flipped = list(map(reverse_complement, relatives))
    forward, backward = (
        Search(iterations=2, evalue=1e-9).find(ancestor, each) for each in (relatives, flipped)
    )
    assert [{hit.strand for hit in hits} for hits in (forward, backward)] == [{"+"}, {"-"}]
    scores = [sorted(hit.score for hit in hits) for hits in (forward, backward)]
    assert scores[0] == pytest.approx(scores[1], rel=0.03)
    assert len(forward) == 6


def test_a_deep_family_of_dna_finds_its_weak_copies_in_a_genome(tmp_path):
    """Half of its columns are free, and a third of its members have a long insertion."""
    random = Random(6)
    ancestor = random_sequence(random, 70)

    def member(number):
        row = "".join(
            random.choice("ACGT") if random.random() < (0.1, 0.8)[at // 5 % 2] else letter
            for at, letter in enumerate(ancestor)
        )
        return row[:40] + ("-" * 12 if number % 3 else random_sequence(random, 12)) + row[40:]

    family = write_fasta(tmp_path / "family.afa", list(map(member, range(300))))
    copies = [member(number).replace("-", "") for number in range(30)]
    genome = "".join(random_sequence(random, 4000 - len(each)) + each for each in copies)
    hits = Search(profile=True, evalue=0.01).find(family, [genome])
    found = [hit.target_span[0] // 4000 for hit in hits if hit.target_span[0] % 4000 > 3900]
    assert len(hits) == len(set(found)) >= 27


def test_a_profile_finds_its_copy_and_little_else_in_dna_of_the_same_bias(tmp_path):
    random, letters = Random(7), "AAAATTTTCG"
    ancestor = random_sequence(random, 200, letters)
    *rows, copy = (
        "".join(random.choice(letters) if random.random() < rate else one for one in ancestor)
        for rate in [0.2] * 8 + [0.3]
    )
    targets = {f"t{number}": random_sequence(random, 1000, letters) for number in range(200)}
    family = write_fasta(tmp_path / "family.afa", rows)
    hits = Search(profile=True).find(family, targets | {"copy": copy})
    best, *chance = sorted(hits, key=lambda hit: hit.evalue)
    assert (best.target.name, best.evalue < 1e-6) == ("copy", True)
    assert len(chance) <= 20  # the E-value of 10 expects half as many


def test_a3m_and_stockholm(tmp_path):
    rows = ["MKVLAAGIVGWWCH", "MRVLSAG-VGFWCH", "MKILAAGIwwIGWYCH"]
    a3m, stockholm = write_fasta(tmp_path / "family.a3m", rows), tmp_path / "two.sto"
    aligned = [row[:8] + row[8:].rjust(8, "-") for row in rows]
    block = "".join(f"s{number} {row}\n" for number, row in enumerate(aligned))
    stockholm.write_text(f"# STOCKHOLM 1.0\n{block}//\n" * 2)
    database, columns = write_fasta(tmp_path / "db.fa", ["GGMKVLSAGIVGWYCHGG"]), "query,qlen,score"
    [[_, *expected]] = table("search --profile", a3m, database, columns=columns)
    assert expected[0] == "14"
    found = table("search --profile", stockholm, database, columns=columns)
    assert found == [["two_1", *expected], ["two_2", *expected]]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--profile", GLOBINS, GLOBINS], 1, "aligncli msa"),
        (
            ["--iterations 2 --method blast", ONE, GLOBINS],
            2,
            "--iterations does not go with --method blast",
        ),
        (["--iterations 2 --matrix PAM120", ONE, GLOBINS], 2, "scoring options"),
        (["--iterations 2", DATA / "16s.fa", GLOBINS], 2, "not translated"),
        (["--model builtin", DATA / "16s.fa", GLOBINS], 2, "not translated"),
        (["--model builtin", DATA / "16s.fa", DATA / "16s.fa"], 2, "--model is for protein"),
        (["--model builtin --method blast", ONE, GLOBINS], 2, "does not go with --method blast"),
        (["--iterations 2 --inclusion-evalue 0", ONE, GLOBINS], 2, "above 0"),
        (["--inclusion-evalue 0.1", ONE, GLOBINS], 2, "--iterations"),
        (["--alignment-out never.sto", ONE, GLOBINS], 2, "--iterations"),
    ],
)
def test_refusals(arguments, status, message):
    outcome = aligncli("search", *arguments)
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err
