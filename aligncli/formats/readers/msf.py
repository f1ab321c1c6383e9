"""GCG's MSF alignments."""

import io
import re
from collections.abc import Container, Iterator

from aligncli.core.records import Record
from aligncli.formats.readers.adapters import reporting_faults
from aligncli.formats.readers.chunks import Chunk, Text, excerpt

_SIZE_LINE = re.compile(r".{0,300}?\bMSF: *(\d{1,18})\s+Type:")
MSF_OPENING = re.compile(rf"!![AN]A_MULTIPLE_ALIGNMENT|PileUp\s*$|{_SIZE_LINE.pattern}")
_NAME = re.compile(r"Name:\s+(\S+)")
# Biopython cannot hold a column of only gaps, so gaps pass through it as letters.
_GAP = "\1"
_HIDE_GAPS = str.maketrans(dict.fromkeys(".~-", _GAP))


def parse_msf(text: Text) -> Iterator[Chunk]:
    """Reads an MSF file, and gives its alignment as one chunk."""
    from Bio import Align

    header, *body = re.split(r"(?m)^[ \t]*//[ \t]*$", "".join(text.lines()), maxsplit=1)
    size = next(filter(None, map(_SIZE_LINE.match, header.split("\n"))), None)
    if not (size and body):
        raise text.error(text.first_line, "this MSF header is cut off before its size or its //")
    names, columns = set(_NAME.findall(header)), int(size[1])
    letters = "".join(_rows(body[0], names, text.first_line + header.count("\n"), text))
    # Biopython needs a first line that names a program, which not every file has.
    opening = f"PileUp\nMSF: {columns} Type: P Check: 0 ..\n"
    with reporting_faults(f"{text.name}, line {text.first_line}", "MSF"):
        parsed = Align.read(io.StringIO(f"{opening}{header}//\n\n{letters}"), "msf").sequences
        if max(map(len, parsed)) != columns:
            raise ValueError(f"the header promises {columns} columns, which the rows do not have")
    rows = [Record(row.id, str(row.seq).replace(_GAP, "-").ljust(columns, "-")) for row in parsed]
    yield Chunk(rows, is_alignment=True)


def _rows(body: str, names: Container[str], first_number: int, text: Text) -> Iterator[str]:
    """The lines without the rulers, which Biopython would give to a row that is named 1."""
    for number, line in enumerate(body.split("\n"), first_number):
        if not all(map(str.isdigit, line.split())):
            name, *words = line.split()
            if name not in names:
                raise text.error(number, f"{excerpt(line)} is no row that the MSF header names")
            yield f"{name} {''.join(words).translate(_HIDE_GAPS)}\n"
