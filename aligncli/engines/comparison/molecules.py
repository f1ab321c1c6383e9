"""Rebuilds a sample's molecules by following its junctions through the reference."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aligncli.core.alphabets import reverse_complement
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.pileup import Junction
from aligncli.engines.comparison.rearrangements import Interval

_Side = tuple[int, int]  # the number of a junction, and 0 for its first breakpoint or 1


class _Slice(NamedTuple):
    """A span of a target between breakpoints, with the junction at each of its two ends, if any."""

    target: int
    start: int
    end: int
    sides: tuple[_Side | None, _Side | None]


def molecules(junctions: Sequence[Junction], lengths: Sequence[int]) -> Iterator[list[Interval]]:
    """Each molecule as a list of intervals, for the targets that have a breakpoint.

    A span that no junction touches is a molecule by itself.
    """
    slices = list(_slices(junctions, lengths))
    holders = {
        side: (number, end)
        for number, each in enumerate(slices)
        for end, side in enumerate(each.sides)
        if side
    }

    def across(number: int, end: int) -> tuple[int, int] | None:
        side = slices[number].sides[end]
        return holders[side[0], 1 - side[1]] if side else None

    unused = dict.fromkeys(range(len(slices)))
    while unused:
        first = number = next(iter(unused))
        entry = 0  # the end by which the molecule comes into the slice
        while (before := across(number, entry)) and before[0] != first:
            number, entry = before[0], 1 - before[1]
        molecule: list[Interval] = []
        place: tuple[int, int] | None = number, entry
        while place and place[0] in unused:
            number, entry = place
            del unused[number]
            target, start, end, sides = slices[number]
            letters = ""
            if side := sides[1 - entry]:
                letters = junctions[side[0]].letters
                letters = reverse_complement(letters) if side[1] else letters
            molecule.append(Interval(target, "+-"[entry], start, end, letters=letters))
            place = across(number, 1 - entry)
        yield molecule


def _slices(junctions: Sequence[Junction], lengths: Sequence[int]) -> Iterator[_Slice]:
    cuts = defaultdict(list)
    for number, junction in enumerate(junctions):
        for which, (target, position, keeps_left) in enumerate(junction[:2]):
            rank = position - tuning.BREAKPOINT_SLACK * keeps_left
            cuts[target].append((rank, position, keeps_left, (number, which)))
    for target in sorted(cuts):
        start, held = 0, None
        for _, position, keeps_left, side in sorted(cuts[target]):
            if keeps_left or held or start < position:
                ends = held, side if keeps_left else None
                yield _Slice(target, start, max(position, start), ends)
            start, held = position, None if keeps_left else side
        if held or start < lengths[target]:
            yield _Slice(target, start, lengths[target], (held, None))
