"""What the pictures share: the same input gives the same bytes, whatever the user's settings."""

import io
from typing import Any

from matplotlib import rc_context, rcParamsDefault
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from aligncli.core.errors import note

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
