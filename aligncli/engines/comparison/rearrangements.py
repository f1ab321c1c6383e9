"""The inversions and relocations that the segments of one molecule show."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import pairwise
from sys import maxsize
from typing import NamedTuple

from aligncli.core.circles import (
    shortest_offset,
    wrapped,
)
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning


class Segment(NamedTuple):
    """Pieces that follow each other in the sample as they do in the reference."""

    target: int
    strand: str
    start: int
    end: int  # past the target's end if it crosses the origin
    is_repeat: bool = False

    @property
    def length(self) -> int:
        """The bases of the target that it spans."""
        return self.end - self.start


def rearrangements(
    segments: Sequence[Segment], lengths: Sequence[int], circles: Container[int]
) -> Iterator[tuple[str, Segment]]:
    """The segments of one molecule that are out of line with the most of it, each with its type."""

    def runs_off(segment: Segment, is_exit: bool) -> bool:
        is_right = is_exit == (segment.strand == "+")
        rest = lengths[segment.target] - segment.end if is_right else segment.start
        return segment.target not in circles and rest <= tuning.NEIGHBOURING

    # Where the reference itself is in pieces, a sample may go on from any end to any other.
    cuts = [
        index
        for index, (earlier, later) in enumerate(pairwise(segments), 1)
        if runs_off(earlier, True) and runs_off(later, False)
    ]
    for first, last in pairwise([0, *cuts, len(segments)]):
        if last - first > 1:
            yield from _within(segments[first:last], lengths, circles)


def _within(
    segments: Sequence[Segment], lengths: Sequence[int], circles: Container[int]
) -> list[tuple[str, Segment]]:
    spanned = Counter[int]()
    for each in segments:
        spanned[each.target] += each.length
    [(main, _)] = spanned.most_common(1)
    circle = lengths[main] if main in circles else 0  # its length, or 0 if it is linear
    joined = _joined_at_origin(segments, main, circle)
    readings = (list(_out_of_line(joined, main, strand, circle)) for strand in "+-")
    return min(readings, key=lambda found: (len(found), sum(each.length for _, each in found)))


def _out_of_line(
    segments: list[Segment], main: int, strand: str, circle: int
) -> Iterator[tuple[str, Segment]]:
    """The rearrangements, if the record runs along this strand of its main target."""
    own = [each for each in segments if each.target == main]
    kept = _in_place(own, strand, circle)
    # Neighbours in line with nothing between them were not joined, so one lies too far off.
    for earlier, later in pairwise(segments):
        if earlier in kept and later in kept and earlier.strand == later.strand == strand:
            first, second = (earlier, later) if strand == "+" else (later, earlier)
            ahead = sorted(
                own, key=lambda each: wrapped(each.start - first.start, circle or maxsize)
            )
            if ahead[1] == second:
                kept.remove(min(earlier, later, key=lambda each: each.length))
    for segment in segments:
        if segment.target == main and segment.strand != strand:
            yield "inversion", segment
        if segment not in kept:
            yield "relocation", segment


def _joined_at_origin(given: Sequence[Segment], main: int, circle: int) -> list[Segment]:
    """Joins neighbours that only the origin separates."""

    def joined(earlier: Segment, later: Segment) -> Segment | None:
        if not circle or not earlier[:2] == later[:2] == (main, earlier.strand):
            return None
        first, second = (earlier, later) if earlier.strand == "+" else (later, earlier)
        gap = shortest_offset(first.end, second.start, circle)
        is_near = -min(first.length, second.length) < gap <= tuning.NEIGHBOURING
        return first._replace(end=first.end + gap + second.length) if is_near else None

    segments: list[Segment] = []
    for segment in given:
        if segments and (both := joined(segments[-1], segment)):
            segments[-1] = both
        else:
            segments.append(segment)
    if len(segments) > 1 and (both := joined(segments[-1], segments[0])):
        return [both, *segments[1:-1]]
    return segments


def _in_place(segments: list[Segment], strand: str, circle: int) -> set[Segment]:
    """The longest series that keeps the reference's order along this strand."""
    ordered = segments if strand == "+" else segments[::-1]
    places = [each.start + each.length // 2 for each in ordered]
    if circle:  # a circle is read from its longest segment
        first = ordered.index(max(ordered, key=lambda each: each.length))
        ordered = ordered[first:] + ordered[:first]
        places = [wrapped(each - places[first], circle) for each in places[first:] + places[:first]]
    totals, previous = list[int](), list[int | None]()
    for index, segment in enumerate(ordered):
        before = (other for other in range(index) if places[other] < places[index])
        previous.append(best := max(before, key=totals.__getitem__, default=None))
        totals.append(segment.length + (0 if best is None else totals[best]))
    last: int | None = totals.index(max(totals))
    kept = set()
    while last is not None:
        kept.add(ordered[last])
        last = previous[last]
    return kept


def distinct(spans: Iterable[Span]) -> list[Span]:
    """One range for each event. Reads of the same one overlap, where neighbours only touch."""
    found: list[Span] = []
    for start, end in sorted(spans):
        first, last = found[-1] if found else (0, 0)
        if 2 * (min(end, last) - start) > min(end - start, last - first):
            found[-1] = first, max(end, last)
        else:
            found.append((start, end))
    return found
