"""The small parts of a report. Users' text enters a page only through `text`."""

from collections.abc import Iterable, Sequence
from html import escape

from aligncli.core.alignments import Alignment
from aligncli.formats.columns import COLUMNS
from aligncli.formats.method import Method
from aligncli.formats.writers.plain import VISIBLE

LONGEST_NAME = 80
LONGEST_FACT = 1000
_TEXT_COLUMNS = {"query", "target", "best target", "description", "strand", "cigar"}


def text(words: str, longest: int = LONGEST_FACT) -> str:
    """Markup for an element or a quoted attribute, which says so if it is abbreviated."""
    if len(words) > longest:
        words = f"{words[:longest]}… ({len(words):,} characters)"
    return escape(words if words.isprintable() else words.translate(VISIBLE))


def counted(count: int, noun: str, plural: str = "") -> str:
    """A number and its noun."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def link(place: str, markup: str) -> str:
    """A link within the page."""
    return f'<a href="#{place}">{markup}</a>'


def fact_list(facts: dict[str, str]) -> str:
    """The facts that are not empty."""
    items = (f"<dt>{name}</dt><dd>{text(fact)}</dd>" for name, fact in facts.items() if fact)
    return f"<dl>{''.join(items)}</dl>\n"


def notice(what: str, shown: int, total: int, option: str) -> str:
    """Says how much of something is left out, if any is, and which option gives it all."""
    if shown >= total:
        return ""
    return (
        f'<p class="notice">{what}: {shown:,} of {total:,} shown, {total - shown:,} left out. '
        f"<code>{option}</code> has them all.</p>\n"
    )


def values(alignment: Alignment, method: Method, columns: Iterable[str]) -> dict[str, str]:
    """The markup of these columns, which are spelled as in TSV."""
    return {
        name: text(COLUMNS[name].texts([alignment], method)[0], LONGEST_NAME) for name in columns
    }


def cells(row: dict[str, str]) -> str:
    """The cells of a row, from the markup in each column. End tags would double their size."""
    return "".join(f"<td{_kind(name)}>{markup}" for name, markup in row.items())


def table(label: str, columns: Sequence[str], rows: Iterable[tuple[str, str]]) -> str:
    """A table that sorts. Each row is a start tag with the cell of its number, and the others."""
    headings = "".join(f"<th{_kind(name)}>{name}</th>" for name in ["#", *columns])
    body = "".join(f"{start}{rest}</tr>\n" for start, rest in rows)
    return (
        f'<div class="table"><table aria-label="{label}">\n<thead><tr>{headings}</tr></thead>\n'
        f"<tbody>\n{body}</tbody></table></div>\n"
    )


def row_start(number: int, leads_to: str | None, place: str | None = None) -> str:
    """The start of a row, whose number links to a place in the page if it has one."""
    tag = f'<tr id="{place}">' if place else "<tr>"
    return f"{tag}<td>{link(leads_to, str(number)) if leads_to else number}"


def _kind(column: str) -> str:
    return ' class="text"' if column in _TEXT_COLUMNS else ""
