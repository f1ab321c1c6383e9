"""What the pictures share: the same input gives the same bytes, whatever the user's settings."""

import io
from typing import Any

from matplotlib import rc_context, rcParamsDefault
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from aligncli.core.errors import note
from aligncli.formats.writers.base import VISIBLE

_DOTS_PER_INCH, _MOST_PIXELS = 300, 60_000

_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
# Matplotlib's own defaults stand in for the user's matplotlibrc. No backend is used, and
# rc_context would not put that setting back.
_SETTINGS: dict[Any, Any] = {
    **{name: rcParamsDefault[name] for name in rcParamsDefault if name != "backend"},
    "text.parse_math": False,
    "pdf.fonttype": 42,  # TrueType, since journals refuse Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "aligncli",
}
with_own_settings = rc_context(_SETTINGS)  # for a function that draws and saves


class Sheet:
    """A figure without axes, measured in points, that is as large as what is drawn on it."""

    def __init__(self) -> None:
        self._figure = Figure()
        self.axes = self._figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()

    def text(self, x: float, y: float, words: str, size: float, **style: object) -> None:
        """Writes words, which stand on `y` unless the style says otherwise."""
        self.axes.text(x, y, words, {"fontsize": size, "va": "baseline", **style})

    def saved(
        self, left: float, right: float, bottom: float, top: float, file_format: str
    ) -> bytes:
        """The bytes of a file with this part of it."""
        self.axes.set(xlim=(left, right), ylim=(bottom, top))
        inches = (right - left) / 72, (top - bottom) / 72
        self._figure.set_size_inches(inches)
        self._figure.set_dpi(min(_DOTS_PER_INCH, _MOST_PIXELS // max(inches)))
        return saved(self._figure, file_format)


def width_of(words: str, size: float) -> float:
    """In points."""
    return text_to_path.get_text_width_height_descent(words, FontProperties(size=size), False)[0]


def label_of(name: str, longest: int = 80) -> str:
    """An ID as it is drawn."""
    return (name if len(name) <= longest else name[: longest - 1] + "…").translate(VISIBLE)


def saved(figure: Figure, file_format: str) -> bytes:
    """The bytes of its file."""
    if file_format != "svg":  # which leaves fonts to the viewer
        _note_missing_glyphs(figure)
    stream = io.BytesIO()
    figure.savefig(stream, format=file_format, dpi=figure.dpi, metadata=_UNDATED.get(file_format))
    return stream.getvalue()


def _note_missing_glyphs(figure: Figure) -> None:
    known = get_font(findfont(FontProperties())).get_charmap()
    for label in figure.findobj(Text):
        words = " ".join(label.get_text().split())
        if any(ord(character) not in known for character in words):
            note(f"the picture's font lacks characters of {words}, and draws boxes; SVG keeps them")
            return
