"""More than the best alignment of a pair: its count, its table, or all its optima."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, Protocol

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.paths import Path
from aligncli.engines.pairwise.aligner import Aligner
from aligncli.engines.pairwise.batches import Batch, Budget
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.engines.pairwise.scored import GENERAL_BUDGET

UNLIMITED = 2**60


class Solver(Protocol):
    """Whatever turns a batch of pairs into results."""

    @property
    def budget(self) -> Budget:
        """How much one batch may hold."""

    def align(self, batch: Batch, monitor: "native.Monitor") -> Iterable[Alignment]:
        """The results of a batch, in the order of its pairs."""


@dataclass(eq=False, repr=False)
class _Listing:
    """The alignments are made only as they are written."""

    found: list[tuple[Alignment, Iterable[Path]]]
    limit: int | None
    neutral_columns: NeutralColumns

    def __iter__(self) -> Iterator[Alignment]:
        for best, paths in self.found:
            for path in islice(paths, min(self.limit or UNLIMITED, UNLIMITED)):
                yield self.neutral_columns.count(replace(best, path=path))


class OptimaSolver(NamedTuple):
    """Gives more of each pair than its best alignment: all optima, their number or the table."""

    aligner: Aligner
    limit: int | None
    shows_table: bool

    budget: Budget = GENERAL_BUDGET._replace(pairs=16)

    def align(self, batch: Batch, monitor: "native.Monitor") -> Iterable[Alignment]:
        """The best alignment of each pair with its count or table, or else all its optima."""
        aligner, request = self.aligner, self.aligner.request
        found, listed = aligner.align(batch, monitor), []
        for best in found:
            if self.shows_table:
                best.table = aligner.table(best, monitor)
            if request.lists_optima or request.counts_optima:
                count, paths = aligner.optima(best, monitor)
                best.count = count if request.counts_optima else None
                listed.append((best, paths))
        if request.lists_optima:
            return _Listing(listed, self.limit, aligner.neutral_columns)
        return found
