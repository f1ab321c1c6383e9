"""What a Stockholm file says beside its rows, such as a secondary structure or a cut-off."""

from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase
from typing import NamedTuple

_OPENING = dict(zip(">)]}" + ascii_lowercase, "<([{" + ascii_uppercase, strict=True))
_STRUCTURES = "SS", "SS_cons"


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
