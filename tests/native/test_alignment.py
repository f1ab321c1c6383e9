"""The tiled kernel is held to the general one, and both to the oracle and to Biopython."""

from functools import cache
from random import Random

import oracle
import pytest
from native.cases import BOUNDARY_LENGTHS, Scheme, assert_rescores, random_pair, zipped
from oracle import mutate, random_sequence

from aligncli import native

every_mode = pytest.mark.parametrize("mode", oracle.MODES)
pytestmark = pytest.mark.usefixtures("kernel_set")


def tiny_limits(random):
    limits = native.TileLimits()
    limits.column_bytes = random.choice([0, 32, 64, 200])
    limits.tile_bytes = random.choice([0, 200, 1000, 8000])
    limits.checkpoint_bytes = random.choice([0, 3000, 50_000, 1 << 24])
    limits.anchor_spacing = random.choice([0, 1, 1, 4])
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
        assert native.tiled_scores(*arguments, limits, native.NO_FLOOR) == [
            score for score, _ in expected
        ]
        assert native.tiled_alignments(*arguments, limits, native.NO_FLOOR) == expected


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
        assert native.tiled_alignments(zipped(pairs), *arguments, native.NO_FLOOR) == expected
        for pair, (score, path) in zip(pairs, expected, strict=True):
            assert native.lower_bounds(zipped([pair]), *arguments)[0] <= score
            assert native.tiled_alignments(zipped([pair]), *arguments, score) == [(score, path)]
            assert native.tiled_scores(zipped([pair]), *arguments, score + 9)[0] <= score


@pytest.mark.parametrize("length", [126, 127, 128, 129])
def test_weak_local_alignments_around_the_limit_of_a_byte(length):
    random, scheme = Random(length), Scheme.simple(2, -3, 7, 2)
    shared = random_sequence(random, length, "CG")
    pairs = [("A" * 9000 + shared, "T" * 5000 + shared + "T" * 4000)]
    arguments = scheme.native(), native.Mode.LOCAL, native.Monitor(), native.TileLimits()
    [(score, path)] = native.tiled_alignments(zipped(pairs), *arguments, native.NO_FLOOR)
    assert (score, path[:5]) == (
        2 * length,
        (9000, 9000 + length, 5000, 5000 + length, f"{length}="),
    )
