"""The strand that `global` and `local` take by default, and their one note on a pair."""

from random import Random

import pytest
from command_line import DATA, aligncli, table, write_fasta
from oracle import mutate, random_sequence

from aligncli import Global, Local, Scoring
from aligncli.core.alphabets import reverse_complement

GENE = random_sequence(Random(1), 3000)
SAMPLE = mutate(Random(2), GENE, 0.01)
COLUMNS = "score,cigar,tstart,tend,strand"
COMMANDS = [
    "global",
    "global --free-ends both",
    "global --preset emboss",
    "global --match 1 --mismatch -1 --gap 1",
    "global --gap-log 8,2",
    "global --gap-log 8,2 --all --limit 2",
    "local",
    "local --top 1",
    "local --all --limit 2",
]


@pytest.fixture
def files(tmp_path):
    return lambda *inputs: [
        write_fasta(tmp_path / f"{side}.fa", each) for side, each in enumerate(inputs)
    ]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_reversed_query_changes_only_its_strand(command, files, kernel_set):
    random = Random(3)
    targets = [random_sequence(random, length) for length in (40, 100, 300, 300, 600) * 3]
    # The most distant share hardly any k-mers with their targets.
    queries = [mutate(random, each, min(len(each) / 2000, 0.25)) for each in targets]
    signs = [random.choice("+-") for _ in queries]
    given = [
        each if sign == "+" else reverse_complement(each)
        for each, sign in zip(queries, signs, strict=True)
    ]
    columns = f"query,{COLUMNS}"
    expected = table(command, "--zip --strand plus", files(queries, targets), columns=columns)
    found = table(command, "--zip", files(given, targets), columns=columns)
    assert found == [[*row[:-1], signs[int(row[0][1:])]] for row in expected]


@pytest.mark.parametrize("command", ["global", "local"])
def test_a_long_pair_on_the_other_strand(command, files):
    genome = random_sequence(Random(4), 200_000)
    sample = mutate(Random(5), genome, 0.01)
    [expected] = table(command, files([sample], [genome]), columns=COLUMNS)
    flipped = files([reverse_complement(sample)], [genome])
    assert table(command, flipped, columns=COLUMNS) == [[*expected[:-1], "-"]]


@pytest.mark.parametrize("command", ["global", "local", "local --top 2"])
def test_unrelated_pairs_stay_on_the_plus_strand(command, files, kernel_set):
    random = Random(6)
    lengths = [random.choice([5, 12, 20, 50, 300]) for _ in range(60)]
    records = [
        random_sequence(random, each, random.choice(["ACGT", "AAAATTTTCG"])) for each in lengths
    ]
    expected = table(command, "--strand plus", files(records), columns=COLUMNS)
    assert table(command, files(records), columns=COLUMNS) == expected
    assert table(command, "--strand both", files(records), columns=COLUMNS) != expected


@pytest.mark.parametrize(
    "pair", ["GATTACA TGTAATC", "GATTACAGGCTC GAGCCTGTAATC", f"{'A' * 30} {'T' * 30}"]
)
def test_a_classroom_example_is_never_flipped(pair):
    assert table("global -l", pair, columns="strand") == [["+"]]
    assert Local().align(*pair.split()).strand == "+"


def test_a_primer_is_found_on_the_minus_strand_of_a_genome():
    genome = random_sequence(Random(7), 1_000_000)
    found = Local().align(reverse_complement(genome[5000:5020]), genome)
    assert (found.strand, found.target_span) == ("-", (5000, 5020))


def test_the_better_copy_wins_whichever_strand_it_is_on(kernel_set):
    query, spacer = GENE[:300], GENE[1000:1200]
    worn = mutate(Random(8), query, 0.03)
    assert Local().align(query, worn + spacer + reverse_complement(query)).strand == "-"
    assert Local().align(query, query + spacer + reverse_complement(worn)).strand == "+"


@pytest.mark.parametrize("job", [Global(), Local(), Global(Scoring(match=1, mismatch=-1, gap=2))])
def test_one_pair_in_python_gets_the_answer_of_a_run(job, kernel_set):
    query, target = reverse_complement(SAMPLE[:150]), GENE[:150]
    [expected] = job.align_many([query], [target])
    found = job.align(query, target)
    assert (found.strand, found.cigar) == ("-", expected.cigar)


INVERTED = GENE[:1000] + reverse_complement(GENE[1000:1400]) + GENE[1400:]


def test_top_lists_an_inversion(files):
    found = table("local --top 4", files([INVERTED], [GENE]), columns="strand,length")
    assert any(strand == "-" and int(length) >= 400 for strand, length in found)


@pytest.mark.parametrize("command", ["global", "local"])
@pytest.mark.parametrize(
    "sample", [SAMPLE[1300:] + SAMPLE[:1300], INVERTED], ids=["circle", "inverted"]
)
def test_a_rearranged_sample_gets_one_note_also_on_its_page(command, sample, files):
    outcome = aligncli(command, files([sample, sample], [GENE]), "-f html")
    [note] = outcome.err.splitlines()
    assert "do not align well from end to end" in note
    assert "aligncli compare" in note
    assert note in outcome.out


def test_the_header_of_a_local_alignment_gives_both_covers(files):
    outcome = aligncli("local", files([GENE[1290:] + GENE[:1290]], [GENE]))
    assert "Cover:    57.0% of the query, 57.0% of the target" in outcome.out


@pytest.mark.parametrize("command", ["global", "local"])
def test_ordinary_pairs_get_no_note(command, files):
    repeat = GENE[:500] + GENE[500:600] * 6 + GENE[600:1000]
    samples = [
        SAMPLE,
        reverse_complement(SAMPLE),
        GENE[:1000] + GENE[1500:],
        "N" * 500 + GENE[500:],
    ]
    for inputs in (samples, [GENE]), ([mutate(Random(9), repeat, 0.05)], [repeat]):
        assert aligncli(command, files(*inputs)).err == ""
    assert aligncli(command, DATA / "16s.fa").err == ""
