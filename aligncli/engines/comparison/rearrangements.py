"""The inversions and relocations among the intervals of one molecule."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import pairwise
from operator import itemgetter
from sys import maxsize
from typing import NamedTuple

from aligncli.core.circles import shortest_offset, wrapped
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning


class Interval(NamedTuple):
    """A span of a target that a molecule of the sample follows, on one strand."""

    target: int
    strand: str
    start: int
    end: int  # past the target's end if it crosses the origin
    is_repeat: bool = False
    letters: str = ""  # inserted between it and the next interval

    @property
    def length(self) -> int:
        """The bases of the target that it spans."""
        return self.end - self.start


def rearrangements(
    intervals: Sequence[Interval], lengths: Sequence[int], circles: Container[int]
) -> Iterator[tuple[str, Interval]]:
    """The intervals that are not collinear with most of their molecule, each with its type."""

    def runs_off(interval: Interval, is_exit: bool) -> bool:
        is_right = is_exit == (interval.strand == "+")
        rest = lengths[interval.target] - interval.end if is_right else interval.start
        return interval.target not in circles and rest <= tuning.NEIGHBOURING

    # The reference may be a draft, so a jump from the end of one contig to another's is no event.
    cuts = [
        index
        for index, (earlier, later) in enumerate(pairwise(intervals), 1)
        if runs_off(earlier, True) and runs_off(later, False)
    ]
    for first, last in pairwise([0, *cuts, len(intervals)]):
        if last - first > 1:
            yield from _within(intervals[first:last], lengths, circles)


def _within(
    intervals: Sequence[Interval], lengths: Sequence[int], circles: Container[int]
) -> list[tuple[str, Interval]]:
    spanned = Counter[int]()
    for each in intervals:
        spanned[each.target] += each.length
    [(main, _)] = spanned.most_common(1)
    circle = lengths[main] if main in circles else 0  # its length, or 0 if it is linear
    joined = _joined_at_origin(intervals, main, circle)
    readings = (list(_out_of_line(joined, main, strand, circle)) for strand in "+-")
    return min(readings, key=lambda found: (len(found), sum(each.length for _, each in found)))


def _out_of_line(
    intervals: list[Interval], main: int, strand: str, circle: int
) -> Iterator[tuple[str, Interval]]:
    """The rearrangements, if the record runs along this strand of its main target."""
    own = [each for each in intervals if each.target == main]
    kept = _in_place(own, strand, circle)
    # The mapper joins collinear neighbours across a deletion. If it left two apart with no other
    # interval between them on the target, they are too distant, and the shorter one has moved.
    for earlier, later in pairwise(intervals):
        if earlier in kept and later in kept and earlier.strand == later.strand == strand:
            first, second = (earlier, later) if strand == "+" else (later, earlier)
            ahead = sorted(
                own, key=lambda each: wrapped(each.start - first.start, circle or maxsize)
            )
            if ahead[1] == second:
                kept.remove(min(earlier, later, key=lambda each: each.length))
    for interval in intervals:
        if interval.target == main and interval.strand != strand:
            yield "inversion", interval
        if interval not in kept:
            yield "relocation", interval


def _joined_at_origin(given: Sequence[Interval], main: int, circle: int) -> list[Interval]:
    """Joins neighbours that only the origin separates."""

    def joined(earlier: Interval, later: Interval) -> Interval | None:
        if not circle or not earlier[:2] == later[:2] == (main, earlier.strand):
            return None
        first, second = (earlier, later) if earlier.strand == "+" else (later, earlier)
        gap = shortest_offset(first.end, second.start, circle)
        is_near = -min(first.length, second.length) < gap <= tuning.NEIGHBOURING
        return first._replace(end=first.end + gap + second.length) if is_near else None

    intervals: list[Interval] = []
    for interval in given:
        if intervals and (both := joined(intervals[-1], interval)):
            intervals[-1] = both
        else:
            intervals.append(interval)
    if len(intervals) > 1 and (both := joined(intervals[-1], intervals[0])):
        return [both, *intervals[1:-1]]
    return intervals


def _in_place(intervals: list[Interval], strand: str, circle: int) -> set[Interval]:
    """The collinear subset with the most bases: a heaviest increasing subsequence."""
    ordered = intervals if strand == "+" else intervals[::-1]
    places = [each.start + each.length // 2 for each in ordered]
    if circle:  # a circle is taken to start at its longest interval
        first = ordered.index(max(ordered, key=lambda each: each.length))
        ordered = ordered[first:] + ordered[:first]
        places = [wrapped(each - places[first], circle) for each in places[first:] + places[:first]]
    chains: list[tuple[int, list[Interval]]] = []  # the heaviest that ends in each, with its bases
    for place, interval in zip(places, ordered, strict=True):
        before = (each for each, other in zip(chains, places, strict=False) if other < place)
        bases, members = max(before, key=itemgetter(0), default=(0, list[Interval]()))
        chains.append((bases + interval.length, [*members, interval]))
    return set(max(chains, key=itemgetter(0))[1])


def distinct(spans: Iterable[Span]) -> list[Span]:
    """Merges the spans that overlap by more than half of the shorter, as those of one event do."""
    found: list[Span] = []
    for start, end in sorted(spans):
        first, last = found[-1] if found else (0, 0)
        if 2 * (min(end, last) - start) > min(end - start, last - first):
            found[-1] = first, max(end, last)
        else:
            found.append((start, end))
    return found
