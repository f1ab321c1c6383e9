"""Large families: an accurate alignment of a diverse backbone, which then guides all the merges."""

from bisect import bisect_left, bisect_right
from heapq import heappop, heappush
from itertools import accumulate, combinations

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.trees import GuideTree
from aligncli.engines.msa import tuning
from aligncli.engines.msa.accurate import align_accurately, is_affordable, thread_bytes
from aligncli.engines.msa.clustering import evenly_spaced, full_length, guide_tree
from aligncli.engines.msa.distances import distance_rows, near_copy_distance, nearest_among
from aligncli.engines.msa.fast import align_progressively
from aligncli.engines.msa.scores import GivenScores, add_vectors, pair_model
from aligncli.runtime.memory import Memory

_BYTES_PER_DISTANCE = 2  # of the square, since half is kept


def align_around_backbone(
    sequences: list[bytes],
    members: list[int],
    scores: GivenScores,
    tree: GuideTree,
    threads: int,
    memory: Memory,
) -> list[bytes]:
    """Aligns progressively, with a reward for pairing letters that belong in one backbone column.

    Near relatives keep the columns that their letters give them, and distant groups meet where the
    backbone says. The sequences are distinct, not empty, and in order of length.
    """
    alphabet = scores.scheme.alphabet
    chosen = [sequences[index] for index in members]
    weights, numbers = tree.weights(), {index: number for number, index in enumerate(members)}
    linked = sorted(_spread_over(tree, weights) - numbers.keys())
    model = pair_model(scores, list(map(len, chosen)))
    add_vectors(model, scores, [sequences[index] for index in members + linked], threads)
    rows, backbone_tree = align_accurately(chosen, scores, None, threads, memory, model)
    backbone = native.Backbone(rows, backbone_tree.weights())
    least = tuning.TUNINGS[alphabet.name].least_posterior
    needed = thread_bytes(len(sequences[-1]))
    threads = memory.threads_for(needed, threads, "adding to the backbone")
    half, leaves = tuning.PARTNERS // 2, backbone_tree.leaves()
    found = nearest_among(
        chosen, [sequences[at] for at in linked], alphabet.unknown_code, half, threads
    )
    nearest = dict(zip(linked, found, strict=True))

    def profile_of(index: int) -> "native.ColumnCounts":
        if index in numbers:
            return backbone.member_profile(numbers[index], weights[index])
        if index not in nearest:
            return native.ColumnCounts([sequences[index]], [weights[index]])
        near = nearest[index].numbers
        partners = sorted(near + evenly_spaced([each for each in leaves if each not in near], half))
        uncounted = native.Monitor()  # progress is in merges
        return backbone.profile(model, sequences[index], weights[index], partners, least, uncounted)

    return align_progressively(sequences, scores, tree, threads, profile_of)


def _spread_over(tree: GuideTree, weights: list[float]) -> set[int]:
    """The leaves to link. In a huge family they lie at equal steps of branch length.

    So every distant branch has some, and the rest follow their near relatives.
    """
    leaves = tree.leaves()
    if len(leaves) <= tuning.ALL_LINKED:
        return set(leaves)
    lengths = list(accumulate(weights[leaf] ** 2 for leaf in leaves))
    count = tuning.ALL_LINKED + int(tuning.LINKED_SHARE * (len(leaves) - tuning.ALL_LINKED))
    return {
        leaves[bisect_left(lengths, lengths[-1] * (step + 0.5) / count)] for step in range(count)
    }


def choose_backbone(
    sequences: list[bytes], alphabet: Alphabet, threads: int, memory: Memory
) -> list[int]:
    """The rising indexes of a backbone, with one sequence from each branch of the family.

    The sequences are in order of length. There is no backbone where it would cost too much, or
    where the fast method does as well.
    """
    lengths = list(map(len, sequences))
    full = full_length(lengths)
    is_too_long = full > tuning.AFFORDABLE_LENGTH or lengths[-1] > tuning.LONGEST_ADDED
    if alphabet.has_strands or is_too_long or thread_bytes(lengths[-1]) > memory.free:
        return []
    first = bisect_left(lengths, tuning.SHORTEST_IN_BACKBONE * full)
    end = bisect_right(lengths, tuning.AFFORDABLE_LENGTH)
    candidates = evenly_spaced(range(first, end), tuning.MOST_CANDIDATES)
    compared, unknown = [sequences[index] for index in candidates], alphabet.unknown_code
    if _BYTES_PER_DISTANCE * len(compared) ** 2 > memory.free or _are_alike(compared, unknown):
        return []
    tree = guide_tree(compared, unknown, "upgma", threads, memory)
    for size in tuning.BACKBONE_SIZES:
        branches = (sorted(tree.leaves(node)) for node in _branches(tree, size))
        members = sorted(candidates[leaves[len(leaves) // 2]] for leaves in branches)
        if is_affordable([lengths[index] for index in members], memory):
            return members
    return []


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


def _are_alike(sequences: list[bytes], unknown: bytes) -> bool:
    sample = evenly_spaced(sequences, tuning.ALIKE_SAMPLE)
    distances = list(distance_rows(sample, unknown, threads=1))
    alike = [
        distances[one][other] <= near_copy_distance(len(sample[one]), len(sample[other]))
        for one, other in combinations(range(len(sample)), 2)
    ]
    return sum(alike) >= tuning.ALIKE_PAIRS * len(alike)
