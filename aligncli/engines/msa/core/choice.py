"""Choosing the sequences that stand for a large family."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import combinations

from aligncli.core.alphabets import Alphabet
from aligncli.core.trees import GuideTree
from aligncli.engines.msa.accurate.method import AFFORDABLE_LENGTH, is_affordable, thread_bytes
from aligncli.engines.msa.accurate.model import full_length
from aligncli.engines.msa.clustering import guide_tree
from aligncli.engines.msa.distances import distance_rows
from aligncli.engines.msa.unknowns import known_letters
from aligncli.runtime.memory import Memory

_SIZES = 100, 70, 50  # the first that is affordable
_MOST_CANDIDATES = 2000
_BYTES_PER_DISTANCE = 2  # of the square, since half is kept
_SHORTEST = 0.5  # of the full length
_LONGEST_ADDED = 4000
# A family is alike if most pairs of a sample have this share of their letters in common.
_ALIKE_LETTERS, _ALIKE_PAIRS, _SAMPLE_SIZE = 0.8, 0.9, 32


def choose_core(
    sequences: list[bytes], alphabet: Alphabet, threads: int, memory: Memory
) -> list[int]:
    """The rising indexes of a core, with one sequence from each branch of the family.

    The sequences are in order of length. There is no core where it would cost too much, or where
    the fast method does as well.
    """
    lengths = list(map(len, sequences))
    full = full_length(lengths)
    is_too_long = full > AFFORDABLE_LENGTH or lengths[-1] > _LONGEST_ADDED
    if alphabet.has_strands or is_too_long or thread_bytes(lengths[-1]) > memory.free:
        return []
    first = bisect_left(lengths, _SHORTEST * full)
    end = bisect_right(lengths, AFFORDABLE_LENGTH)
    candidates = evenly_spaced(range(first, end), _MOST_CANDIDATES)
    known = known_letters([sequences[index] for index in candidates], alphabet)
    if _BYTES_PER_DISTANCE * len(known) ** 2 > memory.free or _are_alike(known):
        return []
    tree = guide_tree(known, "upgma", threads, memory)
    for size in _SIZES:
        branches = (sorted(tree.leaves(node)) for node in _branches(tree, size))
        members = sorted(candidates[leaves[len(leaves) // 2]] for leaves in branches)
        if is_affordable([lengths[index] for index in members], memory):
            return members
    return []


def evenly_spaced(items: Sequence[int], most: int) -> list[int]:
    """At most so many of the items, at equal steps."""
    count = min(most, len(items))
    return [items[(2 * step + 1) * len(items) // (2 * count)] for step in range(count)]


def _branches(tree: GuideTree, count: int) -> list[int]:
    """Cuts the tree into subtrees, always splitting the one that one leaf would stand for worst."""
    heights = [0.0] * tree.leaf_count
    for merge in tree.merges:
        heights.append(heights[merge.left] + merge.left_length)
    # Among equals the later node goes first, and so a leaf never does.
    waiting = [(0.0, -tree.root)]
    while len(waiting) < min(count, tree.leaf_count):
        for node in tree.children(-heappop(waiting)[1]):
            spread = max(heights[node], 0) * (tree.sizes[node] - 1)
            heappush(waiting, (-spread, -node))
    return [-node for _, node in waiting]


def _are_alike(sequences: list[bytes]) -> bool:
    sample = [sequences[index] for index in evenly_spaced(range(len(sequences)), _SAMPLE_SIZE)]
    distances = list(distance_rows(sample, threads=1))
    alike = []
    for one, other in combinations(range(len(sample)), 2):
        lengths = len(sample[one]), len(sample[other])
        common = _ALIKE_LETTERS * min(lengths)
        # The distance is indels^0.75 / common letters.
        alike.append((distances[one][other] * common) ** 4 <= (sum(lengths) - 2 * common) ** 3)
    return sum(alike) >= _ALIKE_PAIRS * len(alike)
