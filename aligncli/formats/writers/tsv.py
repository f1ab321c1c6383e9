"""Tab-separated columns, one result a line."""

from collections.abc import Iterable, Sequence
from typing import Any

from aligncli.core.alignments import Alignment
from aligncli.core.records import Reference
from aligncli.formats.columns import COLUMNS
from aligncli.formats.writers.base import Writer
from aligncli.formats.writers.names import without_tabs
from aligncli.scoring.numbers import format_number

ESCAPES = str.maketrans({"\t": r"\t", "\n": r"\n", "\r": r"\r", "\\": r"\\"})
_SEQUENCE_COLUMNS = {"qaln", "taln", "lcs"}


class TsvWriter(Writer):
    def header(self, references: Iterable[Reference]) -> str:
        return "\t".join(self.style.columns) + "\n"

    def body(self, alignments: Sequence[Alignment]) -> str:
        if not alignments:
            return ""
        # Column by column, so that the loops run in C.
        columns = [self._cells(name, alignments) for name in self.style.columns]
        return "\n".join(map("\t".join, zip(*columns, strict=True))) + "\n"

    def _cells(self, name: str, alignments: Sequence[Alignment]) -> Iterable[str]:
        values: list[Any] = list(map(COLUMNS[name].value, alignments))
        if name in _SEQUENCE_COLUMNS and self.method.alphabet.is_text:
            return (value.translate(ESCAPES) for value in values)
        if isinstance(values[0], str):
            return map(without_tabs, values) if "\t" in "".join(values) else values
        if spell := COLUMNS[name].spell:
            return map(spell, values)
        return map(format_number if float in set(map(type, values)) else str, values)
