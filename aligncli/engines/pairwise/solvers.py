"""More than the one best alignment of a pair: its count, its table, all optima, or the best few."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice
from typing import NamedTuple, Protocol

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.errors import UsageError
from aligncli.engines.pairwise.aligner import SIGNS, Aligner, Request, pair_of, require_strands
from aligncli.engines.pairwise.batches import Batch, Budget
from aligncli.engines.pairwise.general import GeneralKernel
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.engines.pairwise.optima import Optima
from aligncli.engines.pairwise.scored import GENERAL_BUDGET, LOCAL_MODE
from aligncli.scoring.scheme import Scheme

_UNLIMITED = 2**60


class Solver(Protocol):
    @property
    def budget(self) -> Budget: ...

    def align(self, batch: Batch, monitor: "native.Monitor") -> Iterable[Alignment]: ...


@dataclass(frozen=True)
class Extras:
    """What is wanted of each pair besides its best alignment."""

    lists_all: bool = False
    limit: int | None = None
    shows_table: bool = False
    counts: bool = False

    def __post_init__(self) -> None:
        if self.limit is not None and not self.lists_all:
            raise UsageError("--limit shortens a list of optima; add --all")

    def added_to(self, aligner: Aligner) -> Solver:
        return aligner if self == Extras() else _WithExtras(aligner, self)


@dataclass(frozen=True)
class _Listing:
    """The alignments are made only as they are written."""

    found: list[tuple[Alignment, Optima]]
    limit: int | None
    neutral_columns: NeutralColumns

    def __iter__(self) -> Iterator[Alignment]:
        for best, optima in self.found:
            for path in islice(optima.paths(), min(self.limit or _UNLIMITED, _UNLIMITED)):
                yield self.neutral_columns.count(replace(best, path=path))


class _WithExtras(NamedTuple):
    aligner: Aligner
    extras: Extras

    budget: Budget = GENERAL_BUDGET._replace(pairs=16)

    def align(self, batch: Batch, monitor: "native.Monitor") -> Iterable[Alignment]:
        found, listed = self.aligner.align(batch, monitor), []
        for best in found:
            if self.extras.shows_table:
                best.table = self.aligner.table(best, monitor)
            if self.extras.counts or self.extras.lists_all:
                optima = self.aligner.optima(best, monitor)
                best.count = optima.count() if self.extras.counts else None
                if self.extras.lists_all:
                    listed.append((best, optima))
        if self.extras.lists_all:
            return _Listing(listed, self.extras.limit, self.aligner.neutral_columns)
        return found


@dataclass(frozen=True)
class BestFew:
    """The best local alignments of each pair that have no letter pair in common."""

    scheme: Scheme
    count: int | None
    min_score: Decimal
    request: Request

    budget = GENERAL_BUDGET

    def __post_init__(self) -> None:
        require_strands(self.scheme.alphabet, self.request.strand)

    def align(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        kernel = GeneralKernel(self.scheme, LOCAL_MODE, self.request)
        scale, count = self.scheme.scale, min(self.count or _UNLIMITED, _UNLIMITED)
        least = min(max(-scale.units(-self.min_score), 0), _UNLIMITED)
        found: list[Alignment] = []
        for query, target in zip(*batch.pairs(), strict=True):
            own = []
            for sign in SIGNS[self.request.strand]:
                pair = pair_of(Alignment(query, target, 0, strand=sign))
                for score, path in kernel.best_few(pair, count, least, monitor):
                    own.append(Alignment(query, target, scale.number(score), path, sign))
            found += sorted(own, key=lambda alignment: -alignment.score)[:count]
        return list(map(NeutralColumns(self.scheme.alphabet, self.scheme.neutral).count, found))
