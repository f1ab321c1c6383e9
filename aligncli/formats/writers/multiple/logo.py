"""A sequence logo in SVG, PDF or PNG: each column's letters, as tall as they are informative."""

from collections import defaultdict
from functools import cache
from math import log2

import numpy as np
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D, Bbox, BboxTransformFrom

from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.engines.msa.columns import Columns
from aligncli.formats.writers.multiple.views import RESIDUE_CLASSES
from aligncli.formats.writers.pictures import Sheet, with_own_settings

# In points.
_COLUMN_WIDTH, _STACK_HEIGHT, _LINE_HEIGHT, _FONT_SIZE, _LEAST_HEIGHT = 8.0, 54.0, 88.0, 6.0, 0.1
_RULER_STEP = 5


@cache
def _glyph(letter: str) -> Path:
    """A letter that fills the unit square. This font's I has serifs, and so is no mere block."""
    font = FontProperties(family="DejaVu Sans Mono", weight="bold")
    shape = TextPath((0, 0), letter, size=100, prop=font)
    return shape.transformed(BboxTransformFrom(Bbox(shape.get_extents())))


def letter_bits(alignment: MultipleAlignment) -> tuple[str, np.ndarray]:
    """The letters, and for each column the bits of each. Gaps and unknown letters lower them."""
    columns = Columns(alignment)
    letters = columns.letters[: 20 if alignment.alphabet.is_protein else 4]
    counts = columns.letter_counts()[: len(letters)].T
    shares = counts / np.maximum(counts.sum(1, keepdims=True), 1)
    entropy = -(shares * np.log2(np.where(shares > 0, shares, 1))).sum(1, keepdims=True)
    bits = counts / len(alignment.rows) * (log2(len(letters)) - entropy)
    return letters.replace("T", "U") if alignment.is_rna else letters, bits


@with_own_settings
def logo(alignment: MultipleAlignment, width: int, file_format: str) -> bytes:
    """The bytes of the file, with `width` columns in a line."""
    letters, bits = letter_bits(alignment)
    most, sheet, lines = log2(len(letters)), Sheet(), []
    scale, shapes = _STACK_HEIGHT / most, defaultdict[str, list[Path]](list)
    for column, heights in enumerate(scale * bits):
        line, offset = divmod(column, width)
        x, y, number = offset * _COLUMN_WIDTH, -line * _LINE_HEIGHT, alignment.column_number(column)
        if not offset:
            lines.append([(-2, y), (-2, y + _STACK_HEIGHT)])
            sheet.text(
                -15,
                y + _STACK_HEIGHT / 2,
                "bits",
                _FONT_SIZE,
                rotation=90,
                va="center",
                ha="center",
            )
            for tick in range(int(most) + 1):
                lines.append([(-4, y + scale * tick), (-2, y + scale * tick)])
                sheet.text(-5, y + scale * tick, str(tick), _FONT_SIZE, ha="right", va="center")
        if number % _RULER_STEP == 0 or not alignment.is_contiguous:
            middle = x + _COLUMN_WIDTH / 2
            sheet.text(middle, y - 2, str(number), _FONT_SIZE, rotation=90, ha="center", va="top")
        for code in heights.argsort(kind="stable"):
            if heights[code] >= _LEAST_HEIGHT:
                place = Affine2D().scale(_COLUMN_WIDTH - 0.5, heights[code]).translate(x, y)
                shapes[letters[code]].append(_glyph(letters[code]).transformed(place))
            y += heights[code]
    for kind in RESIDUE_CLASSES[alignment.alphabet.name]:
        paths = [path for letter in kind.letters for path in shapes[letter]]
        sheet.axes.add_collection(
            PathCollection(paths, facecolors=kind.ink, linewidths=0, snap=False), autolim=False
        )
    sheet.axes.add_collection(LineCollection(lines, colors="black", linewidths=0.5))
    right = min(width, alignment.length) * _COLUMN_WIDTH + 4
    bottom = -((alignment.length - 1) // width) * _LINE_HEIGHT - 32
    return sheet.saved(-22, right, bottom, _STACK_HEIGHT + 6, file_format)
