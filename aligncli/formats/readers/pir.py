"""PIR (NBRF): like FASTA, but with a line of description and a closing `*` in each record."""

import io
import re
from collections.abc import Iterator

from aligncli.core.records import Record
from aligncli.formats.readers.adapters import headed_sections, record_of, reporting_faults
from aligncli.formats.readers.chunks import Chunk, Text, in_chunks

_HEADER = re.compile(r"\s*>(P1|F1|D1|DL|DC|RL|RC|N1|N3|XX);")
_ANNOTATION = re.compile(r"[A-Z];(?![A-Z*-]+$)")  # but not letters with a stray semicolon
_LETTERS = re.compile(r"[A-Z*.-]+|[acgtun.-]+|[A-Za-z*.-]{20,}")


def is_pir(start: str) -> bool:
    """Tells PIR from FASTA whose first ID happens to look like PIR's, as `N1;size=5` does."""
    if not _HEADER.match(start):
        return False
    _, *lines = start.partition("\n>")[0].rstrip().split("\n")
    if len(lines) > 1 and any(line.rstrip().endswith("*") for line in lines[1:]):
        return True
    return not lines or not _LETTERS.fullmatch(lines[0].strip())


def parse_pir(text: Text) -> Iterator[Chunk]:
    """Reads the records of a PIR file, a chunk at a time."""
    sections = headed_sections(text, lambda line, _: line.lstrip().startswith(">"))
    return in_chunks(_record(lines, number, text) for number, lines in sections)


def _record(section: list[str], number: int, text: Text) -> Record:
    from Bio import SeqIO

    lines = [line.strip() for line in section]
    lines[2:] = [line for line in lines[2:] if line and not _ANNOTATION.match(line)]
    if len(lines) < 3 or not lines[-1].endswith("*"):
        raise text.error(
            number,
            "this PIR record is cut off; it needs a line of description, then letters and a '*'",
        )
    with reporting_faults(f"{text.name}, line {number}", "PIR"):
        return record_of(SeqIO.read(io.StringIO("\n".join(lines)), "pir"))
