"""PHYLIP alignments. A file does not say which dialect it is in, so its stated size decides."""

import re
from collections.abc import Iterator

from aligncli.core.records import Record
from aligncli.formats.readers.adapters import headed_sections, parse_alignment
from aligncli.formats.readers.chunks import Chunk, Text

PHYLIP_OPENING = re.compile(r"\s*(\d{1,18})\s+(\d{1,18})(\s+[IS])?\s*$", re.I | re.A)
_STRICT, _RELAXED = "phylip", "phylip-relaxed"
_STRICT_NAME_WIDTH = 10


def parse_phylip(text: Text) -> Iterator[Chunk]:
    """Reads a PHYLIP file, and gives one chunk for each alignment."""
    for number, section in headed_sections(text, lambda line, _: PHYLIP_OPENING.match(line)):
        lines = [line.replace("\t", " ") for line in section[1:] if line.strip()]
        yield Chunk(_alignment(section[0], lines, number, text), is_alignment=True)


def _alignment(header: str, lines: list[str], number: int, text: Text) -> list[Record]:
    count, columns = map(int, header.split()[:2])
    stated_order = "".join(header.upper().split()[2:])
    for dialect in (_RELAXED, _STRICT):
        sequential = _rows(_unwrapped(lines, columns, dialect), count, columns, dialect)
        if sequential and (len(lines) == count or stated_order == "S"):
            return sequential
        interleaved = _rows(lines, count, columns, dialect)
        if sequential and interleaved and sequential != interleaved and not stated_order:
            raise text.error(
                number,
                "this PHYLIP alignment can be read as interleaved or as sequential; "
                "add I or S to this line",
            )
        if rows := interleaved or sequential:
            return rows
    raise text.error(
        number,
        f"this PHYLIP header promises {count:,} rows of {columns:,} columns, which the lines below "
        "do not make; they are cut off or damaged, or use '.' for letters",
    )


def _unwrapped(lines: list[str], columns: int, dialect: str) -> list[str]:
    """One line for each row, supposing that each is finished before the next begins."""
    rows: list[list[str]] = []
    missing = 0
    for line in map(str.rstrip, lines):
        if missing > 0:
            rows[-1] += line.split()
            missing -= len("".join(line.split()))
        else:
            rows.append([line.ljust(_STRICT_NAME_WIDTH)])
            words = line[_STRICT_NAME_WIDTH:].split() if dialect == _STRICT else line.split()[1:]
            missing = columns - sum(map(len, words))
    return [" ".join(row) + "\n" for row in rows]


def _rows(lines: list[str], count: int, columns: int, dialect: str) -> list[Record]:
    """The interleaved rows, or none if they do not have the stated size."""
    if not 0 < count <= len(lines):
        return []
    widths = [len("".join(line.split())) for line in lines]
    later_blocks = (widths[start : start + count] for start in range(count, len(lines), count))
    if any(len(set(block)) > 1 for block in later_blocks):
        return []  # the rows of a block cover the same columns
    try:
        records = parse_alignment([f"{count} {columns}\n", *lines], dialect)
    except ValueError:
        return []
    rows = [Record("_".join(record.id.split()), str(record.seq)) for record in records]
    # A digit among the letters is part of a name that a wrong guess has cut in two.
    fits = all(len(row.letters) == columns and not re.search(r"\d", row.letters) for row in rows)
    return rows if fits else []
