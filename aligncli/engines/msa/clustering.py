"""Guide trees from distances."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from heapq import nlargest
from itertools import accumulate
from typing import TypeVar

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import LimitError
from aligncli.core.trees import GuideTree, Merge
from aligncli.engines.msa import tuning
from aligncli.engines.msa.distances import (
    UNKNOWN_PIECE,
    distance_blocks,
    fingerprint,
    nearest_among,
    needs_fingerprints,
    rows_in,
)
from aligncli.runtime.memory import Memory
from aligncli.runtime.shards import divide_up
from aligncli.runtime.threads import run_alone

MOST_FOR_NEIGHBOUR_JOINING = 10_000
_LIMITS = {
    "upgma": (30_000, "it keeps every distance in memory"),
    "nj": (MOST_FOR_NEIGHBOUR_JOINING, "its time grows with the cube of their number"),
}
_MOST_UNCHAINED = 1000  # since that takes all their distances at once

_Item = TypeVar("_Item")
_Merges = list[tuple[int, int, float, float]]


def guide_tree(
    sequences: list[bytes], unknown: bytes, method: str, threads: int, memory: Memory
) -> GuideTree:
    """Clusters sequences by single linkage, UPGMA or neighbour joining.

    It is quickest when the sequences are in order of length.
    """
    count = len(sequences)
    if method in _LIMITS and count > _LIMITS[method][0]:
        limit, reason = _LIMITS[method]
        fact = (
            f"{method} takes at most {limit:,} sequences, since {reason}, and there are {count:,}"
        )
        raise LimitError("tree size", fact)
    if method != "single":
        memory.require(2 * count**2, f"the {method} tree", "tree memory")
    clusters = native.SingleLinkage() if method == "single" else native.DistanceMatrix()
    blocks: Iterable[native.DistanceRows]
    blocks = distance_blocks(sequences, unknown, threads, earlier_only=True)
    masked = [each.count(unknown) if unknown else 0 for each in sequences[: _MOST_UNCHAINED + 1]]
    if method == "single" and count <= _MOST_UNCHAINED and any(masked):
        blocks = [native.DistanceRows(_unchained(list(rows_in(blocks, count)), masked))]
    for block in blocks:
        clusters.add(block)
    if isinstance(clusters, native.SingleLinkage):
        return _joined(lambda _: clusters.merges(), count)
    return _joined(clusters.upgma if method == "upgma" else clusters.neighbour_joining, count)


def _unchained(rows: list[list[float]], masked: list[int]) -> list[list[float]]:
    """Mends a lower triangle of distances, given the number of unknown letters in each sequence.

    One that is masked where two clades differ is near to both, and single linkage would join them
    through it. So it is held as far from the others as its nearest, better known relative is.
    """

    def between(one: int, other: int) -> float:
        return rows[max(one, other)][min(one, other)]

    order = sorted(range(len(rows)), key=masked.__getitem__)
    for rank, own in enumerate(order):
        if rank and masked[own]:
            nearest = min(order[:rank], key=partial(between, own))
            for other in set(order[:rank]) - {nearest}:
                least = between(nearest, other) - between(own, nearest)
                rows[max(own, other)][min(own, other)] = max(between(own, other), least)
    return rows


def tree_for(
    sequences: list[bytes], alphabet: Alphabet, method: str | None, threads: int, memory: Memory
) -> GuideTree:
    """The guide tree by the user's method, or else by single linkage.

    Fragments join the whole one by one. By their distances, those of different regions would be
    joined to each other first. With a `method`, only those that are mostly unknown wait.
    """
    unknown, most_clustered = alphabet.unknown_code, None
    if needs_fingerprints(sequences, alphabet):
        sequences, unknown = [fingerprint(each, alphabet) for each in sequences], UNKNOWN_PIECE
        # Beyond so many, whole sequences join one by one too, which keeps the time linear.
        most_clustered = None if method else tuning.MOST_CLUSTERED_GENOMES
    order = sorted(range(len(sequences)), key=lambda index: len(sequences[index]))
    waiting = mostly_unknown(sequences, unknown) if method else set(_fragments(sequences, unknown))
    whole = [index for index in order if index not in waiting]
    clustered = whole[:: -divide_up(len(whole), most_clustered or len(whole))][::-1]
    waiting_whole = set(whole).difference(clustered)
    late = [index for part in (waiting, waiting_whole) for index in order if index in part]
    compared = [sequences[index] for index in clustered]
    if method:
        core = guide_tree(compared, unknown, method, threads, memory)
    else:
        most = tuning.MOST_CLUSTERED_AT_ONCE
        if alphabet.has_strands:  # genes are longer than proteins, and their relatives plainer
            affordable = (
                tuning.MOST_BASES_AT_ONCE * len(compared) // max(sum(map(len, compared)), 1)
            )
            most = min(most, max(affordable, tuning.MOST_CLUSTERED_GENOMES))
        core = _single_linkage_in_parts(compared, unknown, most, threads, memory)
    return core.with_late_leaves(len(late)).widened_to([[at] for at in clustered + late[::-1]])


def _single_linkage_in_parts(
    sequences: list[bytes], unknown: bytes, most: int, threads: int, memory: Memory
) -> GuideTree:
    """Keeps the time linear beyond `most` sequences: clusters a sample, then those near each."""
    if len(sequences) <= most:
        return guide_tree(sequences, unknown, "single", threads, memory)
    sampled = evenly_spaced(range(len(sequences)), most // tuning.SEQUENCES_PER_SEED)
    nearest = nearest_among([sequences[index] for index in sampled], sequences, unknown, 1, threads)
    # An outlier would be forced into the columns of a group that it has little to do with.
    distances = [each.distance for each in nearest]
    outliers = nlargest(len(sampled) // 4, range(len(sequences)), key=distances.__getitem__)
    members: dict[int, list[int]] = {seed: [] for seed in sorted({*sampled, *outliers})}
    for index, each in enumerate(nearest):
        members[index if index in members else sampled[each.numbers[0]]].append(index)
    sample, groups = [sequences[seed] for seed in members], list(members.values())
    twigs = (
        _single_linkage_in_parts([sequences[index] for index in group], unknown, most, 1, memory)
        for group in groups
    )
    return guide_tree(sample, unknown, "single", threads, memory).grafted(groups, twigs)


def evenly_spaced(items: Sequence[_Item], most: int) -> list[_Item]:
    """At most so many of the items, at equal steps."""
    count = min(most, len(items))
    return [items[(2 * step + 1) * len(items) // (2 * count)] for step in range(count)]


def full_length(lengths: Sequence[int]) -> int:
    """The length of a whole member of a family, from the lengths of all in rising order."""
    letters = list(accumulate(lengths))
    return lengths[bisect_left(letters, tuning.SHARE_BELOW_FULL_LENGTH * letters[-1])]


def _fragments(sequences: list[bytes], unknown: bytes) -> dict[int, int]:
    """The index of each fragment, and how many known letters it has."""
    lengths = [len(sequence.replace(unknown, b"")) for sequence in sequences]
    longest = tuning.LONGEST_FRAGMENT * full_length(sorted(lengths))
    return {index: length for index, length in enumerate(lengths) if length < longest}


def mostly_unknown(sequences: list[bytes], unknown: bytes) -> set[int]:
    """The fragments that are mostly unknown letters. They seem near to all, and would link any."""
    fragments = _fragments(sequences, unknown)
    return {index for index, known in fragments.items() if 2 * known < len(sequences[index])}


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
