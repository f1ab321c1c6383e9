"""Tab-separated columns, one result a line."""

from collections.abc import Iterable, Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.records import Reference
from aligncli.formats.columns import COLUMNS
from aligncli.formats.writers.base import Writer, tsv_lines

ESCAPES = str.maketrans({"\t": r"\t", "\n": r"\n", "\r": r"\r", "\\": r"\\"})


class TsvWriter(Writer):
    """Writes the chosen columns as a tab-separated table."""

    may_show_misses = True

    def header(self, references: Iterable[Reference]) -> str:
        """The names of the columns."""
        return "\t".join(self.style.columns) + "\n"

    def body(self, alignments: Sequence[Alignment]) -> str:
        """A row for each result."""
        return tsv_lines(self._cells(name, alignments) for name in self.style.columns)

    def _cells(self, name: str, alignments: Sequence[Alignment]) -> Sequence[str]:
        cells = COLUMNS[name].texts(alignments, self.method)
        is_text = COLUMNS[name].holds_letters and self.method.alphabet.is_text
        return [cell.translate(ESCAPES) for cell in cells] if is_text else cells
