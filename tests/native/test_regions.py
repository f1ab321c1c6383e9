"""The general kernel gives the same answers within a region as on the whole table."""

import os
from array import array
from collections import Counter
from math import comb, log
from random import Random

import oracle
import pytest
from native.cases import Scheme, assert_rescores, random_pair, zipped

from aligncli import native

every_mode = pytest.mark.parametrize("mode", oracle.MODES)
pytestmark = pytest.mark.usefixtures("kernel_set")
PLENTY = 1 << 30


def random_model(random):
    """Letter scores, and gaps that are affine, by letter, logarithmic or from a bumpy table."""
    kind = random.choice(["affine", "letters", "log", "table"])
    scale = 10**9 if kind == "log" else random.choice([1, 1, 10, 700, 10**7])
    scheme = Scheme.random(random, scale, costly_extension=random.random() < 0.2)
    shape, by_length = native.GapShape.AFFINE, [*map(scheme.gap_cost, (1, 2))]
    by_letter = [[0] * len(scheme.alphabet)] * 2
    if kind == "letters":
        least = random.randint(0, 2)
        by_letter = [[random.randint(least, 3) * scale for _ in scheme.alphabet] for _ in "qt"]
    elif kind == "log":
        shape, factor = native.GapShape.CONCAVE, random.choice([0, 0.3, 2]) * scale
        by_length = [scheme.gap_open + round(factor * log(length)) for length in range(1, 2000)]
    elif kind == "table":
        shape, slope = native.GapShape.ARBITRARY, random.randint(0, 2) * scale
        lengths = range(random.randint(1, 8))
        by_length = [slope * length + random.randint(0, 9 * scale) for length in lengths]
        by_length.append(by_length[-1] + random.randint(0, 2 * scale))
    return scheme, native.GapCosts(shape, by_length, *by_letter)


def answers(aligner, pairs):
    monitor = native.Monitor()
    return (
        aligner.scores(pairs, monitor),
        aligner.alignments(pairs, monitor),
        aligner.optima(pairs, True, PLENTY, monitor),
        aligner.optima(pairs, False, PLENTY, monitor),
    )


def paths_in(graph):
    nodes = array("q", graph)
    ways = Counter({nodes[0]: 1})
    for later, earlier in zip(nodes[::2], nodes[1::2], strict=True):
        ways[earlier] += ways[later]
    return sum(count for node, count in ways.items() if node % len(oracle.KINDS) == oracle.START)


@every_mode
def test_a_region_changes_no_answer(mode):
    for seed in range(int(os.environ.get("FUZZ_ROUNDS", "15"))):
        random = Random(f"{mode} {seed}")
        scheme, gaps = random_model(random)
        pairs = zipped([random_pair(random, size, scheme.alphabet) for size in (0, 6, 20, 70)])
        model = scheme.native(), gaps, native.Mode[mode]
        expected = answers(native.GeneralAligner(*model, PLENTY, 0), pairs)
        limits = random.choice([0, 3000, PLENTY, PLENTY]), random.choice([1, 1, 2, 5])
        assert answers(native.GeneralAligner(*model, *limits), pairs) == expected, seed
        _, alignments, graphs, counted = expected
        assert [first for first, _, _ in graphs] == alignments
        assert counted == [(first, count, b"") for first, count, _ in graphs]
        assert all(paths_in(graph) == count for _, count, graph in graphs[:3])


@every_mode
def test_a_region_gives_the_oracles_path(mode):
    random = Random(mode)
    for _ in range(10):
        scheme = Scheme.random(random, costly_extension=random.random() < 0.3)
        pair = random_pair(random, 20, scheme.alphabet)
        found = scheme.general(mode, box_side=1).alignments(zipped([pair]), native.Monitor())
        gaps = scheme.gap_open, scheme.gap_extend
        assert found == [oracle.align(*pair, scheme.pair_score, *gaps, mode)]
        assert_rescores([pair], found, scheme)


@every_mode
def test_regions_of_many_tiles_and_sections(mode):
    for seed in range(3):
        random = Random(f"{seed} {mode}")
        scheme, gaps = random_model(random)
        pairs = zipped([random_pair(random, 600, scheme.alphabet)])
        model = scheme.native(), gaps, native.Mode[mode]
        whole, lean = (
            native.GeneralAligner(*model, *limits).alignments(pairs, native.Monitor())
            for limits in [(PLENTY, 0), (random.choice([40_000, 200_000]), 3)]
        )
        assert lean == whole, seed


def test_counting_needs_no_room_for_the_graph():
    aligner = Scheme.simple(0, -1, 1, 1).general("GLOBAL", box_side=4)
    pairs, monitor = zipped([("A" * 300, "A" * 150)]), native.Monitor()
    [(_, count, _)] = aligner.optima(pairs, False, 100_000, monitor)
    assert count == comb(300, 150)
    for wants_graph, memory in (True, 100_000), (False, 1000):
        with pytest.raises(MemoryError):
            aligner.optima(pairs, wants_graph, memory, monitor)
