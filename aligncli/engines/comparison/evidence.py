"""What the pieces of a sample say of one reference record, weighed where they overlap."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from operator import add
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.reads import MIXED_BASE, PHRED_OFFSET, TWO_BASE_CODES
from aligncli.engines.comparison.spans import gaps, shared, union, within_turn
from aligncli.engines.variants.differences import Variant, differences, room_to_slide
from aligncli.scoring.ambiguity import neutral_pairs

# A mixed base of the sample is a finding, but one of the reference allows both its bases.
_NEUTRAL = frozenset(
    (query, target)
    for query, target in neutral_pairs(DNA)
    if query not in TWO_BASE_CODES or target not in "ACGT" + TWO_BASE_CODES
)
_NO_CHANGE = _NEUTRAL | set(product("BDHV", DNA.letters))  # three bases say too little
_UNKNOWN_RUN = re.compile(f"N{{{tuning.UNKNOWN_RUN}}}")


class Call(NamedTuple):
    """A slice of the target, the letters that the sample has there, and any doubt about them."""

    start: int
    end: int
    letters: str
    doubt: str
    weight: int  # the sum of the qualities that speak for it


class Evidence(NamedTuple):
    """The differences from one target, and the slices of it that the sample shows."""

    calls: list[Call]  # in order of position
    shown: list[Span]


class Witness:
    """One piece. Its alignment holds no letters but its own."""

    def __init__(self, alignment: Alignment, is_repeat: bool, min_quality: int) -> None:
        self._alignment, self._qualities = alignment, alignment.query.qualities.encode()
        self.has_qualities = bool(self._qualities)
        self._doubt = "repeat" if is_repeat else ""
        self._most = (
            tuning.REPEAT_WEIGHT if is_repeat else 255 if self._qualities else tuning.PLAIN_WEIGHT
        )
        self.start, self.end = alignment.target_span
        sure, doubtful, unclear = differences(alignment, DNA, _NEUTRAL)
        self.calls = list(self._calls(sure, doubtful))
        self._unclear = unclear
        self.shown = gaps([*unclear, *self._poor_stretches(min_quality)], self.start, self.end)

    def _poor_stretches(self, min_quality: int) -> Iterator[Span]:
        """The slices of the target that face many poor bases in a row."""
        if not self._qualities or not min_quality:
            return
        poor = b"[!-\\x%02x]{%d,}" % (PHRED_OFFSET + min_quality - 1, tuning.POOR_STRETCH)
        for stretch in re.finditer(poor, self._qualities):
            for step, first, last, start, end, *_ in self._alignment.path.runs():
                low, high = max(first, stretch.start()), min(last, stretch.end())
                if low < high and step != "I":
                    yield self.start + start + low - first, self.start + end + high - last

    def _calls(self, sure: list[Variant], doubtful: list[Variant]) -> Iterator[Call]:
        in_doubt = set(doubtful)
        found = sorted([*sure, *doubtful], key=lambda each: each.column) if doubtful else sure
        deleted, reached, weight = 0, self.start, self._most
        for variant in found:
            start, end, replaced, letters, column = variant
            place, doubt, is_gap = column - deleted, self._doubt, len(replaced) != len(letters)
            deleted += 0 if letters else end - start
            if (letters, replaced) in _NO_CHANGE:
                continue
            if in_doubt and variant in in_doubt:
                if self._is_caused_by_unknowns(variant, place):
                    continue
                doubt = doubt or "near_N"
            while (
                is_gap
                and start > reached
                and self._base(start - 1) == (letters or self._base(end - 1))[-1]
            ):
                letters = self._base(start - 1) + letters[:-1] if letters else ""
                start, end, place = start - 1, end - 1, place - 1
            reached = end
            if self._qualities:
                weight = min(self._quality(start, end, letters, place), self._most)
            yield Call(start, end, letters, doubt, weight)

    def _base(self, position: int) -> str:
        return self._alignment.target.letters[position - self.start]

    def _quality(self, start: int, end: int, letters: str, place: int) -> int:
        """That of a base. For a gap, the least of its flanks and of a repeat that it slides in."""
        if end - start == len(letters):
            return self._base_quality(place, letters in TWO_BASE_CODES)
        target, query = self._alignment.target.letters, self._alignment.query.letters
        row, at = (query, place) if letters else (target, start - self.start)
        slide = room_to_slide(row, at, at + (len(letters) or end - start))
        after = place + len(letters)
        flanks = (
            self._qualities[max(place - 1, 0) : place] + self._qualities[after : after + slide + 1]
        )
        inserted = sorted(self._qualities[place:after])
        return min([*flanks, *inserted[(len(inserted) - 1) // 2 :][:1]]) - PHRED_OFFSET

    def _base_quality(self, place: int, is_mixed: bool) -> int:
        """A base counts little among poor ones.

        Two peaks lower the quality of their base and the next, so only the others can vouch for it.
        """
        letters, reach = self._alignment.query.letters, tuning.NEIGHBOURHOOD
        near = range(max(place - reach, 0), min(place + reach + 1, len(letters)))
        if is_mixed:
            clear = (each for each in near if not MIXED_BASE.search(letters, each - 1, each + 2))
            quality = min((self._qualities[each] for each in clear), default=self._qualities[place])
        else:
            poorest = sorted(self._qualities[near.start : near.stop])[: tuning.POOR_NEIGHBOURS]
            quality = min(self._qualities[place], poorest[-1])
        return quality - PHRED_OFFSET

    def _is_caused_by_unknowns(self, variant: Variant, place: int) -> bool:
        reach, sides = tuning.UNKNOWN_REACH, []
        for row, at, own in (
            (self._alignment.query.letters, place, variant.letters),
            (self._alignment.target.letters, variant.start - self.start, variant.reference),
        ):
            is_substantial = len(own) - own.count("N") >= tuning.RAGGED_EDGE
            has_run = _UNKNOWN_RUN.search(row, max(at - reach, 0), at + len(own) + reach)
            is_unknown = own and not any(map(own.count, "ACGT" + TWO_BASE_CODES))
            sides.append((has_run or is_unknown) and not is_substantial)
        return any(sides)

    def weights_at(self, positions: Sequence[int]) -> list[int]:
        """What it weighs at some positions that it spans, which are in order."""
        weights = [self._most] * len(positions)
        runs = self._alignment.path.runs() if self._qualities else ()
        for step, query, _, start, end, *_ in runs:
            start, end = start + self.start, end + self.start
            for index in range(bisect_left(positions, start), bisect_left(positions, end)):
                place = max(query - 1, 0) if step == "D" else query + positions[index] - start
                weights[index] = min(self._qualities[place] - PHRED_OFFSET, self._most)
        for start, end in self._unclear:
            first, last = bisect_left(positions, start), bisect_left(positions, end)
            weights[first:last] = [0] * (last - first)
        return weights


def weighed(witnesses: Sequence[Witness], length: int, min_quality: int) -> Evidence:
    """The differences that hold up, from the pieces on a target of this length."""
    shown = union(
        part for each in witnesses for span in each.shown for part in within_turn(*span, length)
    )
    spans = [part for each in witnesses for part in within_turn(each.start, each.end, length)]
    contested = _overlaps(spans)
    calls, votes = [], defaultdict(list)
    for witness in witnesses:
        least = min_quality if witness.has_qualities else 0
        is_alone = not any(
            shared(contested, *span) for span in within_turn(witness.start, witness.end, length)
        )
        for found in witness.calls:
            call = found if found.start < length else _in_first_turn(found, length)
            if not is_alone and shared(contested, call.start % length, call.start % length + 1):
                votes[call[:3]].append((witness, found))
            elif call.weight < least and not call.doubt:
                calls.append(call._replace(doubt="low_quality"))
            else:
                calls.append(call)
    if votes:
        calls += _voted(votes, witnesses, length, min_quality)
    return Evidence(sorted(calls), shown)


def _in_first_turn(call: Call, length: int) -> Call:
    """An insertion at the origin stays after the last base."""
    turns = (call.start - (call.start == call.end)) // length * length
    return call._replace(start=call.start - turns, end=call.end - turns)


def _overlaps(spans: list[Span]) -> list[Span]:
    """The positions that are in two or more of the slices."""
    found, reached = [], 0
    for start, end in sorted(spans):
        found.append((start, min(end, reached)))
        reached = max(reached, end)
    return union(found)


def _voted(
    votes: dict[tuple[int, int, str], list[tuple[Witness, Call]]],
    witnesses: Sequence[Witness],
    length: int,
    min_quality: int,
) -> Iterator[Call]:
    """Sets the pieces that have a difference against all others that show its place."""
    positions = sorted({start % length for start, _, _ in votes})
    totals, own = [0] * len(positions), defaultdict[tuple[Witness, int], int](int)
    for witness in witnesses:
        turn, starts = 0, {call.start for call in witness.calls}
        for start, end in within_turn(witness.start, witness.end, length):
            first, last = bisect_left(positions, start), bisect_left(positions, end)
            spanned = [each + turn for each in positions[first:last]]
            weights = witness.weights_at(spanned)
            totals[first:last] = map(add, totals[first:last], weights)
            pairs = zip(spanned, weights, strict=True)
            own.update(((witness, at), weight) for at, weight in pairs if at in starts)
            turn += length
    for (start, end, letters), carriers in votes.items():
        weight = sum(call.weight for _, call in carriers)
        against = totals[bisect_left(positions, start % length)]
        against -= sum(own[one, call.start] for one, call in carriers)
        least = min_quality if all(one.has_qualities for one, _ in carriers) else 0
        if (weight * tuning.OUTVOTED <= against and against) or weight < least <= against:
            continue
        doubt = min(call.doubt for _, call in carriers)  # none, if any carrier has none
        if weight < least:
            doubt = doubt or "low_quality"
        elif against and (
            weight <= tuning.MAJORITY * against or weight - against < least <= against
        ):
            doubt = doubt or "conflict"
        yield Call(start, end, letters, doubt, weight)
