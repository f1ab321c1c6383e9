"""Alignment files as people save them, brought into the form that Biopython's parsers insist on."""

import re
from collections.abc import Iterable, Iterator

CLUSTAL_HEADER = re.compile(r"(CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign)\b.*(align|\d)", re.I)
STOCKHOLM_HEADER = re.compile(r"# STOCKHOLM", re.I)
_CONSERVATION = re.compile(r"[\s*:.+]*")


def tidy_alignment(lines: Iterable[str], file_format: str) -> Iterator[str]:
    if file_format == "clustal":
        return _clustal(list(lines))
    lines = (line.replace("\t", " ") for line in lines if line.strip())
    return ("# STOCKHOLM 1.0\n" if STOCKHOLM_HEADER.match(line) else line for line in lines)


def _clustal(lines: list[str]) -> Iterator[str]:
    """A block begins where the first ID comes again after a break or a conservation line."""
    first_name, after_break = None, True
    margin = max(len(line.split()[0]) for line in lines if line.strip())
    for number, line in enumerate(lines):
        if _CONSERVATION.fullmatch(line):
            after_break = True
            continue
        name, *rest = line.split()
        if number == 0 or (after_break and _is_header(line, rest)):
            yield from ("\n", "CLUSTAL\n") if first_name else ["CLUSTAL\n"]
            first_name = None
            continue
        first_name = first_name or name
        if after_break and name == first_name:
            yield "\n"
        after_break = False
        yield f"{name:{margin}} {''.join(word for word in rest if not word.isdigit())}\n"


def _is_header(line: str, rest: list[str]) -> bool:
    """A row named like a program has only its letters, and perhaps their count, after the name."""
    return bool(CLUSTAL_HEADER.match(line)) and sum(not word.isdigit() for word in rest) > 1
