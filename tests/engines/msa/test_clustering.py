"""Distances and guide trees, against their definitions."""

import random
from itertools import combinations, product
from statistics import mean

import pytest
from rapidfuzz.distance import LCSseq

from aligncli.core.errors import DataError
from aligncli.engines.msa.clustering import guide_tree
from aligncli.engines.msa.distances import distance_rows
from aligncli.runtime.memory import Memory


def random_sequences(seed, lengths):
    generator = random.Random(seed)
    return [bytes(generator.choices(range(5), k=length)) for length in lengths]


def test_distances_follow_the_lcs(kernel_set):
    lengths = [0, 0, 1, 62, 63, 64, 126, 127, 504, 505, 1100, *range(5, 500, 31)]
    sequences = sorted(random_sequences(1, lengths), key=len)
    for one, row in zip(sequences, distance_rows(sequences, 2), strict=True):
        for other, distance in zip(sequences, row, strict=True):
            common = LCSseq.similarity(one, other)
            indels = len(one) + len(other) - 2 * common
            assert distance == pytest.approx(indels**0.75 / max(common, 1))


@pytest.mark.parametrize(("method", "linkage"), [("single", min), ("upgma", mean)])
def test_each_merge_joins_nearest_clusters_at_their_height(kernel_set, method, linkage):
    sequences = random_sequences(2, range(20, 60, 2)) + random_sequences(2, [20, 22])
    matrix = list(distance_rows(sequences, 1))
    clusters = {leaf: [leaf] for leaf in range(len(sequences))}
    heights = [0] * len(sequences)

    def apart(one, other):
        return linkage(matrix[row][column] for row, column in product(one, other))

    for merge in guide_tree(sequences, method, 2, Memory()).merges:
        left, right = clusters.pop(merge.left), clusters.pop(merge.right)
        distance = apart(left, right)
        for side, other in product((left, right), clusters.values()):
            assert distance <= apart(side, other) + 1e-6
        assert heights[merge.left] + merge.left_length == pytest.approx(distance / 2, abs=2e-5)
        assert heights[merge.right] + merge.right_length == pytest.approx(distance / 2, abs=2e-5)
        clusters[len(heights)] = left + right
        heights.append(distance / 2)
    assert len(clusters) == 1


def test_neighbour_joining_takes_the_best_pair_each_time(kernel_set):
    sequences = random_sequences(3, range(40, 60))
    rows = distance_rows(sequences, 1)
    matrix = {leaf: dict(enumerate(row)) for leaf, row in enumerate(rows)}
    merges = guide_tree(sequences, "nj", 1, Memory()).merges
    for node, (left, right, left_length, right_length) in enumerate(merges[:-1], len(sequences)):
        means = {one: sum(matrix[one][to] for to in matrix) / (len(matrix) - 2) for one in matrix}
        best = min(matrix[one][to] - means[one] - means[to] for one, to in combinations(matrix, 2))
        apart = matrix[left][right]
        assert apart - means[left] - means[right] == pytest.approx(best, abs=1e-5)
        assert left_length == pytest.approx((apart + means[left] - means[right]) / 2, abs=1e-5)
        assert left_length + right_length == pytest.approx(apart, abs=2e-5)
        del matrix[left], matrix[right]
        for row in matrix.values():
            row[node] = (row[left] + row[right] - apart) / 2
        matrix[node] = {other: row[node] for other, row in matrix.items()} | {node: 0}


@pytest.mark.parametrize("method", ["single", "upgma", "nj"])
@pytest.mark.parametrize("sequences", [[b"\1"], [b"", b""], [b"\1\2"] * 5 + [b"", b"\3"]])
def test_every_sequence_is_one_leaf(method, sequences):
    tree = guide_tree(sequences, method, 1, Memory())
    assert sorted(tree.leaves()) == list(range(len(sequences)))


@pytest.mark.parametrize("method", ["upgma", "nj"])
def test_too_many_sequences_are_refused(method):
    with pytest.raises(DataError, match="use --tree single"):
        guide_tree([b"\1"] * 30_001, method, 1, Memory())
