"""Pairs in lanes get the same scores and paths as from the oracle, and from tiles."""

from functools import cache
from random import Random

import oracle
import pytest
from native.cases import LETTERS, Scheme, assert_rescores, random_pair, zipped
from native.test_protein_seeds import LETTERS as PROTEIN
from native.test_protein_seeds import SCORES as BLOSUM62
from native.test_protein_seeds import encoded
from oracle import mutate, random_sequence

from aligncli import native

pytestmark = pytest.mark.usefixtures("kernel_set")
DNA = Scheme.simple(2, -3, 7, 2)


def with_codes(match, neutral, mismatch, gap_open, gap_extend):
    """Four bases, and three letters that each stand for several."""
    bases = dict(zip(LETTERS, map(set, [*"ACGT", "AG", "CT", "ACGT"]), strict=False))

    def score(one, other):
        if not bases[one] & bases[other]:
            return mismatch
        return match if len(bases[one] | bases[other]) == 1 else neutral

    table = {(one, other): score(one, other) for one in bases for other in bases}
    return Scheme("".join(bases), table, gap_open, gap_extend)


SCHEMES = [
    DNA,
    Scheme.simple(2, 1, 0, 0),  # edit distance
    Scheme.simple(1, 0, 0, 0, "AC"),  # longest common subsequence
    Scheme.simple(1, -1, 1, 1),
    Scheme.simple(1, -3, 2, 1),  # the lowest mismatch that lanes take
    Scheme.simple(10, -8, 39, 1, LETTERS),  # near the widest differences
    Scheme.simple(115, -3, 4, 2),
    with_codes(2, 0, -3, 7, 2),
    with_codes(2, 2, 1, 0, 0),
    DNA._replace(table=DNA.table | {("A", "G"): -1, ("A", "A"): 1}),  # a matrix for one table
]


def aligned(pairs, scheme, trace_bytes=1 << 26, mode="GLOBAL"):
    """The alignments, and how many came from lanes."""
    limits, monitor = native.TileLimits(), native.Monitor()
    limits.checkpoint_bytes = trace_bytes
    arguments = zipped(pairs), scheme.native(), native.Mode[mode]
    scores, paths, in_lanes = native.align_batch(*arguments, True, monitor, limits)
    assert native.align_batch(*arguments, False, monitor, limits)[:2] == (scores, [])
    return list(zip(scores, paths, strict=True)), in_lanes


def from_tiles(pairs, scheme, mode="GLOBAL"):
    arguments = native.Mode[mode], native.Monitor(), native.TileLimits(), native.NO_BOUND
    return native.tiled_alignments(zipped(pairs), scheme.native(), *arguments)


def relatives(random, count, length, rate, longest_gap=5):
    queries = [random_sequence(random, length + random.randrange(9)) for _ in range(count)]
    return [(query, mutate(random, query, rate, longest_gap=longest_gap)) for query in queries]


@cache
def solved_by_oracle(index, mode="GLOBAL"):
    random, scheme = Random(index), SCHEMES[index]
    pairs = [random_pair(random, random.randint(12, 24), scheme.alphabet) for _ in range(60)]
    pairs += [("", ""), ("AAA", ""), ("", "AAA"), ("A", "C")]
    costs = scheme.pair_score, scheme.gap_open, scheme.gap_extend
    return pairs, [oracle.align(*pair, *costs, mode) for pair in pairs]


@pytest.mark.parametrize("index", range(len(SCHEMES)))
def test_paths_follow_the_oracle(index):
    pairs, expected = solved_by_oracle(index)
    found, in_lanes = aligned(pairs * 2, SCHEMES[index])
    assert found == expected * 2
    assert in_lanes > len(pairs) // 2
    assert_rescores(pairs * 2, found, SCHEMES[index])


@pytest.mark.parametrize("index", range(len(SCHEMES)))
def test_pairs_of_mixed_shapes_agree_with_tiles(index):
    random, scheme = Random(index), SCHEMES[index]
    pairs = [random_pair(random, random.randint(130, 200), scheme.alphabet) for _ in range(130)]
    found, in_lanes = aligned(pairs, scheme)
    assert found == from_tiles(pairs, scheme)
    assert in_lanes > 0


def test_paths_that_stray_far_from_the_diagonal_are_found_in_lanes():
    random, pairs = Random(1), []
    for query, target in relatives(random, 64, 700, 0.1):
        head, tail = (random_sequence(random, random.randint(100, 200)) for _ in range(2))
        pairs.append(random.choice([(head + query, target + tail), (query + tail, head + target)]))
    assert aligned(pairs, DNA) == (from_tiles(pairs, DNA), len(pairs))


@pytest.mark.parametrize(("mode", "length"), [("GLOBAL", 9000), ("FREE_BOTH_ENDS", 900)])
def test_long_pairs_stay_in_lanes(mode, length):
    scheme = Scheme.simple(30, -20, 30, 2) if length < 1000 else DNA  # near the limit of 16 bits
    pairs = relatives(Random(2), 64, length - 20, 0.02, longest_gap=1)
    assert aligned(pairs, scheme, mode=mode) == (from_tiles(pairs, scheme, mode), len(pairs))


def test_scores_beyond_sixteen_bits_go_to_tiles():
    pairs, scheme = relatives(Random(2), 64, 400, 0.01), Scheme.simple(100, -20, 30, 2)
    assert aligned(pairs, scheme, mode="LOCAL") == (from_tiles(pairs, scheme, "LOCAL"), 0)


@pytest.mark.parametrize("mode", oracle.MODES[1:])
@pytest.mark.parametrize("index", range(len(SCHEMES)))
def test_free_ends_follow_the_oracle(index, mode):
    pairs, expected = solved_by_oracle(index, mode)
    found, in_lanes = aligned(pairs * 2, SCHEMES[index], mode=mode)
    assert found == expected * 2
    assert in_lanes > len(pairs) // 2


def by_query(pairs):
    """The pairs as rows, in which neighbours with one query share its letters."""
    queries, rows = [], []
    for at, (query, _) in enumerate(pairs):
        if query not in queries[-1:]:
            queries.append(query)
            rows.append((len(rows), at, at))
        rows[-1] = *rows[-1][:2], at + 1
    return native.Pairs(encoded(queries), encoded([target for _, target in pairs]), rows)


@pytest.mark.parametrize("mode", oracle.MODES)
@pytest.mark.parametrize("gaps", [(12, 1), (4, 4), (9, 0)])
def test_proteins_that_share_a_query_agree_with_tiles(mode, gaps):
    random, pairs = Random(f"{mode}{gaps}"), []
    for length in 1, 60, 131:
        query = "W" + random_sequence(random, length - 1, PROTEIN)
        targets = [mutate(random, query, 0.3, PROTEIN) for _ in range(100)]
        targets += (random_sequence(random, random.randint(0, 150), PROTEIN) for _ in range(50))
        pairs += ((query, target) for target in [*targets, query, query * 9])
    scoring, limits = (
        native.Scoring(list(BLOSUM62.values()), len(PROTEIN), *gaps),
        native.TileLimits(),
    )
    arguments = by_query(pairs), scoring, native.Mode[mode]
    expected = native.tiled_alignments(*arguments, native.Monitor(), limits, native.NO_BOUND)
    scores, paths, in_lanes = native.align_batch(*arguments, True, native.Monitor(), limits)
    assert list(zip(scores, paths, strict=True)) == expected
    assert native.align_batch(*arguments, False, native.Monitor(), limits)[0] == scores
    assert in_lanes > len(pairs) // 2


@pytest.mark.parametrize(
    "scheme",
    [
        Scheme.simple(2, -3, 70, 2),
        Scheme.simple(2, -9, 3, 2),
        Scheme.simple(0, -1, 1, 1),
    ],
)
def test_other_scorings_go_to_tiles(scheme):
    pairs = relatives(Random(3), 64, 50, 0.2)
    assert aligned(pairs, scheme) == (from_tiles(pairs, scheme), 0)


def test_choices_stay_within_the_memory_limit():
    pairs = relatives(Random(4), 64, 100, 0.2)
    assert aligned(pairs, DNA, trace_bytes=1000) == (from_tiles(pairs, DNA), 0)


def test_the_monitor_counts_each_cell_once_and_can_cancel():
    pairs, monitor = relatives(Random(5), 64, 100, 0.2), native.Monitor()
    arguments = zipped(pairs), DNA.native(), native.Mode.GLOBAL, True, monitor, native.TileLimits()
    assert native.align_batch(*arguments)[2] > len(pairs) // 2
    assert monitor.done() == sum(len(query) * len(target) for query, target in pairs)
    monitor.cancel()
    with pytest.raises(RuntimeError, match="cancelled"):
        native.align_batch(*arguments)
