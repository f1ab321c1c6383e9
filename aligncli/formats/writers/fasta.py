"""Aligned FASTA: one record a row, with its gaps."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import reverse_complement
from aligncli.core.records import Record
from aligncli.core.views import Span, one_based
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import Writer, without_spaces

_NOT_IN_NEWICK = re.compile(r"[\s():;,\[\]']")


def fasta_record(title: str, row: str, width: int) -> str:
    """One record, wrapped at `width` letters."""
    lines = [row[start : start + width] for start in range(0, len(row), width)]
    return "\n".join([f">{title}", *lines, ""])


class FastaWriter(Writer):
    """Writes each pair as aligned FASTA: the query, then the target."""

    def _lines(self, pair: Alignment) -> Iterator[str]:
        yield self._record(pair.query, pair.query_row, pair.query_span)
        yield self._record(pair.target, pair.target_row, pair.target_span)

    def _record(self, record: Record, row: str, span: tuple[int, int]) -> str:
        words = [record.name]
        if span != (0, record.full_length) or record.view.strand == "-":
            words.append("{}-{}({})".format(*one_based(span), record.view.strand))
        if record.description:
            words.append(record.description)
        return fasta_record(" ".join(words), row, self.style.width)


class RangeNames:
    """Names parts of sequences, such as chr1/200-101, so that tree programs keep them apart."""

    def __init__(self) -> None:
        self._uses = Counter[str]()

    def of(self, sequence: str, span: Span, is_minus: bool) -> str:
        """A name that has not been given before."""
        first, last = one_based(span)[:: -1 if is_minus else 1]
        name = f"{_NOT_IN_NEWICK.sub('_', sequence)}/{first}-{last}"
        self._uses[name] += 1
        return name if self._uses[name] == 1 else f"{self._uses[name]}|{name}"


class HitRecords:
    """Writes the target's letters of hits."""

    def __init__(self, method: MethodDescription, width: int) -> None:
        self._has_strands, self._width = method.alphabet.has_strands, width
        self._names = RangeNames()

    def text(self, hits: Sequence[Alignment]) -> str:
        """A record for each hit: in the query's direction, as DNA if translated, and spliced."""
        return "".join(
            self._record(hit) for hit in hits if hit.path.target_start < hit.path.target_end
        )

    def _record(self, hit: Alignment) -> str:
        target, span = hit.target, hit.target_span
        letters = target.letters[hit.path.target_start : hit.path.target_end]
        if hit.transcript_strand:
            letters, exons = hit.target_row.replace("-", ""), hit.exons
            span = exons[0][0], exons[-1][1]
        letters = target.as_given.letters if hit.target_frame else letters
        is_minus = bool(hit.target_frame or self._has_strands) and hit.strand == "-"
        letters = reverse_complement(letters) if is_minus else letters
        name = self._names.of(target.name, span, is_minus)
        return fasta_record(f"{name} {without_spaces(hit.query.name)}", letters, self._width)
