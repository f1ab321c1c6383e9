"""JSON Lines: one object for each result, with the columns as its keys."""

import json
from collections.abc import Mapping, Sequence

from aligncli.core.alignments import Alignment
from aligncli.formats.columns import COLUMNS
from aligncli.formats.writers.base import Writer


def json_text(text: str) -> str:
    """Only printable text stays as it is, so no reader can find a line break in it."""
    return json.dumps(text, ensure_ascii=not text.isprintable())


def json_line(members: Mapping[str, str]) -> str:
    """The values are JSON already, which lets numbers keep all their digits."""
    return "{" + ", ".join(f'"{name}": {value}' for name, value in members.items()) + "}\n"


class JsonlWriter(Writer):
    def body(self, alignments: Sequence[Alignment]) -> str:
        return "".join(
            json_line({name: _value(name, each) for name in self.style.columns})
            for each in alignments
        )


def _value(name: str, alignment: Alignment) -> str:
    value = COLUMNS[name].value(alignment)
    return json_text(value) if isinstance(value, str) else COLUMNS[name].text(alignment)
