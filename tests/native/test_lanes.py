"""Pairs in lanes get the same scores and paths as from the oracle, and from tiles."""

from functools import cache
from random import Random

import oracle
import pytest
from native.cases import LETTERS, Scheme, assert_rescores, random_pair, tiled_alignments, zipped
from native.test_protein_seeds import LETTERS as PROTEIN
from native.test_protein_seeds import SCORES as BLOSUM62
from native.test_protein_seeds import encoded
from oracle import mutate, random_sequence

from aligncli import native
from aligncli.core.profiles import ROW_SIZE

pytestmark = pytest.mark.usefixtures("kernel_set")
every_mode = pytest.mark.parametrize("mode", oracle.MODES)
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


def in_a_batch(pairs, scoring, mode, trace_bytes=1 << 26):
    """The alignments, and how many came from lanes."""
    limits = native.TileLimits()
    limits.checkpoint_bytes = trace_bytes
    arguments, rest = (
        (pairs, scoring, native.Mode[mode]),
        (native.Monitor(), limits, native.NO_BOUND),
    )
    scores, paths, in_lanes = native.align_batch(*arguments, True, *rest)
    assert native.align_batch(*arguments, False, *rest)[:2] == (scores, [])
    return list(zip(scores, paths, strict=True)), in_lanes


def aligned(pairs, scheme, trace_bytes=1 << 26, mode="GLOBAL"):
    return in_a_batch(zipped(pairs), scheme.native(), mode, trace_bytes)


def from_tiles(pairs, scheme, mode="GLOBAL"):
    return tiled_alignments(zipped(pairs), scheme.native(), native.Mode[mode], native.Monitor())


def assert_lanes_agree_with_tiles(pairs, scoring, mode):
    found, in_lanes = in_a_batch(pairs, scoring, mode)
    assert found == tiled_alignments(pairs, scoring, native.Mode[mode], native.Monitor())
    assert in_lanes > len(found) // 2
    return found


def relatives(random, count, length, rate, longest_gap=5):
    queries = [random_sequence(random, length + random.randrange(9)) for _ in range(count)]
    return [(query, mutate(random, query, rate, longest_gap=longest_gap)) for query in queries]


@cache
def solved_by_oracle(index, mode):
    random, scheme = Random(index), SCHEMES[index]
    pairs = [random_pair(random, random.randint(12, 24), scheme.alphabet) for _ in range(60)]
    pairs += [("", ""), ("AAA", ""), ("", "AAA"), ("A", "C")]
    costs = scheme.pair_score, scheme.gap_open, scheme.gap_extend
    return pairs, [oracle.align(*pair, *costs, mode) for pair in pairs]


@every_mode
@pytest.mark.parametrize("index", range(len(SCHEMES)))
def test_paths_follow_the_oracle(index, mode):
    pairs, expected = solved_by_oracle(index, mode)
    found, in_lanes = aligned(pairs * 2, SCHEMES[index], mode=mode)
    assert found == expected * 2
    assert in_lanes > len(pairs) // 2
    assert_rescores(pairs * 2, found, SCHEMES[index])


@every_mode
@pytest.mark.parametrize("index", range(len(SCHEMES)))
def test_pairs_of_mixed_shapes_agree_with_tiles(index, mode):
    random, scheme = Random(index), SCHEMES[index]
    pairs = [random_pair(random, random.randint(130, 200), scheme.alphabet) for _ in range(130)]
    found, in_lanes = aligned(pairs, scheme, mode=mode)
    assert found == from_tiles(pairs, scheme, mode)
    assert_rescores(pairs, found, scheme)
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


def blosum62(gap_open, gap_extend):
    return native.Scoring(list(BLOSUM62.values()), len(PROTEIN), gap_open, gap_extend)


def by_query(pairs):
    """The pairs as rows, in which neighbours with one query share its letters."""
    queries, rows = [], []
    for at, (query, _) in enumerate(pairs):
        if query not in queries[-1:]:
            queries.append(query)
            rows.append((len(rows), at, at))
        rows[-1] = *rows[-1][:2], at + 1
    return native.Pairs(encoded(queries), encoded([target for _, target in pairs]), rows)


@every_mode
@pytest.mark.parametrize("gaps", [(12, 1), (4, 4), (9, 0)])
def test_proteins_that_share_a_query_agree_with_tiles(mode, gaps):
    random, pairs = Random(f"{mode}{gaps}"), []
    for length in 1, 60, 131:
        query = "W" + random_sequence(random, length - 1, PROTEIN)
        targets = [mutate(random, query, 0.3, PROTEIN) for _ in range(100)]
        targets += (random_sequence(random, random.randint(0, 150), PROTEIN) for _ in range(50))
        pairs += ((query, target) for target in [*targets, query, query * 9])
    assert_lanes_agree_with_tiles(by_query(pairs), blosum62(*gaps), mode)


@every_mode
@pytest.mark.parametrize("rate", [0.2, 1])
def test_proteins_that_each_have_their_own_query_agree_with_tiles(mode, rate):
    random = Random(f"{mode}{rate}")
    queries = [random_sequence(random, random.randint(90, 200), PROTEIN) for _ in range(200)]
    pairs = [(query, mutate(random, query, rate, PROTEIN)) for query in queries]
    assert_lanes_agree_with_tiles(by_query(pairs), blosum62(12, 1), mode)


@pytest.mark.parametrize("mode", ["GLOBAL", "FREE_BOTH_ENDS", "LOCAL"])
def test_protein_paths_far_from_the_diagonal_agree_with_tiles(mode):
    random = Random(mode)
    query = random_sequence(random, 700, PROTEIN)
    cuts = [random.choice([0, 0, random.randrange(500)]) for _ in range(128)]
    targets = [mutate(random, query[cut:] + query[:cut], 0.3, PROTEIN) for cut in cuts]
    pairs = by_query([(query, target) for target in targets])
    assert_lanes_agree_with_tiles(pairs, blosum62(12, 1), mode)


def test_local_paths_of_a_profile_agree_with_tiles():
    random = Random(6)
    query = random_sequence(random, 90, PROTEIN)
    pairs = by_query([(query, mutate(random, query, rate / 130, PROTEIN)) for rate in range(130)])
    rows = bytes(
        (BLOSUM62.get((letter, other), -9) + random.randint(-2, 1)) % 256
        for letter in query
        for other in PROTEIN.ljust(ROW_SIZE)
    )
    scoring = blosum62(12, 1).with_profiles(pairs.queries, rows)
    assert_lanes_agree_with_tiles(pairs, scoring, "LOCAL")


@pytest.mark.parametrize("match", [1, 2, 5])
def test_local_paths_on_both_sides_of_eight_bits(match):
    random, scheme = Random(match), Scheme.simple(match, -9, 12, 2)
    shared = [random_sequence(random, (105 + at % 40) // match, "CG") for at in range(200)]
    pairs = [("A" * 9 + each + "A", "T" + each + "T" * 9) for each in shared]
    found = assert_lanes_agree_with_tiles(zipped(pairs), scheme.native(), "LOCAL")
    assert [score for score, _ in found] == [match * len(each) for each in shared]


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
    arguments = zipped(pairs), DNA.native(), native.Mode.GLOBAL, True, monitor
    arguments += native.TileLimits(), native.NO_BOUND
    assert native.align_batch(*arguments)[2] > len(pairs) // 2
    assert monitor.done() == sum(len(query) * len(target) for query, target in pairs)
    monitor.cancel()
    with pytest.raises(RuntimeError, match="cancelled"):
        native.align_batch(*arguments)


@pytest.mark.parametrize("columns", [17, 18, 21])
def test_the_trace_of_a_long_query_has_room_for_a_whole_last_strip(columns):
    random = Random(columns)
    query = random_sequence(random, 1500)
    pairs = [(query, query[start : start + columns]) for start in range(0, 1400, 20)]
    assert_lanes_agree_with_tiles(zipped(pairs), DNA.native(), "LOCAL")
