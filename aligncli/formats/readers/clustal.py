"""CLUSTAL files as people save them, brought into the form that Biopython insists on."""

import re
from collections.abc import Iterator

from aligncli.core.records import Record
from aligncli.formats.readers.adapters import headed_sections, parse_alignment, reporting_faults
from aligncli.formats.readers.chunks import Chunk, Text

CLUSTAL_OPENING = re.compile(
    r"\s*(CLUSTAL[ WX]*$|(?-i:CLUSTAL)\w* |"
    r"(CLUSTAL[WXO]?|MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython)\b.*(align|\d))",
    re.I,
)
_CONSERVATION = re.compile(r"[\s*:.+]*")
_ROW_MARK = "_"  # before each ID, since Biopython takes one such as MUSCLE for a header


def parse_clustal(text: Text) -> Iterator[Chunk]:
    """Reads a CLUSTAL file, and gives one chunk for each alignment."""
    for number, (_, *lines) in headed_sections(text, _is_header):
        with reporting_faults(f"{text.name}, line {number}", "CLUSTAL"):
            if all(map(_CONSERVATION.fullmatch, lines)):  # Biopython would wait for a row for ever
                raise ValueError("it has no rows")
            records = parse_alignment(_tidy(lines), "clustal")
        rows = [Record(row.id.removeprefix(_ROW_MARK), str(row.seq)) for row in records]
        yield Chunk(rows, is_alignment=True)


def _is_header(line: str, above: str) -> bool:
    """Whether a line begins another alignment.

    A row named like a program has only its letters, and perhaps their count, after the name.
    """
    if not (_CONSERVATION.fullmatch(above) and CLUSTAL_OPENING.match(line)):
        return False
    words = [word for word in line.split()[1:] if not word.isdigit()]
    return len(words) != 1 or words[0] == "W" or words[0].startswith("(")


def _tidy(lines: list[str]) -> Iterator[str]:
    """The lines as Biopython wants them.

    A block begins where the first ID comes again after a break or a conservation line.
    """
    first_name, after_break = None, True
    margin = max((len(line.split()[0]) for line in lines if line.strip()), default=0)
    yield "CLUSTAL\n"
    for line in lines:
        if _CONSERVATION.fullmatch(line):
            after_break = True
            continue
        name, *rest = line.split()
        first_name = first_name or name
        if after_break and name == first_name:
            yield "\n"
        after_break = False
        yield f"{_ROW_MARK}{name:{margin}} {''.join(word for word in rest if not word.isdigit())}\n"
