"""BLAST's table (-outfmt 6)."""

from collections.abc import Iterable, Iterator, Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.records import Reference
from aligncli.formats.writers.base import BLAST_STANDARD, by_query
from aligncli.formats.writers.tsv import TsvWriter

_ONE_WORD = {"query": "qseqid", "target": "sseqid"}


class Blast6Writer(TsvWriter):
    """Writes hits as BLAST does: with no header, and grouped by query and then by target."""

    own_columns = BLAST_STANDARD

    def text(
        self, batches: Iterable[Sequence[Alignment]], references: Iterable[Reference] = ()
    ) -> Iterator[str]:
        """A row for each hit."""
        self.style.header = False
        self.style.columns = [_ONE_WORD.get(name, name) for name in self.style.columns]
        return super().text(map(_by_target, batches))


def _by_target(alignments: Sequence[Alignment]) -> list[Alignment]:
    """Parsers expect the hits on one target to stand together."""
    ordered: list[Alignment] = []
    for _, hits in by_query(alignments):
        by_target: dict[str, list[Alignment]] = {}
        for hit in hits:
            by_target.setdefault(hit.target.name, []).append(hit)
        ordered += (hit for own in by_target.values() for hit in own)
    return ordered
