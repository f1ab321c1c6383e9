"""What a Stockholm file says beside its rows, such as a secondary structure or a cut-off."""

from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

_OPENING = dict(zip(">)]}" + ascii_lowercase, "<([{" + ascii_uppercase, strict=True))
_STRUCTURES = "SS", "SS_cons"
# HMMER's track has a column's percent rounded to tens, and our own adds its last digit.
_CONFIDENCE = _ROUNDED, _LAST_DIGIT = "PP_cons", "PP_ones"
_TENS = digits + "*"


class Remark(NamedTuple):
    """One feature of Stockholm's markup."""

    row: str  # the ID of the row that it is about, or nothing for the whole alignment
    tag: str
    text: str


class Markup(NamedTuple):
    """Free text (#=GF and #=GS), and tracks with a mark for each column (#=GC and #=GR)."""

    texts: Sequence[Remark] = ()
    tracks: Sequence[Remark] = ()

    def at(self, columns: Sequence[int | None]) -> "Markup":
        """The markup of these columns. None stands for a new one."""
        return self._replace(tracks=[_cut(track, columns) for track in self.tracks])

    @property
    def confidence(self) -> list[int] | None:
        """The percent of each column, if the tracks give it. One without a mark has 0."""
        marks = {track.tag: track.text for track in self.tracks if not track.row}
        if _ROUNDED not in marks:
            return None
        rounded = marks[_ROUNDED]
        return list(map(_percent, rounded, marks.get(_LAST_DIGIT, "0" * len(rounded))))

    def with_confidence(self, percents: Sequence[int] | None) -> "Markup":
        """The markup with this confidence in place of any that it had."""
        tracks = [each for each in self.tracks if each.row or each.tag not in _CONFIDENCE]
        if percents is not None:
            tracks += (
                Remark("", _ROUNDED, "".join(_TENS[(each + 5) // 10] for each in percents)),
                Remark("", _LAST_DIGIT, "".join(str(each % 10) for each in percents)),
            )
        return self._replace(tracks=tracks)


def _percent(rounded: str, last_digit: str) -> int:
    if rounded not in _TENS:
        return 0
    ones = max(digits.find(last_digit), 0)
    return min(max(10 * (_TENS.index(rounded) - (ones >= 5)) + ones, 0), 100)


def _cut(track: Remark, columns: Sequence[int | None]) -> Remark:
    """A base whose partner in a structure is dropped becomes unpaired."""
    marks, kept = list(track.text), set(columns)
    if track.tag in _STRUCTURES and not set("<([{").isdisjoint(marks):  # a protein's has none
        waiting: dict[str, list[int]] = {mark: [] for mark in _OPENING.values()}
        for column, mark in enumerate(track.text):
            if mark in waiting:
                waiting[mark].append(column)
            elif mark in _OPENING and waiting[_OPENING[mark]]:
                partner = waiting[_OPENING[mark]].pop()
                if not {column, partner} <= kept:
                    marks[column] = marks[partner] = "."
    return track._replace(text="".join("." if at is None else marks[at] for at in columns))
