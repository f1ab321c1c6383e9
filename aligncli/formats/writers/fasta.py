"""Aligned FASTA: one record a row, with its gaps."""

from collections.abc import Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.records import Record
from aligncli.core.views import one_based
from aligncli.formats.writers.base import Writer


def fasta_record(title: str, row: str, width: int) -> str:
    """One record, wrapped at `width` letters."""
    lines = (row[start : start + width] + "\n" for start in range(0, len(row), width))
    return f">{title}\n{''.join(lines)}"


class FastaWriter(Writer):
    """Writes each pair as aligned FASTA."""

    def body(self, alignments: Sequence[Alignment]) -> str:
        """Two records for each alignment: the query, then the target."""
        return "".join(
            self._record(each.query, each.query_row, each.query_span)
            + self._record(each.target, each.target_row, each.target_span)
            for each in alignments
        )

    def _record(self, record: Record, row: str, span: tuple[int, int]) -> str:
        words = [record.name]
        if span != (0, record.full_length) or record.view.strand == "-":
            words.append("{}-{}({})".format(*one_based(span), record.view.strand))
        if record.description:
            words.append(record.description)
        return fasta_record(" ".join(words), row, self.style.width)
