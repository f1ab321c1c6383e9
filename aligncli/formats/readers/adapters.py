"""Feeds Biopython's parsers safely, with the lines of one record or alignment at a time."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from aligncli.core.errors import DataError
from aligncli.core.records import Record
from aligncli.formats.readers.chunks import Text, excerpt

Section = tuple[int, list[str]]  # the number of its first line, and its lines


def headed_sections(text: Text, is_header: Callable[[str, str], object]) -> Iterator[Section]:
    """The sections that run from one header to the next. `is_header` also gets the line above."""
    start = text.first_line
    lines: list[str] = []
    for number, line in text.numbered_lines():
        if lines and is_header(line, lines[-1]):
            yield start, lines
            start, lines = number, []
        lines.append(line)
    yield start, lines


def closed_sections(text: Text, opening: re.Pattern[str], noun: str) -> Iterator[Section]:
    """The sections that must end with `//`, without that line."""
    start = text.first_line
    lines: list[str] = []
    for number, line in text.numbered_lines():
        if opening.match(line):
            if lines:
                break
            start, lines = number, [line]
        elif lines and line.strip() == "//":
            yield start, lines
            text.meter.release()
            lines = []
        elif lines:
            lines.append(line)
        elif text.has_content(number, line):
            raise text.error(number, f"{excerpt(line)} does not begin a {noun}")
    if lines:
        raise text.error(start, f"this {noun} is cut off before its closing //")


def unreadable(place: str, format_name: str, error: Exception) -> DataError:
    """Puts a parser's complaint in words for the user."""
    # A failed assertion or look-up says nothing that helps.
    is_worded = isinstance(error, ValueError) or type(error).__module__.startswith("Bio.")
    cause = " ".join(str(error).split())[:200] if is_worded else ""
    return DataError(
        f"{place}: cannot read this as {format_name}: {cause or 'it is cut off or damaged'}"
    )


@contextmanager
def reporting_faults(place: str, format_name: str) -> Iterator[None]:
    """Turns whatever a parser raises on a damaged file into an error that names the place."""
    try:
        yield
    except (DataError, MemoryError, ImportError):
        raise
    except Exception as error:
        raise unreadable(place, format_name, error) from error


def record_of(parsed: Any) -> Record:
    """Our record for one of Biopython's."""
    description = "" if parsed.description == parsed.id else parsed.description
    return Record(f"{parsed.id} {description}".replace("\n", " "), str(parsed.seq))


def parse_alignment(lines: Iterable[str], biopython_format: str) -> list[Any]:
    """The Biopython records of the one alignment in these lines."""
    from Bio import AlignIO

    return list(AlignIO.read(io.StringIO("".join(lines)), biopython_format))
