"""A picture of one reference record: its genes, and a lane for each sample."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from aligncli.core.circles import split_span, split_span_or_point
from aligncli.core.comparisons import MIXED, Difference
from aligncli.core.features import GENE_KINDS, STRUCTURAL_KINDS, Feature
from aligncli.core.records import Record
from aligncli.formats.writers.base import counted
from aligncli.formats.writers.comparison.plain import short_text
from aligncli.formats.writers.pages import markup
from aligncli.formats.writers.pages.markup import LONGEST_NAME, percent, text

_PIXELS = 1000  # marks of one kind that start in the same one are drawn as one
_MOST_LANES, _MOST_GENES, _MOST_TALL_LANES = 5, 1500, 40
_KINDS = {
    "covered": "same as the reference",
    "missing": "not checked",
    "snv": "SNV",
    "protein": "SNV that changes a protein",
    "insertion": "insertion",
    "deletion": "deletion",
    "replacement": "replacement",
    "mixed": "mixed",
    "inversion": "inversion",
    "relocation": "relocation",
    "doubtful": "doubtful",
}
_LEGEND = (f'<span><i class="{kind}"></i>{words}</span>' for kind, words in _KINDS.items())
KEY = f'<p class="legend">{" ".join(_LEGEND)}</p>\n'


class Mark(NamedTuple):
    """Something that is drawn on a lane."""

    start: int
    end: int
    kind: str
    words: str
    label: str = ""


def _depth_track(depths: Sequence[float]) -> str:
    """Steps as high as the mean depth, from 0 to the greatest."""
    most = max(1, *depths)
    steps = "".join(f"V{100 - round(100 * each / most)}h1" for each in depths)
    return (
        f'<span class="depth">depth to {most:,.0f}</span><svg class="depth" role="img" '
        f'viewBox="0 0 {len(depths)} 100" preserveAspectRatio="none"><title>depth of reads</title>'
        f'<path d="M0 100{steps}V100z"/></svg>\n'
    )


class ReferenceMap:
    """Draws one target."""

    def __init__(self, target: Record) -> None:
        self._target, self._span = target, (0, len(target.letters))
        self._lanes: list[tuple[str, list[Mark], Sequence[float]]] = []

    def add(self, sample: str, rows: Iterable[Difference], depths: Sequence[float]) -> int:
        """Gives a sample a lane, with as few marks as can be told apart. Returns their number."""
        length, found = self._span[1], dict[tuple[int, int, str], tuple[Mark, int]]()
        for row in rows:
            kind = "protein" if row.type == "snv" and row.protein_changes else row.type
            kind = kind if row.passes else MIXED if row.filter == MIXED else "doubtful"
            # Points take only the top of a lane, so that they cannot hide the long events.
            kind += " point" * (_PIXELS * (row.end - row.start) < length)
            for start, end in split_span_or_point(row.start, row.end, length):
                key = _PIXELS * start // length, _PIXELS * (end - start) // length, kind
                if key in found:
                    found[key] = found[key][0], found[key][1] + 1
                else:
                    words = " ".join([short_text(row, "difference"), *row.protein_changes])
                    found[key] = Mark(start, end, kind, words), 0
        marks = [
            mark._replace(words=f"{mark.words} and {more:,} more") if more else mark
            for mark, more in found.values()
        ]
        self._lanes.append((sample, marks, depths))
        return len(marks)

    def figure(self) -> str:
        """The map, with a lane of marks for each named sample, and any depths below that."""
        target, lanes = self._target, self._lanes
        rows = [markup.axis(text(target.name, LONGEST_NAME), self._span), *self._feature_lanes()]
        is_thin = len(lanes) > _MOST_TALL_LANES and not any(depths for _, _, depths in lanes)
        for sample, marks, depths in lanes:
            name = text(sample, LONGEST_NAME)
            drawn = "".join(map(self._drawn, marks))
            rows.append(
                f"<span{' class=thin' * is_thin}>{name}</span>"
                f'<div class="sample covered{" thin" * is_thin}" title="{name}">{drawn}</div>\n'
            )
            rows += [_depth_track(depths)] if depths else []
        shape = "A circle" if target.annotation.is_circle else "A record"
        caption = f"{shape} of {counted(self._span[1], 'base')}. Point at a mark to see its name."
        return markup.figure("".join(rows), caption)

    def _drawn(self, mark: Mark) -> str:
        left, width = percent(mark.start, self._span), percent(mark.end - mark.start, self._span)
        place, words = f"left:{left};width:{width}", text(mark.words, 2 * LONGEST_NAME)
        return f'<i class="{mark.kind}" style="{place}" title="{words}">{text(mark.label)}</i>'

    def _feature_lanes(self) -> Iterable[str]:
        features = self._target.annotation.features
        described = {(each.name, each.parts[0].strand) for each in features if each.kind == "CDS"}
        genes = [
            each
            for each in features
            if each.kind in GENE_KINDS
            and (each.kind == "CDS" or (each.name, each.parts[0].strand) not in described)
        ]
        others = [each for each in features if each.kind not in (*GENE_KINDS, *STRUCTURAL_KINDS)]
        for label, own in ("genes", genes), ("features", others):
            for number, lane in enumerate(self._packed(own, label)):
                drawn = "".join(map(self._drawn, lane))
                yield f'<span>{"" if number else label}</span><div class="genes">{drawn}</div>\n'

    def _packed(self, features: list[Feature], label: str) -> list[list[Mark]]:
        """Lanes in which no features overlap by more than a pixel, except in the last."""
        length, marks = self._span[1], list[Mark]()
        longest = sorted(
            features, key=lambda each: sum(start - end for start, end, _ in each.parts)
        )
        for each in longest[:_MOST_GENES]:
            for start, end, strand in each.parts:
                kind = f"{label}-{'plus' if strand == '+' else 'minus'}"
                words = f"{each.name}, {each.kind}, {start + 1:,} to {end:,} ({strand})"
                is_legible = 150 * (end - start) > len(each.name) * length
                spans = split_span(start, end, length)
                marks += (Mark(*span, kind, words, each.name * is_legible) for span in spans)
        lanes: list[list[Mark]] = []
        for mark in sorted(marks, key=lambda each: (each.start, -each.end)):
            free = (lane for lane in lanes if lane[-1].end <= mark.start + length // _PIXELS)
            lane = next(free, None)
            if lane is None and len(lanes) < _MOST_LANES:
                lanes.append(lane := [])
            (lanes[-1] if lane is None else lane).append(mark)
        return lanes
