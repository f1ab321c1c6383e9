"""BED: each result on its target, named after the query, with its score or its distance."""

from collections.abc import Sequence

from aligncli.core.alignments import Alignment
from aligncli.formats.writers.base import Writer, without_spaces

_HIGHEST_SCORE = 1000  # UCSC's tools take only whole numbers from 0 to this


class BedWriter(Writer):
    """Writes BED6. A hit across the origin of a circle has a row on each side."""

    def body(self, alignments: Sequence[Alignment]) -> str:
        """A row for each hit."""
        lines = []
        for hit in alignments:
            query, target = without_spaces(hit.query.name), without_spaces(hit.target.name)
            score = min(max(round(hit.score), 0), _HIGHEST_SCORE)
            for part in hit.split_at_origin():
                start, end = part.span_within_target
                lines.append(f"{target}\t{start}\t{end}\t{query}\t{score}\t{hit.feature_strand}\n")
        return "".join(lines)


class ExonBedWriter(BedWriter):
    """Writes BED12, with a block for each exon. None is thick, as the coding part is not known."""

    def body(self, alignments: Sequence[Alignment]) -> str:
        """A row for each alignment that is not empty."""
        lines = []
        for each in alignments:
            (start, end), exons = each.target_span, each.exons
            if start < end:
                sizes = ",".join(str(high - low) for low, high in exons)
                offsets = ",".join(str(low - start) for low, _ in exons)
                six = super().body([each]).removesuffix("\n")
                lines.append(f"{six}\t{start}\t{start}\t0\t{len(exons)}\t{sizes}\t{offsets}\n")
        return "".join(lines)
