"""Guide trees from distances."""

from bisect import bisect_left
from collections.abc import Callable
from itertools import accumulate

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import DataError
from aligncli.core.trees import GuideTree, Merge
from aligncli.engines.msa.distances import distance_blocks
from aligncli.engines.msa.fingerprints import fingerprint, needs_fingerprints
from aligncli.engines.msa.unknowns import known_letters
from aligncli.runtime.memory import Memory
from aligncli.runtime.shards import divide_up
from aligncli.runtime.threads import run_alone

_LIMITS = {
    "upgma": (30_000, "it keeps every distance in memory"),
    "nj": (10_000, "its time grows with the cube of their number"),
}
_SHARE_BELOW_FULL_LENGTH = 0.75  # of all letters
_LONGEST_FRAGMENT = 0.4  # of the full length
_MOST_CLUSTERED_GENOMES = 200

_Merges = list[tuple[int, int, float, float]]


def guide_tree(sequences: list[bytes], method: str, threads: int, memory: Memory) -> GuideTree:
    """Clusters sequences by single linkage, UPGMA or neighbour joining.

    It is quickest when the sequences are in order of length.
    """
    count = len(sequences)
    if method in _LIMITS and count > _LIMITS[method][0]:
        limit, reason = _LIMITS[method]
        raise DataError(
            f"--tree {method} takes at most {limit:,} sequences, since {reason}, "
            f"and there are {count:,}; use --tree single"
        )
    if method != "single":
        memory.require(2 * count**2, f"--tree {method}", "use --tree single")
    clusters = native.SingleLinkage() if method == "single" else native.DistanceMatrix()
    for block in distance_blocks(sequences, threads, earlier_only=True):
        clusters.add(block)
    if isinstance(clusters, native.SingleLinkage):
        return _joined(lambda _: clusters.merges(), count)
    return _joined(clusters.upgma if method == "upgma" else clusters.neighbour_joining, count)


def tree_for(
    sequences: list[bytes], alphabet: Alphabet, method: str | None, threads: int, memory: Memory
) -> GuideTree:
    """The guide tree by the user's method, or else the default one."""
    compared, most_clustered = known_letters(sequences, alphabet), None
    if needs_fingerprints(compared, alphabet):
        compared = [fingerprint(sequence, alphabet) for sequence in compared]
        most_clustered = _MOST_CLUSTERED_GENOMES
    if method is None:
        return fragments_last(compared, threads, memory, most_clustered)
    return guide_tree(compared, method, threads, memory)


def fragments_last(
    sequences: list[bytes], threads: int, memory: Memory, most_clustered: int | None = None
) -> GuideTree:
    """The default guide tree: single linkage, with fragments joining the whole one by one.

    By their distances, fragments of different regions would be joined to each other first.
    Beyond `most_clustered`, whole sequences join one by one too, which keeps the time linear.
    """
    order = sorted(range(len(sequences)), key=lambda index: len(sequences[index]))
    lengths = [len(sequences[index]) for index in order]
    letters = list(accumulate(lengths))
    full_length = lengths[bisect_left(letters, _SHARE_BELOW_FULL_LENGTH * letters[-1])]
    fragments = bisect_left(lengths, _LONGEST_FRAGMENT * full_length)
    step = divide_up(len(order) - fragments, most_clustered or len(order))
    clustered = order[fragments:][::-step][::-1]
    is_clustered = set(clustered)
    late = [index for index in order if index not in is_clustered]
    core = guide_tree([sequences[index] for index in clustered], "single", threads, memory)
    merges = [
        merge._replace(left=merge.left + len(late), right=merge.right + len(late))
        for merge in core.merges
    ]
    for leaf in reversed(range(len(late))):
        merges.append(Merge(len(sequences) + len(merges) - 1, leaf))
    return GuideTree(merges).widened_to([[index] for index in late + clustered])


def average_linkage(lower_triangle: list[list[float]]) -> GuideTree:
    """The UPGMA tree of distances that are already known."""
    matrix = native.DistanceMatrix()
    matrix.add(native.DistanceRows(lower_triangle))
    return _joined(matrix.upgma, len(lower_triangle))


def _joined(join: "Callable[[native.Monitor], _Merges]", count: int) -> GuideTree:
    # Lengths are rounded as Newick output does, so that a saved tree gives the same alignment.
    merges = []
    for left, right, left_length, right_length in run_alone(join, count - 1, "joins"):
        merges.append(Merge(left, right, round(left_length, 5), round(right_length, 5)))
    return GuideTree(merges)
