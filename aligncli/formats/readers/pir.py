"""PIR (NBRF): like FASTA, but with a line of description and a closing `*` in each record."""

import io
import re
from collections.abc import Iterator

from aligncli.formats.readers.adapters import entry_of, reporting_faults
from aligncli.formats.readers.entries import Entry, Text, in_chunks

_HEADER = re.compile(r"\s*>(P1|F1|D1|DL|DC|RL|RC|N1|N3|XX);")
_ANNOTATION = re.compile(r"[A-Z];")
_LETTERS = re.compile(r"[A-Z*.-]+|[acgtun.-]+|[A-Za-z*.-]{20,}")


def is_pir(start: str) -> bool:
    """Tells PIR from FASTA whose first ID happens to look like PIR's, as `N1;size=5` does."""
    if not _HEADER.match(start):
        return False
    _, *lines = start.partition("\n>")[0].rstrip().split("\n")
    if len(lines) > 1 and any(line.rstrip().endswith("*") for line in lines[1:]):
        return True
    return not lines or not _LETTERS.fullmatch(lines[0].strip())


def parse_pir(text: Text) -> Iterator[list[Entry]]:
    """The entries, a chunk at a time."""
    return in_chunks(_entry(lines, number, text) for number, lines in _records(text))


def _records(text: Text) -> Iterator[tuple[int, list[str]]]:
    """The lines of each record, after the number of the first."""
    start = text.first_line
    lines: list[str] = []
    for number, line in text.numbered_lines():
        line = line.strip()
        if line.startswith(">") and lines:
            yield start, lines
            start, lines = number, []
        if len(lines) < 2 or (line and not _ANNOTATION.match(line)):
            lines.append(line)
    yield start, lines


def _entry(lines: list[str], number: int, text: Text) -> Entry:
    from Bio import SeqIO

    if len(lines) < 3 or not lines[-1].endswith("*"):
        raise text.error(
            number,
            "this PIR record is cut off; it needs a line of description, then letters and a '*'",
        )
    with reporting_faults(f"{text.name}, line {number}", "PIR"):
        return entry_of(SeqIO.read(io.StringIO("\n".join(lines)), "pir"))
