"""The pictures of where a query's hits lie: along the query, or along the targets."""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from aligncli.core.alignments import Alignment
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.formats.writers.pages.markup import LONGEST_NAME, axis, figure, percent, text

_MOST_ROWS = 50
_MOST_HITS_TRIED = 2000
_SPOTS = 300  # across a picture; bars closer than that cannot be told apart
_CHARACTERS = 145  # of labels that fit across a picture, whose font shrinks with it
_SCORE_STEPS = 200, 80, 50, 40  # as in NCBI BLAST's graphic summary

Place = Callable[[int], str | None]  # where in the page a hit is, given its number


@dataclass(slots=True)
class Bar:
    """A hit in a picture."""

    number: int
    row: int
    span: Span
    shade: int  # 0 is the best
    name: str
    strand: str
    hits: int = 1  # that it stands for
    label_side: str = ""  # "left" or "right", if the bar is too short to hold its label


class _HitMap:
    """The picture for one query. It lays out bars, the best first, and draws those that fit."""

    _span: Span
    _shade_names: Sequence[str]

    def _bar(self, bar: Bar, place: Place, is_labelled: bool = False) -> str:
        start, end = bar.span
        left, width = percent(start - self._span[0], self._span), percent(end - start, self._span)
        href = f' href="#{target}"' if (target := place(bar.number)) else ""
        label = f"{bar.number}. {bar.name}" if is_labelled else ""
        label = f'<b class="{bar.label_side}">{label}</b>' if bar.label_side else label
        others = f", and {bar.hits - 1:,} more nearby" if bar.hits > 1 else ""
        return (
            f'<a{href} class="shade{bar.shade}{" minus" * (bar.strand == "-")}" '
            f'style="left:{left};width:{width}" '
            f'title="Hit {bar.number}: {bar.name}, at {start + 1}-{end}{others}">{label}</a>'
        )

    def _legend(self, bars: Sequence[Bar]) -> str:
        shades = sorted({bar.shade for bar in bars})
        return " ".join(f'<i class="shade{each}">{self._shade_names[each]}</i>' for each in shades)


def _by_row(bars: Sequence[Bar]) -> Iterator[tuple[int, Iterator[Bar]]]:
    return groupby(sorted(bars, key=attrgetter("row")), attrgetter("row"))


class QueryMap(_HitMap):
    """Hits along the query, each in the highest lane where it fits, coloured by score."""

    _shade_names = "200 or more", "80 to 200", "50 to 80", "40 to 50", "below 40"

    def __init__(self, query: Record, hits: Sequence[Alignment]) -> None:
        self._span = query.span(0, len(query.letters))
        self._measure = "score" if hits[0].bitscore is None else "bit score"

    def bars(self, hits: Sequence[Alignment]) -> Iterator[Bar]:
        """The best hits that find a lane."""
        lanes: list[list[Span]] = [[] for _ in range(_MOST_ROWS)]
        gap = (self._span[1] - self._span[0]) // _SPOTS + 1
        for number, hit in enumerate(hits[:_MOST_HITS_TRIED], start=1):
            characters = len(f"{number}. {hit.target.name[:LONGEST_NAME]} ")
            side, (start, end) = self._with_label(span := hit.query_span, characters)
            for row, lane in enumerate(lanes):
                before = bisect_left(lane, (end + gap,))
                if not before or lane[before - 1][1] + gap <= start:
                    insort(lane, (start, end))
                    score = hit.score if hit.bitscore is None else round(hit.bitscore, 1)
                    shade = sum(score < step for step in _SCORE_STEPS)
                    name = text(hit.target.name, LONGEST_NAME)
                    yield Bar(number, row, span, shade, name, hit.strand, label_side=side)
                    break

    def _with_label(self, span: Span, characters: int) -> tuple[str, Span]:
        """The side of a bar on which its label goes, if not within, and the span that both take."""
        (first, last), (start, end) = self._span, span
        width = (last - first) * characters // _CHARACTERS + 1
        if width > end - start and end + width <= last:
            return "right", (start, end + width)
        if width > end - start and start - width >= first:
            return "left", (start - width, end)
        return "", span

    def picture(self, bars: Sequence[Bar], place: Place) -> str:
        """Lanes of bars, which bear the number and the target of their hits."""
        lanes = (
            f'<div class="lane">{"".join(self._bar(bar, place, True) for bar in lane)}</div>\n'
            for _, lane in _by_row(bars)
        )
        return figure(
            f"<span>Hits</span><div>{''.join(lanes)}</div>{axis('Query', self._span)}",
            f"Hits along the query, by {self._measure}: {self._legend(bars)}",
        )


class TargetMap(_HitMap):
    """Occurrences along each target, on one scale, coloured by distance."""

    _shade_names = "0", "1", "2", "3", "4 or more"

    def __init__(self, hits: Sequence[Alignment]) -> None:
        self._rows: dict[tuple[str, int], int] = {}  # by the name and length of the target
        for hit in hits:
            self._rows.setdefault((hit.target.name, hit.target.full_length), len(self._rows))
            if len(self._rows) == _MOST_ROWS:
                break
        self._span = 0, max(length for _, length in self._rows)

    def bars(self, hits: Sequence[Alignment]) -> Iterator[Bar]:
        """A bar for the closest hit at each spot of the first targets."""
        spots: dict[tuple[int, str, int], Bar] = {}
        for number, hit in enumerate(hits, start=1):
            row = self._rows.get((hit.target.name, hit.target.full_length))
            if row is None:
                continue
            shade = min(int(hit.score), len(self._shade_names) - 1)
            for index, part in enumerate(hit.split_at_origin()):
                span = part.target_span
                spot = row, hit.strand, span[0] * _SPOTS // max(self._span[1], 1)
                bar = spots.get(spot)
                if bar is None or shade < bar.shade:
                    name, count = text(hit.target.name, LONGEST_NAME), bar.hits if bar else 0
                    bar = spots[spot] = Bar(number, row, span, shade, name, hit.strand, count)
                bar.hits += index == 0
        return iter(sorted(spots.values(), key=attrgetter("shade")))

    def picture(self, bars: Sequence[Bar], place: Place) -> str:
        """A line for each target, with its bars above or below it by strand."""
        targets, tracks = list(self._rows), []
        for row, members in _by_row(bars):
            name, length = targets[row]
            tracks.append(
                f'<span>{text(name, LONGEST_NAME)}</span><div class="track">'
                f'<i style="width:{percent(length, self._span)}"></i>'
                f"{''.join(self._bar(bar, place) for bar in members)}</div>\n"
            )
        caption = f"Hits along the targets, by distance: {self._legend(bars)}"
        if any(bar.strand == "-" for bar in bars):
            caption += " Those below a line are on the minus strand."
        if any(bar.hits > 1 for bar in bars):
            caption += " Hits at one spot share the bar of the closest."
        return figure("".join(tracks) + axis("Position", self._span), caption)
