"""Stockholm alignments, each of which must reach its closing `//`."""

import re
from collections import defaultdict
from collections.abc import Iterator

from aligncli.core.markup import Markup, Remark
from aligncli.formats.readers.adapters import (
    closed_sections,
    parse_alignment,
    record_of,
    reporting_faults,
)
from aligncli.formats.readers.chunks import Chunk, Text

STOCKHOLM_OPENING = re.compile(r"\s*# ?STOCKHOLM", re.I)
_MARKUP = re.compile(r"\s*#=G(?:([FC])|([SR])\s+(\S+))\s+(\S+)(.*)")


def parse_stockholm(text: Text) -> Iterator[Chunk]:
    """Reads a Stockholm file, and gives one chunk for each alignment."""
    for number, (_, *lines) in closed_sections(text, STOCKHOLM_OPENING, "Stockholm alignment"):
        with reporting_faults(f"{text.name}, line {number}", "Stockholm"):
            rows = list(map(record_of, parse_alignment(_tidy(lines), "stockholm")))
        markup = _markup(lines, len(rows[0].letters))
        name = next((each.text for each in markup.texts if each[:2] == ("", "ID")), "")
        yield Chunk(rows, "_".join(name.split()), markup=markup, is_alignment=True)


def _markup(lines: list[str], columns: int) -> Markup:
    """Biopython's parser keeps only some of it."""
    texts, tracks = [], defaultdict[tuple[str, str], str](str)
    for found in filter(None, map(_MARKUP.match, lines)):
        of_all, of_row, row, tag, words = found.groups("")
        kind = of_all or of_row
        if kind in "CR":
            tracks[row, tag] += "".join(words.split())
        elif (kind, tag) != ("S", "DE"):  # which is the description of its record
            texts.append(Remark(row, tag, words.strip()))
    whole = [Remark(*key, marks) for key, marks in tracks.items() if len(marks) == columns]
    return Markup(texts, whole)


def _tidy(lines: list[str]) -> Iterator[str]:
    """The rows and their descriptions. Biopython refuses other markup that HMMER reads."""
    yield "# STOCKHOLM 1.0\n"
    block: set[str] = set()
    for line in lines:
        name, *words = line.split() or [""]
        if not name:
            block.clear()
        elif name == "#=GS" and len(words) > 2 and words[1] == "DE":
            yield line.replace("\t", " ")
        elif not name.startswith("#"):
            if len(block) == 1 and name in block:  # Biopython would join the two rows
                raise ValueError(f"the ID {name} is repeated")
            block.add(name)
            yield f"{name} {''.join(words).replace('_', '-')}\n"
