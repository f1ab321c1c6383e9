"""A table of assays as a spreadsheet saves it: a name, two primers and any probe."""

import csv
import re
from collections.abc import Iterator, Sequence

from aligncli.core.amplicons import Assay
from aligncli.core.errors import DataError, note
from aligncli.core.primers import checked_oligo
from aligncli.formats.readers.chunks import excerpt
from aligncli.formats.readers.streams import display_name, read_lines

# The words by which a header names each field of `Assay`.
_HEADINGS = (
    {"name", "assay", "id", "pair", "set", "gene", "target", "locus", "marker"},
    {"forward", "fwd", "fw", "for", "f", "left", "sense"},
    {"reverse", "rev", "rv", "r", "right", "antisense"},
    {"probe"},
)
_OF_SOMETHING_ELSE = {"name", "id", "tm", "length", "gc", "start", "end", "position", "dye"}
_LAYOUT = "each line has a name, a forward primer, a reverse primer and any probe"
_COMMENT = re.compile(r"#(?!\d)")  # an assay may be called #1
_PRIMER = re.compile("[ACGTURYSWKMBDHVNI]{10,}", re.IGNORECASE)


def read_assays(path: str) -> list[Assay]:
    """The columns may be in another order, or among others, if a header names them."""
    file, assays = display_name(path), dict[str, Assay]()
    order: Sequence[int | None] | None = None
    for number, cells in _rows(path):
        place = f"{file}, line {number}"
        is_title = order is None and not any(cells[1:]) and len(cells) > 1
        if is_title or (order is None and (order := _columns_named(cells))):
            continue
        if _COMMENT.match(cells[0]):
            if sum(map(bool, map(_PRIMER.fullmatch, cells))) > 1:
                note(f"{place}: it starts with #, so this assay is left out")
            continue
        order = order or range(len(_HEADINGS))
        name, forward, reverse, probe = (
            cells[at] if at is not None and at < len(cells) else "" for at in order
        )
        if not (name and forward and reverse):
            raise DataError(f"{place}: {excerpt(' '.join(cells))} is no assay; {_LAYOUT}")
        if name in assays:
            raise DataError(f"{place}: the name {name} is repeated; give each assay its own")
        assays[name] = checked_assay(Assay(name, forward, reverse, probe), f"{place}, ")
    if not assays:
        raise DataError(f"{file}: there are no assays in it; {_LAYOUT}")
    return list(assays.values())


def checked_assay(typed: Assay, place: str = "") -> Assay:
    """The same with only the bases of each oligo. Raises DataError, which begins with `place`."""
    has_probe = typed.probe.upper() not in ("", "-", "NA", "N/A", "NONE")
    return Assay(
        typed.name,
        checked_oligo(typed.forward, f"{place}the forward primer"),
        checked_oligo(typed.reverse, f"{place}the reverse primer"),
        checked_oligo(typed.probe, f"{place}the probe") if has_probe else "",
    )


def _rows(path: str) -> Iterator[tuple[int, list[str]]]:
    """The lines that have any cell, with their numbers."""
    lines = list(read_lines(path))
    filled = [line for line in lines if line.strip()]
    if filled and filled[0].startswith(">"):
        raise DataError(f"{display_name(path)}: this is FASTA, not a table; {_LAYOUT}")
    mark = max("\t;, ", key=lambda mark: sum(_divides(mark, line) for line in filled))
    spaced = lines if mark != " " else (" ".join(line.split()) for line in lines)
    reader = csv.reader((f"{line}\n" for line in spaced), delimiter=mark, skipinitialspace=True)
    try:
        for row in reader:
            cells = [" ".join(cell.split()) for cell in row]
            if any(cells) and not cells[0].startswith("sep="):
                yield reader.line_num, cells
    except csv.Error as error:
        raise DataError(f"{display_name(path)}, line {reader.line_num}: {error}") from error


def _divides(mark: str, line: str) -> bool:
    """Whether the mark cuts a line into enough cells. Any other mark overrules a space."""
    return line.count(mark) > 1 and (mark != " " or not re.search("[\t;,]", line))


def _columns_named(cells: Sequence[str]) -> list[int | None] | None:
    """Where a header puts each field, if the row is one."""
    words = [
        set(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", each).lower()))
        for each in cells
    ]
    oligos = [
        next(
            (at for at, own in enumerate(words) if own & named and not own & _OF_SOMETHING_ELSE),
            None,
        )
        for named in _HEADINGS[1:]
    ]
    if None in oligos[:2]:
        return None
    others = [at for at in range(len(cells)) if at not in oligos]
    plain = [at for at in others if not any(words[at] & named for named in _HEADINGS[1:])]
    names = [at for at in plain if words[at] & _HEADINGS[0]]
    return [next(iter(names + others), None), *oligos]
