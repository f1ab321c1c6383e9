"""The rows of a pairwise alignment on a page, with their differences coloured."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import groupby
from typing import NamedTuple
from unicodedata import east_asian_width

from aligncli.core.alignments import Alignment
from aligncli.formats.writers.base import counted
from aligncli.formats.writers.pages.markup import notice
from aligncli.formats.writers.plain import Line, RowBlock, position_digits

_LONGEST_IN_FULL = 3000  # columns; a longer alignment skips its uneventful lines
# A long alignment has very many coloured runs, so each mark has a short tag and no class.
_TAGS = {".": "b", ":": "i", " ": "em", "?": "span"}
_RUNS = re.compile(r"(.)\1*")
KEY = (
    '<pre class="key">| same <i>: similar</i> <b>. different</b> <em>- gap</em> '
    "<span>? unknown</span></pre>\n"
)


class Paragraph(NamedTuple):
    """A block of lines, or the remark that stands for several."""

    markup: str
    end: int  # the number of its last column

    def size(self) -> int:
        """The characters that it takes in the file."""
        return len(self.markup)


def paragraphs(alignment: Alignment, blocks: Iterable[RowBlock]) -> Iterator[Paragraph]:
    """The whole alignment, from left to right."""
    digits, end = position_digits(alignment), 0
    is_long = alignment.path.length > _LONGEST_IN_FULL
    for sameness, group in groupby(blocks, lambda block: is_long and _sameness(block)):
        if sameness:
            columns = sum(len(block.marks) for block in group)
            end += columns
            yield Paragraph(f"<p>… {counted(columns, 'column')} {sameness} …</p>\n", end)
        else:
            for block in group:
                end += len(block.marks)
                intron = f'<p class="intron">{block.intron}</p>\n' if block.intron else ""
                yield Paragraph(_lines(block, digits) + intron, end)


def columns_in(kept: Sequence[Paragraph]) -> int:
    """The columns that the first paragraphs of an alignment account for."""
    return kept[-1].end if kept else 0


def rows(kept: Sequence[Paragraph], length: int) -> str:
    """The first paragraphs of an alignment of so many columns, and what that leaves out."""
    markup = "".join(paragraph.markup for paragraph in kept)
    cut = notice("Columns", columns_in(kept), length, "-f plain")
    if "<p>" in markup:
        cut += (
            '<p class="notice">Lines with no difference, and lines within a gap, are only counted. '
            "<code>-f plain</code> has them all.</p>\n"
        )
    return f'{cut}<div class="rows">\n{markup}</div>\n'


def _sameness(block: RowBlock) -> str:
    """What can be said in place of a block, if nothing happens in it."""
    if block.intron:
        return ""
    if not block.marks.strip("|?"):
        has_unknown = "?" in block.marks
        return "with unknown letters, and no difference" if has_unknown else "with no difference"
    if not block.steps.strip("D"):
        return "of a gap in the target"
    return "" if block.steps.strip("I") else "of a gap in the query"


def _lines(block: RowBlock, digits: int) -> str:
    letters = block.query[0] + block.target[0]
    # Letters beyond ASCII may come from another font, so each gets a box of a fixed width.
    as_markup = escape if letters.isascii() else _boxed
    is_wide = not letters.isascii() and any(east_asian_width(each) in "WF" for each in letters)
    runs = [(_TAGS.get(run[1]), slice(*run.span())) for run in _RUNS.finditer(block.marks)]

    def line(label: str, side: Line) -> str:
        row, first, last = side
        painted = (
            f"<{tag}>{as_markup(row[part])}</{tag}>" if tag else as_markup(row[part])
            for tag, part in runs
        )
        return f"{label:6} {first:{digits}} {''.join(painted)} {last}"

    marks = " " * (digits + 8) + as_markup(block.marks.rstrip())
    start = '<pre class="wide">' if is_wide else "<pre>"
    return f"{start}{line('Query', block.query)}\n{marks}\n{line('Target', block.target)}</pre>\n"


def _boxed(letters: str) -> str:
    return "".join(f"<u>{escape(letter)}</u>" for letter in letters)
