"""BLAST's twelve tabular columns (-outfmt 6)."""

from collections.abc import Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.views import one_based
from aligncli.formats.columns import COLUMNS, NO_VALUE
from aligncli.formats.writers.base import Writer, by_query, without_spaces
from aligncli.scoring.numbers import rounded_share


class Blast6Writer(Writer):
    """Writes hits as BLAST's table."""

    may_show_misses = True

    def body(self, alignments: Sequence[Alignment]) -> str:
        """A row for each hit, grouped by query and then by target."""
        lines: list[str] = []
        for _, hits in by_query(alignments):
            # Parsers expect the hits on one target to stand together, as BLAST prints them.
            by_target: dict[str, list[str]] = {}
            statistics = [COLUMNS[name].texts(hits, self.method) for name in ("evalue", "bitscore")]
            for hit, evalue, bitscore in zip(hits, *statistics, strict=True):
                by_target.setdefault(hit.target.name, []).append(_line(hit, evalue, bitscore))
            lines += map("".join, by_target.values())
        return "".join(lines)


def _line(hit: Alignment, evalue: str, bitscore: str) -> str:
    if hit.is_miss:
        return "\t".join([without_spaces(hit.query.name), *NO_VALUE * 11]) + "\n"
    query_start, query_end = one_based(hit.query_span)
    target_start, target_end = one_based(hit.target_span)
    # On the minus strand, BLAST swaps the ends of a translated query, and otherwise the target's.
    if hit.query_frame < 0:
        query_start, query_end = query_end, query_start
    if hit.target_frame < 0 or (hit.strand == "-" and not hit.query_frame):
        target_start, target_end = target_end, target_start
    # BLAST only asks whether two letters are the same, so N against a base is a mismatch.
    path = hit.path
    identity = rounded_share(100 * path.matches / path.length, 3)
    return (
        f"{without_spaces(hit.query.name)}\t{without_spaces(hit.target.name)}\t"
        f"{identity:.3f}\t{path.length}\t{path.mismatches}\t{path.gap_opens}\t"
        f"{query_start}\t{query_end}\t{target_start}\t{target_end}\t{evalue}\t{bitscore}\n"
    )
