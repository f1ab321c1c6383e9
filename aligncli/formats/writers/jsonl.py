"""JSON Lines: one object for each result, with the columns as its keys."""

import json
from collections.abc import Mapping, Sequence

from aligncli.core.alignments import Alignment
from aligncli.formats.columns import COLUMNS
from aligncli.formats.writers.base import Writer


def json_text(text: str) -> str:
    """Text as a JSON string, in which no reader can find a line break."""
    return json.dumps(text, ensure_ascii=not text.isprintable())


def json_line(members: Mapping[str, str]) -> str:
    """One object as a line. The values are JSON already, so numbers keep all their digits."""
    return "{" + ", ".join(f'"{name}": {value}' for name, value in members.items()) + "}\n"


class JsonlWriter(Writer):
    """Writes the chosen columns as JSON Lines."""

    may_show_misses = True

    def body(self, alignments: Sequence[Alignment]) -> str:
        """An object for each result."""
        names = self.style.columns
        columns = [COLUMNS[name].texts(alignments, self.method, json_text) for name in names]
        rows = zip(*columns, strict=True)
        return "".join(json_line(dict(zip(names, row, strict=True))) for row in rows)
