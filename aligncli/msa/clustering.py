"""Guide trees from unaligned sequences."""

from typing import NamedTuple

from aligncli import native
from aligncli.errors import DataError
from aligncli.msa.distances import distance_blocks
from aligncli.msa.tree import GuideTree, Merge
from aligncli.running import Progress, run_in_order
from aligncli.scoring.alphabets import Alphabet

TREE_METHODS = ("single", "upgma", "nj")

_LIMITS = {
    "upgma": (30_000, "it keeps every distance in memory"),
    "nj": (10_000, "its time grows with the cube of their number"),
}


class _Joining(NamedTuple):
    cost: int


def guide_tree(
    sequences: list[bytes], alphabet: Alphabet, method: str | None, threads: int
) -> GuideTree:
    method = method or "single"
    count = len(sequences)
    if method in _LIMITS and count > _LIMITS[method][0]:
        limit, reason = _LIMITS[method]
        raise DataError(
            f"--tree {method} takes at most {limit:,} sequences, since {reason}, "
            f"and there are {count:,}; use --tree single"
        )
    # Like lengths share a vector well, and ties no longer depend on the order of the input.
    order = sorted(range(count), key=lambda index: (len(sequences[index]), sequences[index]))
    merges = _cluster([sequences[index] for index in order], method, threads)
    nodes = [*order, *range(count, 2 * count)]
    return GuideTree([Merge(nodes[left], nodes[right], *rest) for left, right, *rest in merges])


def _cluster(
    sequences: list[bytes], method: str, threads: int
) -> list[tuple[int, int, float, float]]:
    clusters = native.SingleLinkage() if method == "single" else native.DistanceMatrix()
    for block in distance_blocks(sequences, threads, earlier_only=True):
        clusters.add(block)
    if isinstance(clusters, native.SingleLinkage):
        return clusters.merges()
    join = {"upgma": clusters.upgma, "nj": clusters.neighbour_joining}[method]
    task = _Joining(len(sequences) - 1)
    [merges] = run_in_order(
        lambda _, monitor: join(monitor), [task], 1, Progress(task.cost, "joins")
    )
    return merges
