"""What the reports on pairs and on searches share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import chain
from typing import Generic, TypeVar

from aligncli.core.alignments import Alignment
from aligncli.core.records import Reference
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import Style
from aligncli.formats.writers.pages.markup import asset, notes_on_page, page_start
from aligncli.formats.writers.plain import PlainWriter

MOST_ALIGNMENT_TEXT = 2_500_000  # characters
_WIDEST_LINE = 1000
# A browser would otherwise lay out a long table again and again while it reads it.
_DRAW_ONCE = '<link rel="expect" href="#end" blocking="render">\n'
Item = TypeVar("Item")


def whole_page(title: str, header: str, sections: Iterable[str], styles: str = "") -> str:
    """A report, from the markup of its parts."""
    return (
        f"{page_start(title, asset('report.css') + styles, _DRAW_ONCE)}{header}</header>\n"
        f"<main>\n{''.join(sections)}</main>\n"
        f'<script id="end">\n{asset("report.js")}</script>\n</html>\n'
    )


class Report(PlainWriter):
    """Writes one page at the end of a run. It keeps only what will fit, and counts the rest."""

    def __init__(self, method: MethodDescription, style: Style) -> None:
        super().__init__(method, replace(style, width=min(style.width, _WIDEST_LINE)))

    def _contents(self, alignments: Iterable[Alignment]) -> tuple[str, str, Iterable[str]]:
        """The markup of the title, of the rest of the header, and of each section."""
        raise NotImplementedError

    def text(
        self, batches: Iterable[Sequence[Alignment]], references: Iterable[Reference] = ()
    ) -> Iterator[str]:
        """The page, which has no header that could be left out."""
        title, header, sections = self._contents(chain.from_iterable(batches))
        yield whole_page(title, header + notes_on_page(self.style.notes), sections)


class Allowance(Generic[Item]):
    """A size limit that several lists share. At the limit, the largest list loses its last item."""

    def __init__(self, limit: int, size_of: Callable[[Item], int]) -> None:
        self._free, self._size_of = limit, size_of
        self._lists: list[list[Item]] = []
        self._largest: list[tuple[int, int]] = []  # a heap of minus the size, and the list's index

    def keep(self, items: Iterable[Item]) -> list[Item]:
        """The first items that fit, reading no more than needed. Later calls may shorten it."""
        kept: list[Item] = []
        size = 0
        for item in items:
            needed = self._size_of(item)
            while needed > self._free and self._largest and -self._largest[0][0] > size + needed:
                self._shorten_largest()
            if needed > self._free:
                break
            kept.append(item)
            size += needed
            self._free -= needed
        heappush(self._largest, (-size, len(self._lists)))
        self._lists.append(kept)
        return kept

    def _shorten_largest(self) -> None:
        minus_size, index = heappop(self._largest)
        freed = self._size_of(self._lists[index].pop())
        self._free += freed
        heappush(self._largest, (minus_size + freed, index))
