"""The tiled kernel is held to the general one, and both to the oracle and to Biopython."""

from functools import cache
from random import Random

import oracle
import pytest
from native.cases import (
    BOUNDARY_LENGTHS,
    LETTERS,
    Scheme,
    assert_rescores,
    random_pair,
    tiled_alignments,
    tiled_scores,
    zipped,
)
from oracle import mutate, random_sequence
from rapidfuzz.distance import Levenshtein

from aligncli import native

every_mode = pytest.mark.parametrize("mode", oracle.MODES)
pytestmark = pytest.mark.usefixtures("kernel_set")


def tiny_limits(random):
    limits = native.TileLimits()
    limits.column_bytes = random.choice([0, 32, 64, 200])
    limits.tile_bytes = random.choice([0, 200, 1000, 8000])
    limits.checkpoint_bytes = random.choice([0, 3000, 50_000, 1 << 24])
    limits.anchor_spacing = random.choice([0, 1, 1, 4])
    limits.threads = random.choice([1, 1, 2, 3])
    return limits


def general(pairs, scheme, mode, memory=1 << 20):
    aligner, arguments = scheme.general(mode, memory), (zipped(pairs), native.Monitor())
    alignments = aligner.alignments(*arguments)
    assert aligner.scores(*arguments) == [score for score, _ in alignments]
    assert_rescores(pairs, alignments, scheme)
    return alignments


def assert_tiled_gives(expected, pairs, scheme, mode, random):
    arguments = zipped(pairs), scheme.native(), native.Mode[mode], native.Monitor()
    for limits in native.TileLimits(), tiny_limits(random):
        assert tiled_scores(*arguments, limits) == [score for score, _ in expected]
        assert tiled_alignments(*arguments, limits) == expected


@cache
def solved_by_oracle(mode, seed):
    random = Random(f"{mode} {seed}")
    scheme = Scheme.random(random, costly_extension=seed % 3 == 0)
    pairs = [random_pair(random, random.randint(0, 20), scheme.alphabet) for _ in range(5)]
    pairs += [("", ""), ("AAA", ""), ("", "AAA")]
    costs = scheme.pair_score, scheme.gap_open, scheme.gap_extend
    return scheme, pairs, [oracle.align(*pair, *costs, mode) for pair in pairs]


@every_mode
def test_paths_follow_the_oracle(mode):
    for seed in range(30):
        scheme, pairs, expected = solved_by_oracle(mode, seed)
        assert general(pairs, scheme, mode, [0, 500, 1 << 20, 3000][seed % 4]) == expected
        if scheme.gap_open >= scheme.gap_extend:
            assert_tiled_gives(expected, pairs, scheme, mode, Random(seed))


@every_mode
def test_scores_equal_biopython(mode):
    for seed in range(12):
        random = Random(f"{mode} {seed}")
        scheme = Scheme.random(random, costly_extension=seed % 3 == 0)
        pairs = [random_pair(random, random.randint(1, 120), scheme.alphabet) for _ in range(5)]
        pairs = [pair for pair in pairs if all(pair)] + [("A", "A")]
        scores = [score for score, _ in general(pairs, scheme, mode)]
        assert scores == scheme.biopython_scores(pairs, mode)


def check_random_case(random, mode, lengths, scale=1):
    scheme = Scheme.random(random, scale)
    pairs = [random_pair(random, length, scheme.alphabet) for length in lengths]
    assert_tiled_gives(general(pairs, scheme, mode), pairs, scheme, mode, random)


@every_mode
def test_lengths_around_lane_boundaries(mode):
    for seed in range(12):
        check_random_case(Random(f"{mode} {seed}"), mode, BOUNDARY_LENGTHS)


@every_mode
def test_pairs_of_several_full_tiles(mode):
    for seed in range(1):
        check_random_case(Random(f"{mode} {seed}"), mode, [513, 1025])


@every_mode
def test_scores_around_the_limits_of_each_lane_width(mode):
    for seed in range(60):
        random = Random(f"{mode} {seed}")
        scale = int(2 ** (random.choice([15, 15, 31, 31, 45]) - random.uniform(0, 11)))
        check_random_case(random, mode, [3, 17, random.randint(1, 150)], scale)


@every_mode
@pytest.mark.parametrize("limit", [2**7, 2**8, 2**15, 2**16, 2**31, 2**32])
def test_scores_that_just_cross_a_limit(mode, limit):
    pairs = [("A" * length, letter * length) for length in (63, 64, 65) for letter in "AC"]
    for gap in 0, limit // 64, limit:
        scheme = Scheme.simple(limit // 64, -limit // 64, gap, gap // 2)
        expected = general(pairs, scheme, mode)
        assert expected[2][0] == limit
        assert_tiled_gives(expected, pairs, scheme, mode, Random(gap))


def long_way_cases(random):
    """Insertions that leave any first band, very unequal lengths, repeats and moved blocks."""
    base, extra = random_sequence(random, 500), random_sequence(random, 300)
    near, unit = mutate(random, base, 0.03), base[:7]
    pairs = [
        (base, near[:100] + extra + near[100:]),
        (base[:300] + extra + base[300:], extra[::-1] + near),
        (base[200:260], extra + near + extra),
        (unit * 70, mutate(random, unit * 80, 0.02)),
        (base, near[250:] + near[:250]),
        (base + base, near),
        (base, extra),
    ]
    return [random.choice([pair, pair[::-1]]) for pair in pairs]


@every_mode
def test_pruned_sweeps_keep_the_optimum_and_the_tie_rule(mode):
    for seed, numbers in enumerate(
        [(2, -3, 7, 2), (2, 1, 0, 0), (1, -1, 1, 1), (5, -4, 10, 0), (1, -2, 3, 1)]
    ):
        random, scheme = Random(f"{mode} {seed}"), Scheme.simple(*numbers)
        pairs, limits = long_way_cases(random), tiny_limits(random)
        limits.anchor_spacing, limits.tile_bytes = random.choice([1, 4]), 1000
        expected = general(pairs, scheme, mode)
        arguments = scheme.native(), native.Mode[mode], native.Monitor(), limits
        assert tiled_alignments(zipped(pairs), *arguments) == expected
        for pair, (score, path) in zip(pairs, expected, strict=True):
            assert native.lower_bounds(zipped([pair]), *arguments)[0] <= score
            assert tiled_alignments(zipped([pair]), *arguments, score) == [(score, path)]
            assert tiled_scores(zipped([pair]), *arguments, score + 9)[0] <= score


@every_mode
def test_the_seed_bound_keeps_the_optimum_and_the_tie_rule(mode):
    for seed in range(25):
        random = Random(f"{mode} {seed}")
        match, extend = random.randint(1, 3), random.randint(0, 2)
        gaps = extend + random.randint(1, 12), extend
        scheme = Scheme.simple(match, -random.randint(0, 12), *gaps)
        base = random_sequence(random, 300, random.choice(["ACGT", "AC"]))
        near = mutate(random, base, random.choice([0.01, 0.05]), "ACGT", random.choice([1, 9, 60]))
        pairs = [(base, near), (near[random.randint(0, 99) :], base[: random.randint(200, 300)])]
        limits = native.TileLimits()
        limits.column_bytes, limits.tile_bytes, limits.anchor_spacing = 0, 100, 1
        arguments = scheme.native(), native.Mode[mode], native.Monitor(), limits
        for pair, (score, path) in zip(pairs, general(pairs, scheme, mode), strict=True):
            assert tiled_alignments(zipped([pair]), *arguments, score) == [(score, path)]


@pytest.mark.parametrize("letters", [2, 4, 5, 20])
def test_bit_vectors_find_the_edit_path_of_the_whole_table(letters):
    random, alphabet = Random(letters), LETTERS[:letters]
    scheme, whole = Scheme.simple(2, 1, 0, 0, alphabet), native.TileLimits()
    whole.anchor_spacing = 0
    for length in 40, 2047, 2049, 4096, 6500:
        base = random_sequence(random, length, alphabet)
        near = mutate(random, base, random.choice([0.002, 0.05, 0.3]), alphabet, 9)
        longer = near[: length // 2] + random_sequence(random, 2500, alphabet) + near[length // 2 :]
        inserted = base[:-9] + random_sequence(random, 5000, alphabet) + base[-9:-1]
        ends = [(alphabet[0] + base, alphabet[1] + inserted)]
        pairs = [
            *ends,
            ends[0][::-1],
            (base, near),
            (base, longer),
            (longer, base),
            (base, base[::-1]),
        ]
        arguments = zipped(pairs), scheme.native(), native.Mode.GLOBAL, native.Monitor()
        expected = tiled_alignments(*arguments, whole)
        assert [len(a + b) - Levenshtein.distance(a, b) for a, b in pairs] == [
            score for score, _ in expected
        ]
        limits = tiny_limits(random)
        limits.anchor_spacing, limits.tile_bytes = 1, random.choice([30_000, 1 << 20])
        assert tiled_alignments(*arguments, limits) == expected
        assert_rescores(pairs, expected, scheme)


def test_tiles_list_the_same_best_local_alignments_as_single_cells():
    for seed in range(60):
        random = Random(seed)
        scheme = Scheme.random(random, random.choice([1, 1, 1, 3000, 2**30]))
        pairs = [random_pair(random, length, scheme.alphabet) for length in (0, 9, 40, 130)]
        wanted = random.choice([1, 12]), random.choice([0, 4])
        expected = scheme.general("LOCAL").waterman_eggert(zipped(pairs), *wanted, native.Monitor())
        arguments = zipped(pairs), scheme.native(), native.Monitor()
        for limits in native.TileLimits(), tiny_limits(random):
            fresh = [(*wanted, [])] * len(pairs)
            assert native.tiled_waterman_eggert(*arguments, limits, fresh, 1 << 30) == expected
            known = [[(path[0], path[2], path[4]) for _, path in own[:1]] for own in expected]
            resumed = [(wanted[0] - 1, wanted[1], own) for own in known]
            rest = native.tiled_waterman_eggert(*arguments, limits, resumed, 1 << 30)
            assert rest == [own[1:] for own in expected]
        for pair, alignments in zip(pairs, expected, strict=True):
            assert_rescores([pair] * len(alignments), alignments, scheme)


def test_cancelling_stops_every_thread_of_a_pair():
    random, monitor, limits = Random(0), native.Monitor(), native.TileLimits()
    pairs = zipped([(random_sequence(random, 7000), random_sequence(random, 7000))])
    scoring, limits.threads = Scheme.simple(2, -3, 7, 2).native(), 3
    monitor.cancel()
    with pytest.raises(RuntimeError, match="cancelled"):
        tiled_scores(pairs, scoring, native.Mode.GLOBAL, monitor, limits)


@pytest.mark.parametrize("length", [126, 127, 128, 129])
def test_weak_local_alignments_around_the_limit_of_a_byte(length):
    random, scheme = Random(length), Scheme.simple(2, -3, 7, 2)
    shared = random_sequence(random, length, "CG")
    pairs = [("A" * 9000 + shared, "T" * 5000 + shared + "T" * 4000)]
    arguments = scheme.native(), native.Mode.LOCAL, native.Monitor(), native.TileLimits()
    [(score, path)] = tiled_alignments(zipped(pairs), *arguments)
    assert (score, path[:5]) == (
        2 * length,
        (9000, 9000 + length, 5000, 5000 + length, f"{length}="),
    )
