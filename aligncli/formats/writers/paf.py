"""PAF: 0-based, half-open positions on the forward strand, and the CIGAR in the cg tag."""

from collections.abc import Sequence

from aligncli.core.alignments import Alignment
from aligncli.formats.writers.base import Writer
from aligncli.formats.writers.circles import split_at_origin
from aligncli.formats.writers.names import without_spaces
from aligncli.formats.writers.sam import score_tags

_NO_QUALITY = 255


class PafWriter(Writer):
    """An occurrence across the origin of a circle has a line on each side."""

    def body(self, alignments: Sequence[Alignment]) -> str:
        parts = (part for each in alignments if each.path.length for part in split_at_origin(each))
        return "".join(map(self._line, parts))

    def _line(self, alignment: Alignment) -> str:
        query, target, path = alignment.query, alignment.target, alignment.path
        fields = (
            *(
                without_spaces(query.name),
                query.full_length,
                *alignment.query_span,
                alignment.strand,
            ),
            *(without_spaces(target.name), target.full_length, *alignment.target_span),
            *(alignment.matches, path.length, _NO_QUALITY, f"NM:i:{path.edits}"),
            *(score_tags(alignment, self.method), f"cg:Z:{path.cigar}"),
        )
        return "\t".join(map(str, fields)) + "\n"
