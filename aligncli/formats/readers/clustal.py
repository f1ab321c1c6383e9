"""CLUSTAL files as people save them, brought into the form that Biopython insists on."""

import re
from collections.abc import Iterator

from aligncli.formats.readers.adapters import entry_of, parse_alignment, reporting_faults
from aligncli.formats.readers.entries import Entry, Text

CLUSTAL_OPENING = re.compile(
    r"\s*(CLUSTAL[ WX]*$|(?-i:CLUSTAL)\w* |"
    r"(CLUSTAL[WXO]?|MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython)\b.*(align|\d))",
    re.I,
)
_CONSERVATION = re.compile(r"[\s*:.+]*")


def parse_clustal(text: Text) -> Iterator[list[Entry]]:
    """One chunk for each alignment."""
    for number, lines in _alignments(text):
        with reporting_faults(f"{text.name}, line {number}", "CLUSTAL"):
            rows = list(map(entry_of, parse_alignment(_tidy(lines), "clustal")))
        yield rows


def _alignments(text: Text) -> Iterator[tuple[int, list[str]]]:
    """The lines below each header, after its number."""
    numbered = text.numbered_lines()
    start, _ = next(numbered)
    lines: list[str] = []
    for number, line in numbered:
        if lines and _CONSERVATION.fullmatch(lines[-1]) and _is_header(line):
            yield start, lines
            start, lines = number, []
        else:
            lines.append(line)
    yield start, lines


def _is_header(line: str) -> bool:
    """A row named like a program has only its letters, and perhaps their count, after the name."""
    if not CLUSTAL_OPENING.match(line):
        return False
    words = [word for word in line.split()[1:] if not word.isdigit()]
    return len(words) != 1 or words[0] == "W" or words[0].startswith("(")


def _tidy(lines: list[str]) -> Iterator[str]:
    """A block begins where the first ID comes again after a break or a conservation line."""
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
        yield f"{name:{margin}} {''.join(word for word in rest if not word.isdigit())}\n"
