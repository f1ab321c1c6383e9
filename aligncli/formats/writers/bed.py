"""BED: each result on its target, named after the query, with its score or its distance."""

from collections.abc import Iterator

from aligncli.core.alignments import Alignment
from aligncli.formats.writers.base import Writer, without_spaces

_HIGHEST_SCORE = 1000  # UCSC's tools take only whole numbers from 0 to this


class BedWriter(Writer):
    """Writes BED6, or for spliced alignments BED12, with a block for each exon."""

    def _lines(self, hit: Alignment) -> Iterator[str]:
        """A hit across the origin of a circle has a row on each side."""
        query, target = without_spaces(hit.query.name), without_spaces(hit.target.name)
        facts = f"{query}\t{min(max(round(hit.score), 0), _HIGHEST_SCORE)}\t{hit.feature_strand}"
        for part in hit.split_at_origin():
            start, end = part.span_within_target
            if not self.method.is_spliced:
                yield f"{target}\t{start}\t{end}\t{facts}\n"
            elif exons := hit.exons:  # thick is what codes, which only a protein tells
                start, end = exons[0][0], exons[-1][1]
                sizes = ",".join(str(high - low) for low, high in exons)
                offsets = ",".join(str(low - start) for low, _ in exons)
                thick_end = end if hit.target_frame else start
                blocks = f"{start}\t{thick_end}\t0\t{len(exons)}\t{sizes}\t{offsets}"
                yield f"{target}\t{start}\t{end}\t{facts}\t{blocks}\n"
