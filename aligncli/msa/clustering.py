"""Guide trees from distances."""

from collections.abc import Callable

from aligncli import native
from aligncli.errors import DataError
from aligncli.memory import Memory
from aligncli.msa.distances import distance_blocks
from aligncli.msa.tree import GuideTree, Merge
from aligncli.running import run_alone

_LIMITS = {
    "upgma": (30_000, "it keeps every distance in memory"),
    "nj": (10_000, "its time grows with the cube of their number"),
}

_Merges = list[tuple[int, int, float, float]]


def guide_tree(sequences: list[bytes], method: str, threads: int, memory: Memory) -> GuideTree:
    """It is quickest when the sequences are in order of length."""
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


def average_linkage(lower_triangle: list[list[float]]) -> GuideTree:
    matrix = native.DistanceMatrix()
    matrix.add(native.DistanceRows(lower_triangle))
    return _joined(matrix.upgma, len(lower_triangle))


def _joined(join: "Callable[[native.Monitor], _Merges]", count: int) -> GuideTree:
    # Lengths are rounded as Newick output does, so that a saved tree gives the same alignment.
    return GuideTree(
        [
            Merge(left, right, *(round(length, 5) for length in lengths))
            for left, right, *lengths in run_alone(join, count - 1, "joins")
        ]
    )
