"""PAF: 0-based, half-open positions on the forward strand, and the CIGAR in the cg tag."""

from collections.abc import Sequence

from aligncli.alignment import Alignment
from aligncli.io.writers.base import Writer
from aligncli.io.writers.sam import score_tags

_NO_QUALITY = 255


class PafWriter(Writer):
    def body(self, alignments: Sequence[Alignment]) -> str:
        return "".join(self._line(each) for each in alignments if each.path.length)

    def _line(self, alignment: Alignment) -> str:
        query, target, path = alignment.query, alignment.target, alignment.path
        fields = (
            *(query.name, query.full_length, *alignment.query_span, alignment.strand),
            *(target.name, target.full_length, *alignment.target_span),
            *(path.matches, path.length, _NO_QUALITY, f"NM:i:{path.edits}"),
            *(score_tags(alignment, self.method), f"cg:Z:{path.cigar}"),
        )
        return "\t".join(map(str, fields)) + "\n"
