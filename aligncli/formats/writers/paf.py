"""PAF: 0-based, half-open positions on the forward strand, and the CIGAR in the cg tag."""

from collections.abc import Sequence

from aligncli.core.alignments import Alignment
from aligncli.formats.writers.base import Writer
from aligncli.formats.writers.circles import split_at_origin
from aligncli.formats.writers.names import without_spaces
from aligncli.formats.writers.sam import shared_tags

_NO_QUALITY = 255


class PafWriter(Writer):
    """Writes PAF. An occurrence across the origin of a circle has a line on each side."""

    def body(self, alignments: Sequence[Alignment]) -> str:
        """A line for each alignment that is not empty."""
        parts = (part for each in alignments if each.path.length for part in split_at_origin(each))
        return "".join(map(self._line, parts))

    def _line(self, alignment: Alignment) -> str:
        query, target, path = alignment.query, alignment.target, alignment.path
        query_start, query_end = alignment.query_span
        target_start, target_end = alignment.target_span
        merit = self.method.sign * alignment.score
        tags = shared_tags(path.edits, merit, alignment.evalue, alignment.bitscore)
        return (
            f"{without_spaces(query.name)}\t{query.full_length}\t{query_start}\t{query_end}\t"
            f"{alignment.strand}\t{without_spaces(target.name)}\t{target.full_length}\t"
            f"{target_start}\t{target_end}\t{alignment.matches}\t{path.length}\t{_NO_QUALITY}\t"
            f"{tags}\tcg:Z:{path.cigar}\n"
        )
