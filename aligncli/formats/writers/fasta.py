"""Aligned FASTA: one record a row, with its gaps."""

from collections.abc import Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import reverse_complement
from aligncli.core.records import Record
from aligncli.core.views import one_based
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import Writer, without_spaces


def fasta_record(title: str, row: str, width: int) -> str:
    """One record, wrapped at `width` letters."""
    lines = [row[start : start + width] for start in range(0, len(row), width)]
    return "\n".join([f">{title}", *lines, ""])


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


def hit_records(hits: Sequence[Alignment], method: MethodDescription, width: int) -> str:
    """The target's letters of each hit, read in the query's direction, and as DNA if translated."""
    records = []
    for hit in hits:
        target, path = hit.target, hit.path
        if hit.is_miss or path.target_start == path.target_end:
            continue
        is_translated = bool(hit.target_frame)
        letters = target.letters[path.target_start : path.target_end]
        letters = target.as_given.letters if is_translated else letters
        name = "{}:{}-{}".format(without_spaces(target.name), *one_based(hit.target_span))
        if is_translated or method.alphabet.has_strands:
            letters = reverse_complement(letters) if hit.strand == "-" else letters
            name += f"({hit.strand})"
        records.append(fasta_record(f"{name} {without_spaces(hit.query.name)}", letters, width))
    return "".join(records)
