"""The frame of a picture: labelled rows above an axis in the user's coordinates."""

from collections.abc import Iterable
from itertools import count

from aligncli.core.views import Span

_MOST_TICKS = 7


def percent(length: float, span: Span) -> str:
    """A length as a share of a picture that covers this span, for CSS."""
    return f"{round(100 * length / max(span[1] - span[0], 1), 2):g}%"


def ticks(span: Span) -> list[int]:
    """The first and last position of a span, and round ones between that keep clear of them."""
    start, end = span
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if step * _MOST_TICKS >= end - start)
    clearance = (end - start) / 10
    inner = range(start - start % step, end, step)
    clear = (tick for tick in inner if start + 1 + clearance <= tick <= end - clearance)
    return sorted({start + 1, *clear, end})


def axis(label: str, span: Span, numbers: Iterable[int] | None = None) -> str:
    """A row with the ticks of a span. They show their positions, unless given other numbers."""
    places = ticks(span)
    marks = (
        f'<i style="left:{percent(place - 0.5 - span[0], span)}">{number:,}</i>'
        for place, number in zip(places, numbers or places, strict=True)
    )
    return f'<span>{label}</span><div class="axis">{"".join(marks)}</div>\n'


def figure(rows: str, caption: str) -> str:
    """A picture, of rows that each have a label and a drawing."""
    return f'<figure><div class="plot">\n{rows}</div><figcaption>{caption}</figcaption></figure>\n'
