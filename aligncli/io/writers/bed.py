"""BED6: each occurrence on its target, named after the pattern, with its distance as the score."""

from collections.abc import Sequence

from aligncli.alignment import Alignment
from aligncli.io.writers.base import Writer


class BedWriter(Writer):
    def body(self, alignments: Sequence[Alignment]) -> str:
        rows = (
            (each.target.name, *each.target_span, each.query.name, each.score, each.strand)
            for each in alignments
        )
        return "".join("\t".join(map(str, row)) + "\n" for row in rows)
