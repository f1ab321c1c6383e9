"""The small parts of a report. Users' text enters a page only through `text`."""

import os
from collections.abc import Iterable, Sequence
from html import escape
from itertools import count

from aligncli.core.alignments import Alignment
from aligncli.core.views import Span
from aligncli.formats.columns import COLUMNS
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import VISIBLE

LONGEST_NAME = 80
LONGEST_FACT = 1000
_TEXT_COLUMNS = {"query", "target", "best target", "description", "strand", "cigar"}
_TEXT_COLUMNS |= {"sample", "changes", "difference", "type", "gene", "protein_change", "effect"}
_TEXT_COLUMNS |= {"feature", "filter", "found in", "result"}
_MOST_TICKS = 7


def asset(name: str) -> str:
    """The text of a style sheet or script in this folder, which a page holds inline."""
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read()


def page_start(title: str, styles: str, head: str = "") -> str:
    """A page up to its heading, with the header left open. The title is markup."""
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n{head}<style>\n{asset('base.css')}{styles}</style>\n"
        f"<header><h1>{title}</h1>\n"
    )


def text(words: str, longest: int = LONGEST_FACT) -> str:
    """Markup for an element or a quoted attribute, which says so if it is abbreviated."""
    if len(words) > longest:
        words = f"{words[:longest]}… ({len(words):,} characters)"
    return escape(words if words.isprintable() else words.translate(VISIBLE))


def notes_on_page(notes: Sequence[str]) -> str:
    """The notes of a run, which whoever is sent its page should see too."""
    return "".join(f'<p class="notice">Note: {text(each)}</p>\n' for each in notes)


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


def values(
    alignment: Alignment, method: MethodDescription, columns: Iterable[str]
) -> dict[str, str]:
    """The markup of these columns, which have the same text as in TSV."""
    return {name: text(COLUMNS[name].text(alignment, method), LONGEST_NAME) for name in columns}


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
