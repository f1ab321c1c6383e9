"""Ambiguity codes are neutral in every kernel, and neutral columns are counted apart."""

from itertools import product
from random import Random

import oracle
import pytest
from Bio.Data.IUPACData import ambiguous_dna_values as bases
from command_line import aligncli, table, write_fasta
from native.cases import tiled_alignments

from aligncli import EditDistance, Global, Local, Scoring, native

CODES = "RYSWKMBDHVN"
FREE_ENDS = dict(zip(["none", "query", "target", "both"], oracle.MODES, strict=False))


def is_neutral(one, other):
    if "-" in (one, other):
        return False
    return (one in CODES or other in CODES) and bool(set(bases[one]) & set(bases[other]))


def dna_score(one, other):
    return 0 if is_neutral(one, other) else 2 if one == other else -3


def edit_score(one, other):
    return -(one != other and not is_neutral(one, other))


def with_codes(random, sequence, longest_run):
    letters = [random.choice(CODES) if random.random() < 0.03 else base for base in sequence]
    for _ in range(random.randint(0, 3)):
        start, length = random.randint(0, len(letters)), random.randint(1, longest_run)
        letters[start : start + length] = "N" * length
    return "".join(letters)


def random_pair(random, length):
    first = oracle.random_sequence(random, length)
    second = oracle.mutate(random, first, random.choice([0, 0.02, 0.2]))
    return [with_codes(random, each, length // 5) for each in (first, second)]


def assert_counts(found):
    columns = list(zip(found.query_row, found.target_row, strict=True))
    known = [column for column in columns if not is_neutral(*column)]
    matches = sum(one == other for one, other in known)
    mismatches = sum(one != other and "-" not in (one, other) for one, other in known)
    assert (found.ambiguous, found.matches, found.mismatches) == (
        len(columns) - len(known),
        matches,
        mismatches,
    )
    assert found.identity == pytest.approx(100 * matches / max(len(known), 1))


@pytest.mark.parametrize("ends", [*FREE_ENDS, "local"])
def test_alignments_follow_the_oracle(ends, kernel_set):
    job = Local(alphabet="dna") if ends == "local" else Global(free_ends=ends, alphabet="dna")
    for seed in range(12):
        pair = random_pair(Random(seed), 45)
        found = job.align(*pair)
        expected = oracle.align(*pair, dna_score, 7, 2, FREE_ENDS.get(ends, "LOCAL"))
        assert (found.score, found.path) == expected
        assert_counts(found)


@pytest.mark.parametrize("mode", oracle.MODES)
def test_pruning_long_pairs_changes_nothing(mode, kernel_set):
    letters = "ACGT" + CODES
    codes = bytes.maketrans(letters.encode(), bytes(range(len(letters))))
    scoring = native.Scoring([dna_score(*each) for each in product(letters, repeat=2)], 15, 7, 2)
    for seed in range(12):
        random = Random(seed)
        sides = [
            native.Sequences(each.encode().translate(codes), [len(each)])
            for each in random_pair(random, 2500)
        ]
        arguments = native.Pairs(*sides, [(0, 0, 1)]), scoring, native.Mode[mode], native.Monitor()
        found = []
        for spacing in 0, 16:
            limits = native.TileLimits()
            limits.column_bytes, limits.tile_bytes, limits.anchor_spacing = 128, 2000, spacing
            found.append(tiled_alignments(*arguments, limits))
        assert found[0] == found[1]


def test_edit_distances_follow_the_oracle(kernel_set, tmp_path):
    pairs = [random_pair(Random(seed), 70) for seed in range(8)]
    expected = [-oracle.align(*pair, edit_score, 1, 1)[0] for pair in pairs]
    files = [
        write_fasta(tmp_path / f"{side}.fa", [pair[side] for pair in pairs]) for side in (0, 1)
    ]
    rows = table("editdist --zip --ambiguous neutral", files, columns="distance")
    assert [int(distance) for [distance] in rows] == expected
    for pair, distance in zip(pairs, expected, strict=True):
        found = EditDistance(ambiguous="neutral").align(*pair)
        assert found.score == distance == len(found.transcript.replace("M", ""))
        assert_counts(found)


@pytest.mark.parametrize("options", ["", "--gap-log 6,2", "--all", "--strand both"])
def test_every_kind_of_answer_counts_neutral_columns(options):
    rows = table("global -l GATTNNNNGCAT GATTACNGGCAT", options, columns="score,ambiguous,identity")
    assert rows == [["16", "4", "100"]]


def test_several_local_alignments_count_them_too():
    found = list(Local(top=2).align_many("GATTACANNGGCTA", "GATTACAGTGGCTACCCCCGATTACARTGGC"))
    assert [(each.score, each.ambiguous) for each in found] == [(24, 2), (20, 2)]


def test_hamming_distances_leave_them_out():
    command = "editdist -l GATRNACA GATCGACT --hamming --ambiguous neutral"
    assert table(command, columns="distance") == [["2"]]
    assert table(command, columns="distance,transcript,ambiguous") == [["2", "MMMRMMMR", "1"]]


def test_neutral_codes_go_with_any_scores():
    assert (
        Global(Scoring(match=5, mismatch=-4, ambiguous="neutral")).align("GANNR", "GANCC").score
        == 6
    )
    assert Global(Scoring(ambiguous="neutral")).align("WXBW", "WWDW").score == 22
    assert Global(Scoring(gap_open=10, gap_extend=1)).align("GANNC", "GANNC").score == 6
    assert "text has no ambiguity" in aligncli("global -l 'a b' 'a c' --ambiguous neutral").err


def test_plain_output_marks_them():
    out = aligncli("global -l GATTNNNNGC GATTACAGGC").out
    assert "Identity: 6/6 (100.0%)" in out
    assert "Unknown:  4/10 (40.0%), marked ?" in out
    assert "||||????||" in out


@pytest.mark.parametrize(
    ("command", "neutral"),
    [
        ("global", 4),
        ("global --match 1 --mismatch -1", 4),
        ("local --transition -1", 4),
        ("global --preset emboss --match 5", 4),
        ("local --ambiguous literal", 0),
        ("global --matrix EDNAFULL", 0),
        ("global --preset emboss", 0),
        ("editdist", 0),
        ("editdist --ambiguous neutral", 4),
    ],
)
def test_codes_are_neutral_unless_a_matrix_scores_them(command, neutral):
    outcome = aligncli(command, "-l GATTNNNNGC GATTNNNNGC --no-header --columns ambiguous")
    assert outcome == (0, f"{neutral}\n", "")


@pytest.mark.parametrize("method", ["sw", "blast"])
@pytest.mark.parametrize("scores", ["", "--match 1 --mismatch -2 --gap-open 7 --gap-extend 2"])
def test_search_gains_nothing_from_runs_of_n(method, scores):
    random = Random(1)
    left, right, other = (oracle.random_sequence(random, 60) for _ in range(3))
    query, options = left + "N" * 80 + right, f"--method {method} {scores} --evalue 1e-3"
    assert table("search -l", query, other + "N" * 80, options, columns="score") == []
    rows = table("search -l", query, query, options, columns="score,ambiguous,identity")
    assert rows == [["120" if scores else "240", "80", "100"]]


def test_search_gains_nothing_from_x():
    arguments = "search -l MKWXXXXXXXXFL MKWXXXXXXXXFL --match 1 --mismatch -1 --max-hits 1"
    assert table(arguments, columns="score") == [["5"]]
