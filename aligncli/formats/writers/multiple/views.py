"""A multiple alignment for people, in colour and with its consensus: as text, and as a page."""

import re
from collections.abc import Callable, Iterable, Iterator
from html import escape
from itertools import repeat
from typing import NamedTuple

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import DataError
from aligncli.core.multiple_alignments import Consensus, MultipleAlignment
from aligncli.formats.writers.base import Style, without_tabs
from aligncli.formats.writers.pages.markup import asset, notes_on_page, page_start
from aligncli.formats.writers.plain import summary

_CONSENSUS = "consensus"
_RULER_STEP, _LONG_ALIGNMENT = 10, 1000
# A coloured letter takes about 15 bytes, and in close genomes few are coloured.
_MOST_ROWS, _MOST_LETTERS, _MOST_COLOURED_LETTERS = 20_000, 100_000_000, 7_000_000


class _ResidueClass(NamedTuple):
    """Residues that are alike, and so share a colour."""

    name: str
    letters: str
    terminal: int  # an ANSI foreground colour
    page: str  # a background for black letters
    ink: str  # for letters on white


RESIDUE_CLASSES = {
    "dna": [
        _ResidueClass("A", "A", 32, "#a5e0a0", "#1a9641"),
        _ResidueClass("C", "C", 34, "#a3c8f5", "#2166ac"),
        _ResidueClass("G", "G", 33, "#fbd98a", "#f0a202"),
        _ResidueClass("T or U", "TU", 31, "#f7a9a3", "#d7191c"),
    ],
    "protein": [
        _ResidueClass("hydrophobic", "AILMFWV", 34, "#a3c8f5", "#2166ac"),
        _ResidueClass("positive", "KRO", 31, "#f7a9a3", "#d7191c"),
        _ResidueClass("negative", "DE", 35, "#dfb0ec", "#9b30b0"),
        _ResidueClass("polar", "NQST", 32, "#a5e0a0", "#1a9641"),
        _ResidueClass("aromatic and polar", "HY", 36, "#97e0dc", "#14a3a0"),
        _ResidueClass("glycine", "G", 33, "#fbc68a", "#ee8213"),
        _ResidueClass("proline", "P", 93, "#f1ec8a", "#a8a000"),
        _ResidueClass("cysteine", "CU", 91, "#f9d0de", "#e0609a"),
    ],
}


def _painter(alphabet: Alphabet, paint: Callable[[int, str], str]) -> Callable[[str], str]:
    """A function that colours a row.

    It applies `paint` to each run of letters of one class, with the number of that class.
    """
    groups = (f"([{kind.letters}]+)" for kind in RESIDUE_CLASSES[alphabet.name])
    runs = re.compile("|".join(groups), re.I)
    return lambda row: runs.sub(lambda run: paint((run.lastindex or 1) - 1, run.group()), row)


def _consensus_line(consensus: Consensus, count: int) -> str:
    """Upper case where all of so many rows agree, lower case where most that vote do, or a dot."""
    return "".join(
        letter if support == count else letter.lower() if 2 * support > depth else "."
        for letter, support, depth in zip(*consensus, strict=True)
    )


def plain(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment for a person to read, in colour if the style asks for it."""
    consensus, count = alignment.consensus(), len(alignment.rows)
    agreed = _consensus_line(consensus, count)
    yield summary(
        {
            "Method": alignment.method and f"{alignment.method}, {alignment.alphabet.name}",
            "Sequences": str(count),
            "Columns": str(alignment.length),
            "Identical": f"{consensus.support.count(count)} columns",
        }
    )
    kinds = RESIDUE_CLASSES[alignment.alphabet.name]
    paint = _painter(
        alignment.alphabet, lambda kind, run: f"\x1b[{kinds[kind].terminal}m{run}\x1b[0m"
    )
    margin = _margin(alignment)
    numberings, counts = list(map(alignment.numbering, range(count))), [0] * count
    for start in range(0, alignment.length, style.width):
        part = slice(start, start + style.width)
        for index, (record, row) in enumerate(zip(alignment.records, alignment.rows, strict=True)):
            letters = row[part]
            if alignment.whole:
                counts[index] = alignment.letters_through(index, start + len(letters) - 1)
            else:
                counts[index] += len(letters) - letters.count("-")
            before, step = numberings[index]
            shown = paint(letters) if style.colour else letters
            yield f"{without_tabs(record.name):{margin}}{shown} {before + step * counts[index]}\n"
        yield f"{_CONSENSUS:{margin}}{agreed[part]}\n\n"


def width_within(alignment: MultipleAlignment, characters: int) -> int:
    """How many columns `plain` can have in lines of so many characters, in whole tens."""
    ends = (alignment.numbering(row)[0] for row in range(len(alignment.rows)))
    digits = len(str(max(ends) + alignment.column_number(alignment.length - 1)))
    room = characters - _margin(alignment) - 1 - digits
    return max(room - room % _RULER_STEP, _RULER_STEP)


def _margin(alignment: MultipleAlignment) -> int:
    return max(map(len, [*alignment.names, _CONSENSUS])) + 2


def check_page_size(rows: int, letters: int, most_letters: int = _MOST_LETTERS) -> None:
    """Refuses a page that no browser would open."""
    if rows > _MOST_ROWS or letters > most_letters:
        raise DataError(
            f"a page has at most {_MOST_ROWS:,} rows and {most_letters:,} letters and gaps, and "
            f"this one would have {rows:,} rows with {letters:,}; choose a part with the --region, "
            "--range or --variable of view, or use -f plain"
        )


def html(alignment: MultipleAlignment, style: Style) -> Iterator[str]:
    """The alignment as an HTML page."""
    kinds = list(enumerate(RESIDUE_CLASSES[alignment.alphabet.name]))
    paint = _painter(alignment.alphabet, lambda kind, run: f'<i class="k{kind}">{run}</i>')
    colours = "".join(f".k{number} {{ background: {kind.page} }}\n" for number, kind in kinds)
    legend = " ".join(f'<i class="k{number}">{kind.name}</i>' for number, kind in kinds)
    title = f"{len(alignment.rows):,} {alignment.alphabet.name} sequences"
    count, consensus = len(alignment.rows), alignment.consensus()
    differing = _differing(alignment, consensus.letters)
    most_letters = _MOST_LETTERS if differing else _MOST_COLOURED_LETTERS
    check_page_size(count, count * alignment.length, most_letters)
    styles = (
        asset("multiple.css")
        + colours
        + (asset("columns.css") if differing or alignment.whole else "")
    )
    method = f", by aligncli's {alignment.method} method" if alignment.method else ""
    confidence = alignment.confidence
    meaning = " Confidence is about the share of its pairs of letters that are rightly aligned."
    yield page_start(f"Alignment of {title}", styles)
    yield (
        f"<p>{alignment.length:,} columns{method}. "
        "Conservation is the share of rows that have a column's commonest letter."
        f"{meaning if confidence else ''}</p>\n"
        f"<p>{legend}</p>\n{notes_on_page(style.notes)}</header>\n"
    )
    agreed = _consensus_line(consensus, count)
    rows: Iterable[str] = map(paint, alignment.rows)
    ruler = _ruler(alignment)
    if differing:
        columns, rare = differing
        yield from _differing_table(alignment, columns, rare, agreed, paint)
        rows = map(_with_painted, alignment.rows, rare, repeat(paint))
        agreed = _with_painted(agreed, columns, None)
    yield "<main><table>\n<thead>\n" + _line("column", ruler)
    yield _bars("conservation", [support / count for support in consensus.support])
    if confidence:
        yield _bars("confidence", [percent / 100 for percent in confidence])
    yield _line("consensus", agreed) + "</thead>\n<tbody>\n"
    for record, row in zip(alignment.records, rows, strict=True):
        yield _line(record.name, row, record.description)
    yield "</tbody>\n</table></main>\n</html>\n"


def _ruler(alignment: MultipleAlignment) -> str:
    numbers = list(map(alignment.column_number, range(alignment.length)))
    if numbers and not alignment.is_contiguous:
        return "".join(f"<u><s>{number}</s></u>" for number in numbers)
    ruler = ""
    for end, number in enumerate(numbers, 1):
        if number % _RULER_STEP == 0 and end >= len(str(number)):
            ruler += str(number).rjust(end - len(ruler))
    return ruler


def _differing(
    alignment: MultipleAlignment, consensus: str
) -> tuple[list[int], list[list[int]]] | None:
    """In a long alignment of close rows: the variable columns, and each row's rare letters."""
    if alignment.length < _LONG_ALIGNMENT:
        return None
    from aligncli.engines.msa.columns import Columns  # which needs NumPy

    columns = Columns(alignment)
    variable = columns.variable()
    if 2 * variable.sum() >= alignment.length:
        return None
    return variable.nonzero()[0].tolist(), columns.rare_letters(variable, consensus)


def _differing_table(
    alignment: MultipleAlignment,
    columns: list[int],
    rare: list[list[int]],
    agreed: str,
    paint: Callable[[str], str],
) -> Iterator[str]:
    """Only the columns that differ, with dots for the commonest letter."""
    yield (
        f"<h2>{len(columns):,} columns have different known letters. A dot is the commonest one, "
        "and a number leads to its column in the whole alignment below.</h2>\n"
    )
    links = (f'<u><a href="#c{each}">{alignment.column_number(each)}</a></u>' for each in columns)
    common = "".join(agreed[each] for each in columns)
    yield f"<section><table>\n<thead>\n{_line('column', ''.join(links))}"
    yield _line("consensus", common) + "</thead>\n<tbody>\n"
    for name, row, own in zip(alignment.names, alignment.rows, map(set, rare), strict=True):
        cells = (
            paint(row[at]) if at in own else "." if row[at].upper() == usual else row[at]
            for at, usual in zip(columns, common.upper(), strict=True)
        )
        yield _line(name, "".join(cells))
    yield "</tbody>\n</table></section>\n"
    yield "<h2>All columns. Only the rarer letters are coloured.</h2>\n"


def _with_painted(row: str, columns: list[int], paint: Callable[[str], str] | None) -> str:
    """A row with these of its letters in colour, or with no `paint` as the targets of links."""
    pieces, done = list[str](), 0
    for at in columns:
        pieces += row[done:at], paint(row[at]) if paint else f'<b id="c{at}">{row[at]}</b>'
        done = at + 1
    return "".join(pieces) + row[done:]


def _line(label: str, markup: str, description: str = "") -> str:
    hint = f' title="{escape(description)}"' if description else ""
    return f'<tr><th scope="row"{hint}><div>{escape(label)}</div></th><td>{markup}</td></tr>\n'


def _bars(label: str, shares: list[float]) -> str:
    skyline = "".join(f"V{100 - round(100 * share)}h1" for share in shares)
    return _line(
        label,
        f'<svg viewBox="0 0 {len(shares)} 100" preserveAspectRatio="none" role="img" '
        f'aria-label="{label}" style="width:{len(shares)}ch">'
        f'<path d="M0 100{skyline}V100z"/></svg>',
    )
