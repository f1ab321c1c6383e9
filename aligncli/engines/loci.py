"""Keeps one hit for each place on a target, whichever query it belongs to."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Iterable

from aligncli.core.alignments import Alignment
from aligncli.core.views import Span


def best_per_locus(
    hits: Iterable[Alignment], strength: Callable[[Alignment], float]
) -> list[Alignment]:
    """The hits, in their order, that share no locus with a better one that is kept.

    Two share a locus if they overlap by more than half of the shorter. Of hits with equal
    `strength`, the more alike and complete is kept, and then the first.
    """

    def merit(hit: Alignment) -> tuple[float, ...]:
        return strength(hit), hit.identity, hit.query_cover, hit.matches

    listed, kept = list(hits), set()
    loci: dict[str, list[Span]] = defaultdict(list)
    for hit in sorted(listed, key=merit, reverse=True):
        length, (start, end) = hit.target.full_length, hit.target_span
        taken = loci[hit.target.name]
        # A hit across the origin of a circle lies at both ends.
        spans = [(start, end), (start - length, end - length)][: 1 + (end > length)]
        if not any(_shares_locus(span, taken) for span in spans):
            kept.add(id(hit))
            for span in spans:
                insort(taken, span)
    return [hit for hit in listed if id(hit) in kept]


def _shares_locus(span: Span, taken: list[Span]) -> bool:
    """No span in `taken` holds another, so they are in order of their ends too."""
    start, end = span
    for at in reversed(range(bisect_left(taken, (end,)))):
        low, high = taken[at]
        if high <= start:
            break
        if 2 * (min(end, high) - max(start, low)) > min(end - start, high - low):
            return True
    return False
