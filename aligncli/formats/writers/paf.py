"""PAF: 0-based, half-open positions on the forward strand, and the CIGAR in the cg tag."""

from collections.abc import Iterator

from aligncli.core.alignments import Alignment
from aligncli.formats.writers.base import Writer, without_spaces
from aligncli.formats.writers.sam import relative_strand_tag, shared_tags

_NO_QUALITY = 255


class PafWriter(Writer):
    """Writes PAF. A hit across the origin of a circle has a line on each side."""

    may_show_misses = True

    def _lines(self, alignment: Alignment) -> Iterator[str]:
        is_shown = alignment.path.length or alignment.is_miss
        return map(self._line, alignment.split_at_origin() if is_shown else ())

    def _line(self, alignment: Alignment) -> str:
        query, target, path = alignment.query, alignment.target, alignment.path
        if alignment.is_miss:  # as minimap2 has it
            return (
                f"{without_spaces(query.name)}\t{query.full_length}\t0\t0\t*\t*" + "\t0" * 6 + "\n"
            )
        # A CIGAR of residues would not fit positions in DNA. The counts are in bases.
        step = max(query.view.step, target.view.step)
        cigar = f"\tcg:Z:{path.cigar}" if step == 1 else ""
        query_start, query_end = alignment.query_span
        target_start, target_end = alignment.span_within_target
        merit = self.method.sign * alignment.score
        tags = shared_tags(path.edits, merit, alignment.evalue, alignment.bitscore)
        return (
            f"{without_spaces(query.name)}\t{query.full_length}\t{query_start}\t{query_end}\t"
            f"{alignment.strand}\t{without_spaces(target.name)}\t{target.full_length}\t"
            f"{target_start}\t{target_end}\t{step * alignment.matches}\t{step * path.length}\t"
            f"{_NO_QUALITY}\t{tags}{relative_strand_tag(alignment)}{cigar}\n"
        )
