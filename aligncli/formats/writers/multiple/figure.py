"""A multiple alignment as a figure in SVG, PDF or PNG: wrapped, numbered and coloured."""

from collections import defaultdict

from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.formats.writers.multiple.views import RESIDUE_CLASSES
from aligncli.formats.writers.pictures import Sheet, label_of, width_of, with_own_settings

# In points. Sixty columns and their names then fit the width of a page.
_CELL_WIDTH, _CELL_HEIGHT, _FONT_SIZE, _SMALL_FONT_SIZE, _MARGIN = 7.0, 9.5, 7.5, 6.0, 6.0
_NUMBER_WIDTH, _BAR_HEIGHT, _LONGEST_NAME, _RULER_STEP = 32, 12, 40, 10
_TRACK_HEIGHT = _BAR_HEIGHT + 2
_GREY = "#555555"
_TRACK_COLOURS = {"conservation": "#8a9bb0", "confidence": "#6fae8d"}
_LETTER_FONT = FontProperties(family="DejaVu Sans Mono", size=_FONT_SIZE)

Point = tuple[float, float]


class _Drawing(Sheet):
    """Collects shapes, since one artist for each letter would take minutes."""

    def __init__(self, alignment: MultipleAlignment) -> None:
        super().__init__()
        self._alignment = alignment
        self._letters: dict[str, list[Point]] = defaultdict(list)
        self._boxes: dict[str, list[list[Point]]] = defaultdict(list)
        self._classes = RESIDUE_CLASSES[alignment.alphabet.name]
        self._colours = {letter: kind.page for kind in self._classes for letter in kind.letters}
        count, support = len(alignment.rows), alignment.consensus().support
        self.tracks = {"conservation": [each / count for each in support]}
        if confidence := alignment.confidence:
            self.tracks["confidence"] = [percent / 100 for percent in confidence]
        self._numberings = list(map(alignment.numbering, range(len(alignment.rows))))

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
        self._boxes[colour].append(corners)

    def block(self, columns: range, names: list[str], top: float, ruler_height: float) -> None:
        """One line of each row, below a ruler and above the bars of each track."""
        alignment, y = self._alignment, top - ruler_height
        for offset, column in enumerate(columns):
            x, number = (offset + 0.5) * _CELL_WIDTH, alignment.column_number(column)
            if not alignment.is_contiguous:
                style = {"rotation": 90, "va": "bottom"}
                self.text(
                    x, y + 2, str(number), _SMALL_FONT_SIZE, ha="center", color=_GREY, **style
                )
            elif number % _RULER_STEP == 0:
                self.text(x, y + 4, str(number), _SMALL_FONT_SIZE, ha="center", color=_GREY)
                self.box(x - 0.25, y + 0.5, 0.5, 2, _GREY)
        for index, (name, row) in enumerate(zip(names, alignment.rows, strict=True)):
            y -= _CELL_HEIGHT
            self.text(-_MARGIN, y + 2, name, _FONT_SIZE, ha="right")
            for offset, letter in enumerate(row[columns.start : columns.stop]):
                self._letters[letter].append((offset * _CELL_WIDTH + 1.2, y + 2))
                if colour := self._colours.get(letter.upper()):
                    self.box(offset * _CELL_WIDTH, y, _CELL_WIDTH, _CELL_HEIGHT, colour)
            before, step = self._numberings[index]
            position = str(before + step * alignment.letters_through(index, columns[-1]))
            self.text(
                len(columns) * _CELL_WIDTH + 3, y + 2, position, _SMALL_FONT_SIZE, color=_GREY
            )
        for label, shares in self.tracks.items():
            y -= _TRACK_HEIGHT
            self.text(-_MARGIN, y + 2, label, _SMALL_FONT_SIZE, ha="right", color=_GREY)
            for offset, column in enumerate(columns):
                x, height = offset * _CELL_WIDTH + 0.5, _BAR_HEIGHT * shares[column]
                self.box(x, y, _CELL_WIDTH - 1, height, _TRACK_COLOURS[label])

    def legend(self, y: float) -> float:
        """Draws the key to the colours, and gives its width."""
        x = 0.0
        for kind in self._classes:
            self.box(x, y - 0.5, 6, 6, kind.page)
            self.text(x + 8, y, kind.name, _SMALL_FONT_SIZE, color=_GREY)
            x += 15 + width_of(kind.name, _SMALL_FONT_SIZE)
        return x

    def finish(self) -> None:
        for colour, boxes in self._boxes.items():
            self.axes.add_collection(
                PolyCollection(boxes, facecolors=colour, linewidths=0, antialiaseds=False)
            )
        in_points = Affine2D().scale(1 / 72) + self.axes.figure.dpi_scale_trans
        for letter, places in self._letters.items():
            shape = TextPath((0, 0), letter, prop=_LETTER_FONT)
            glyphs = PathCollection(
                [shape],
                offsets=places,
                offset_transform=self.axes.transData,
                facecolors="black",
                linewidths=0,
            )
            glyphs.set_transform(in_points)
            glyphs.set_snap(False)  # or the thin bars of E and L could vanish
            self.axes.add_collection(glyphs)


@with_own_settings
def figure(alignment: MultipleAlignment, width: int, file_format: str) -> bytes:
    """The bytes of the file, with `width` columns in a line."""
    names = [label_of(name, _LONGEST_NAME) for name in alignment.names]
    last_number = str(alignment.column_number(alignment.length - 1))
    ruler = 10 if alignment.is_contiguous else 4 + width_of(last_number, _SMALL_FONT_SIZE)
    drawing, starts = _Drawing(alignment), range(0, alignment.length, width)
    block_height = ruler + len(names) * _CELL_HEIGHT + len(drawing.tracks) * _TRACK_HEIGHT + 8
    for number, start in enumerate(starts):
        columns = range(start, min(start + width, alignment.length))
        drawing.block(columns, names, -number * block_height, ruler)
    bottom = -len(starts) * block_height - 6
    right = max(min(width, alignment.length) * _CELL_WIDTH + _NUMBER_WIDTH, drawing.legend(bottom))
    drawing.finish()
    left = -2 * _MARGIN - max(width_of(name, _FONT_SIZE) for name in [*names, *drawing.tracks])
    return drawing.saved(left, right, bottom - _MARGIN, _MARGIN, file_format)
