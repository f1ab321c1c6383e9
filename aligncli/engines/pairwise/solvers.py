"""More than the best alignment of a pair: its count, its table, or all its optima."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, Protocol

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.engines.pairwise.aligner import Aligner
from aligncli.engines.pairwise.batches import Batch, Budget, side_by_side
from aligncli.engines.pairwise.general import GeneralKernel
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.engines.pairwise.optima import Optima, Traced
from aligncli.engines.pairwise.scored import GENERAL_BUDGET, ScoredAligner
from aligncli.engines.pairwise.strands import reversed_pairs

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

    found: list[tuple[Alignment, Traced]]
    limit: int | None
    neutral_columns: NeutralColumns

    def __iter__(self) -> Iterator[Alignment]:
        for best, optima in self.found:
            for path in islice(optima.paths(), min(self.limit or UNLIMITED, UNLIMITED)):
                yield self.neutral_columns.count(replace(best, path=path))


class OptimaSolver(NamedTuple):
    """Gives more of each pair than its best alignment: all optima, their number or the table."""

    aligner: Aligner
    lists_all: bool
    limit: int | None
    shows_table: bool
    counts: bool

    budget: Budget = GENERAL_BUDGET._replace(pairs=16)

    def align(self, batch: Batch, monitor: "native.Monitor") -> Iterable[Alignment]:
        """The best alignment of each pair with its count or table, or else all its optima."""
        if not (self.lists_all or self.counts):
            return [self._with_table(best, monitor) for best in self.aligner.align(batch, monitor)]
        found, listed = [], []
        for best, optima in self._solve(batch, monitor):
            found.append(self._with_table(best, monitor))
            if self.lists_all:
                traced = optima.traced()
                best.count = traced.count() if self.counts else None
                listed.append((best, traced))
            else:
                best.count = optima.count()
        if self.lists_all:
            return _Listing(listed, self.limit, self.aligner.neutral_columns)
        return found

    def _with_table(self, best: Alignment, monitor: "native.Monitor") -> Alignment:
        if self.shows_table:
            best.table = self.aligner.table(best, monitor)
        return best

    def _solve(self, batch: Batch, monitor: "native.Monitor") -> Iterator[tuple[Alignment, Optima]]:
        aligner, signs = self.aligner, self.aligner.request.signs
        if (
            isinstance(aligner, ScoredAligner)
            and not aligner.is_vectorised
            and len(signs) == 1
            and not (aligner.request.finds_strand and reversed_pairs(batch, monitor))
        ):
            # The pass that finds all optima also gives the best alignment, which saves a slow pass.
            kernel = GeneralKernel(aligner.scheme, aligner.mode, aligner.request)
            for query, target in zip(*batch.pairs(), strict=True):
                pair = side_by_side([query.on_strand(signs)], [target])
                best, graph = kernel.walk(pair, self.lists_all, monitor)
                yield aligner.neutral_columns.count(best), graph
        else:
            for best in aligner.align(batch, monitor):
                yield best, aligner.optima(best, monitor)
