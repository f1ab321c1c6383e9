"""Results for Python's users: as text, as a page in a notebook, and as tables of pandas."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from aligncli.core.errors import DataError, UsageError, missing_extra

if TYPE_CHECKING:
    from pandas import DataFrame

# Gives an alignment's text for keywords of `Output`. The writers lie above this layer, so the job
# that makes an alignment gives it its printer.
Printer: TypeAlias = Callable[..., str]
Frame: TypeAlias = "DataFrame"

_LARGEST_PAGE = 5_000_000  # characters, which a notebook saves with the cell


class Printable:
    """An alignment that shows itself as its command would."""

    __slots__ = ()
    printer: Printer | None

    def text(self, format: str | None = None, **options: Any) -> str:
        """What the command would print for this alone. The options are those of `Output`."""
        options = {"format": format, "color": "never"} | options
        return self.printer(self, **options) if self.printer else repr(self)

    def __str__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str | None:
        """The page, in a frame that keeps it from the notebook. With None, that shows `repr`."""
        from html import escape

        try:
            # Without a base, a link within the page would load the notebook into the frame.
            page = self.text("html").replace("<title>", '<base href="about:srcdoc"><title>', 1)
        except (DataError, UsageError):
            return None
        frame = '<iframe sandbox="allow-scripts" style="width:100%;height:30em;border:0" srcdoc='
        return f'{frame}"{escape(page)}"></iframe>' if len(page) <= _LARGEST_PAGE else None


def data_frame(columns: Mapping[str, Sequence[Any]], kinds: Mapping[str, type]) -> Frame:
    """A table whose columns hold `str`, `float` or `int`, and None where a value is missing."""
    with missing_extra("pandas", "pandas", "a DataFrame"):
        import pandas

    return pandas.DataFrame(
        {name: pandas.Series(own, dtype=_dtype(kinds[name], own)) for name, own in columns.items()}
    )


def _dtype(kind: type, values: Sequence[Any]) -> type | str:
    if kind is not int:
        return kind
    distinct = set(values)
    if any(each % 1 for each in distinct if each):  # scores are whole unless the costs are not
        return float
    if max(map(abs, filter(None, distinct)), default=0) >= 2**63:  # as a count of optima may be
        return object
    return "Int64" if None in distinct else "int64"
