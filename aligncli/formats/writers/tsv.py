"""Tables of named columns, one result a line: tab-separated, or as JSON Lines."""

from collections.abc import Iterable, Iterator, Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.records import Reference
from aligncli.formats.columns import Column, columns_named
from aligncli.formats.writers.base import Style, Writer, without_tabs
from aligncli.formats.writers.jsonl import json_line, json_text

ESCAPES = str.maketrans({"\t": r"\t", "\n": r"\n", "\r": r"\r", "\\": r"\\"})
QUOTES = {"tsv": None, "jsonl": json_text}  # what each format does to a cell of text


def table_text(chosen: str, style: Style, parts: Iterable[list[list[str]]]) -> Iterator[str]:
    """The lines of some rows at a time, which are given column by column, and already quoted.

    The header waits for the first rows, so a run that fails at once prints nothing.
    """
    names = style.columns
    header = "\t".join(names) + "\n" if chosen == "tsv" and style.header else ""
    for columns in parts:
        if chosen == "tsv":  # the loops run in C, since few cells hold a tab
            safe = (map(without_tabs, own) if "\t" in "".join(own) else own for own in columns)
            yield header + "\n".join([*map("\t".join, zip(*safe, strict=True)), ""])
        else:
            by_name = dict(zip(names, columns, strict=True))
            line = json_line(dict.fromkeys(by_name, "%s"))
            yield "".join(map(line.__mod__, zip(*by_name.values(), strict=True)))
        header = ""
    yield header


class TsvWriter(Writer):
    """Writes the chosen columns as a tab-separated table."""

    may_show_misses = True
    _format = "tsv"

    def text(
        self, batches: Iterable[Sequence[Alignment]], references: Iterable[Reference] = ()
    ) -> Iterator[str]:
        """A row for each result."""
        columns = columns_named(self.style.columns)
        parts = ([self._cells(column, batch) for column in columns] for batch in batches)
        return table_text(self._format, self.style, parts)

    def _cells(self, column: Column, alignments: Sequence[Alignment]) -> list[str]:
        quote = QUOTES[self._format]
        cells = column.texts(alignments, self.method, quote)
        is_text = column.holds_letters and self.method.alphabet.is_text
        return [cell.translate(ESCAPES) for cell in cells] if is_text and not quote else cells


class JsonlWriter(TsvWriter):
    """Writes the chosen columns as JSON Lines."""

    _format = "jsonl"
