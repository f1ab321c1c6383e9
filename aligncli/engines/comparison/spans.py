"""Sets of positions on a reference record, as sorted slices that do not touch."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

from aligncli.core.views import Span


def union(spans: Iterable[Span]) -> list[Span]:
    """The positions that are in any of the slices."""
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        elif start < end:
            merged.append((start, end))
    return merged


def add_to_union(merged: list[Span], span: Span) -> None:
    """Adds a slice to a union."""
    first = max(bisect_right(merged, (span[0], span[0])) - 1, 0)
    last = bisect_right(merged, (span[1] + 1, 0))
    merged[first:last] = union([*merged[first:last], span])


def gaps(spans: Iterable[Span], start: int, end: int) -> list[Span]:
    """The positions from `start` to `end` that are in none of the slices."""
    edges = [start, *(edge for span in union(spans) for edge in span), end]
    between = zip(edges[::2], edges[1::2], strict=True)
    clipped = ((max(first, start), min(last, end)) for first, last in between)
    return [(first, last) for first, last in clipped if first < last]


def size_of(spans: Iterable[Span]) -> int:
    """The sum of their lengths."""
    return sum(end - start for start, end in spans)


def shared(merged: Sequence[Span], start: int, end: int) -> int:
    """How many positions of a slice are in a union."""
    count = 0
    for index in range(max(bisect_right(merged, (start, start)) - 1, 0), len(merged)):
        first, last = merged[index]
        if first >= end:
            break
        count += max(min(last, end) - max(first, start), 0)
    return count
