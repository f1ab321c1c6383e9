"""Stockholm alignments, each of which must reach its closing `//`."""

import re
from collections.abc import Iterator

from aligncli.formats.readers.adapters import entry_of, parse_alignment, reporting_faults
from aligncli.formats.readers.entries import Entry, Text, excerpt

STOCKHOLM_OPENING = re.compile(r"\s*# ?STOCKHOLM", re.I)


def parse_stockholm(text: Text) -> Iterator[list[Entry]]:
    """One chunk for each alignment."""
    start = text.first_line
    lines: list[str] = []
    for number, line in text.numbered_lines():
        if STOCKHOLM_OPENING.match(line):
            if lines:
                break
            start, lines = number, ["# STOCKHOLM 1.0\n"]
        elif lines and line.strip() == "//":
            with reporting_faults(f"{text.name}, line {start}", "Stockholm"):
                rows = list(map(entry_of, parse_alignment(lines, "stockholm")))
            yield rows
            lines = []
        elif lines:
            lines.append(line.replace("\t", " "))
        elif text.has_content(line):
            raise text.error(number, f"{excerpt(line)} does not begin a Stockholm alignment")
    if lines:
        raise text.error(start, "this Stockholm alignment is cut off before its closing //")
