"""BLAST's twelve tabular columns (-outfmt 6)."""

from collections.abc import Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.views import one_based
from aligncli.formats.columns import COLUMNS
from aligncli.formats.writers.base import Writer, by_query
from aligncli.formats.writers.names import without_spaces


class Blast6Writer(Writer):
    def body(self, alignments: Sequence[Alignment]) -> str:
        lines: list[str] = []
        for _, hits in by_query(alignments):
            # Parsers expect the hits on one target to stand together, as BLAST prints them.
            by_target: dict[str, list[str]] = {}
            for hit in hits:
                by_target.setdefault(hit.target.name, []).append(_line(hit))
            lines += map("".join, by_target.values())
        return "".join(lines)


def _line(hit: Alignment) -> str:
    on_target = one_based(hit.target_span)
    fields = (
        *(without_spaces(hit.query.name), without_spaces(hit.target.name), f"{hit.identity:.3f}"),
        *(hit.path.length, hit.mismatches, hit.path.gap_opens),
        *one_based(hit.query_span),
        *(reversed(on_target) if hit.strand == "-" else on_target),
        *(COLUMNS[name].text(hit) for name in ("evalue", "bitscore")),
    )
    return "\t".join(map(str, fields)) + "\n"
