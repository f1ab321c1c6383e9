"""The variants that an alignment of DNA shows, in the one spelling that VCF tools agree on."""

import re
from bisect import bisect_right
from math import inf
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA
from aligncli.core.differences import differences
from aligncli.core.records import Record, RegionRecord
from aligncli.core.views import Span

_UNKNOWN_RUN = re.compile("[^ACGT]+")
_CODES_AS_N = str.maketrans(dict.fromkeys(DNA.ambiguity_codes, "N"))


class Variant(NamedTuple):
    """A slice of a whole target, and the letters that stand in its place. Either may be empty."""

    start: int
    end: int
    letters: str


class Stretch:
    """The letters of a target that are at hand, by their positions in the whole of it."""

    def __init__(self, target: Record) -> None:
        before, after = target.flanks if isinstance(target, RegionRecord) else ("", "")
        self.first = target.span(0, 0)[0] - len(before)
        self._letters = before + target.letters + after

    def between(self, start: int, end: int) -> str:
        """The letters of a slice, as VCF spells them."""
        return DNA.fold(self._letters[start - self.first : end - self.first]).translate(_CODES_AS_N)

    def padded(self, variant: Variant) -> Span:
        """VCF has no empty allele, so an indel takes in the base before it, or else the next."""
        start, end, letters = variant
        if letters and start < end:
            return start, end
        return (start - 1, end) if start > self.first else (start, end + 1)

    def left_aligned(self, variant: Variant) -> Variant:
        """The same change with no letter to spare, and as far left as it can go."""
        start, end, letters = variant
        while end > self.first and (letters or start < end):
            if not letters and start == self.first:
                break
            last = letters[-1] if letters else self.between(start - 1, start)
            if last != self.between(end - 1, end):
                break
            if not letters or start == end:
                start, letters = start - 1, self.between(start - 1, start) + letters
            end, letters = end - 1, letters[:-1]
        while start < end and letters[:1] == self.between(start, start + 1):
            start, letters = start + 1, letters[1:]
        return Variant(start, end, letters)

    def joined(self, earlier: Variant, later: Variant) -> Variant:
        """Two changes that do not overlap, as one."""
        middle = self.between(earlier.end, later.start)
        return Variant(earlier.start, later.end, earlier.letters + middle + later.letters)


class Calls:
    """What one alignment says: its variants, and where the query surely has the target's bases."""

    def __init__(self, alignment: Alignment, stretch: Stretch) -> None:
        self.span = alignment.target_span
        changes, doubtful = _changes(alignment)
        self.variants = set(_normalised(changes, stretch))
        breaks = [*doubtful, *map(stretch.padded, self.variants)]
        self._confirmed: list[Span] = []
        reached, last = self.span
        for start, end in [*sorted(breaks), (last, last)]:
            if reached < start:
                self._confirmed.append((reached, min(start, last)))
            reached = max(reached, end)

    def confirms(self, start: int, end: int) -> bool:
        """Whether the query has just the target's bases in this slice."""
        before = bisect_right(self._confirmed, (start, inf))
        return before > 0 and end <= self._confirmed[before - 1][1]


def _changes(alignment: Alignment) -> tuple[list[Variant], list[Span]]:
    """The differences in known bases, and the slices that face unknown ones."""
    offset, query = alignment.target.span(0, 0)[0], DNA.fold(alignment.query.letters)
    row, column, doubtful = alignment.path.query_start, offset + alignment.path.target_start, []
    for count, step in alignment.path.runs():
        for run in _UNKNOWN_RUN.finditer(query, row, row + count) if step in "=X" else ():
            doubtful.append((column + run.start() - row, column + run.end() - row))
        row, column = row + count * (step != "D"), column + count * (step != "I")
    changes = []
    for start, end, place, letters in differences(alignment):
        # A run of N seldom has the true length, so a gap beside one says nothing.
        margin = 0 if letters and start < end else 1
        if _UNKNOWN_RUN.search(query, max(place - margin, 0), place + len(letters) + margin):
            doubtful.append((offset + start, offset + end))
        else:
            changes.append(Variant(offset + start, offset + end, DNA.fold(letters)))
    return changes, doubtful


def _normalised(changes: list[Variant], stretch: Stretch) -> list[Variant]:
    """Changes whose VCF records would overlap become one, so that each can be applied by itself."""
    done: list[tuple[Variant, Variant]] = []  # as it was found, and left-aligned
    for change in changes:
        aligned = stretch.left_aligned(change)
        while done and stretch.padded(aligned)[0] < stretch.padded(done[-1][1])[1]:
            change = stretch.joined(done.pop()[0], change)
            aligned = stretch.left_aligned(change)
        if aligned.letters or aligned.start < aligned.end:
            done.append((change, aligned))
    return [aligned for _, aligned in done]
