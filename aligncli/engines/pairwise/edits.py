"""Edit distances.

Paths and weighted distances come from a global alignment, whose negated score is the distance.
Plain distances come from Myers's bit-vectors.
"""

from dataclasses import replace
from decimal import Decimal

from aligncli import native
from aligncli.core.alignments import Alignment, ScoreTable
from aligncli.core.errors import LimitError
from aligncli.core.paths import as_path
from aligncli.engines.pairwise import tuning
from aligncli.engines.pairwise.aligner import GLOBAL_MODES, Aligner, Request, results
from aligncli.engines.pairwise.batches import Batch, Budget, side_by_side
from aligncli.engines.pairwise.optima import Optima
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.pairwise.single import SinglePairs, plain_alphabet
from aligncli.scoring.scheme import Scheme

BIT_VECTOR_BUDGET = Budget(40_000_000_000, 30_000)
_NO_LIMIT = 2**60


def outgrows_bit_vectors(batch: Batch) -> bool:
    """Whether the tiled kernel is quicker, as it prunes tiles where bit-vectors fill their band."""
    return batch.is_one_long_pair and 2 * batch.cost > BIT_VECTOR_BUDGET.cells


class DistanceAligner(Aligner):
    """Finds distances, and leaves out the pairs that are further apart than `limit`."""

    lower_is_better = True

    def __init__(self, scheme: Scheme, limit: Decimal | None, request: Request) -> None:
        super().__init__(scheme, request)
        self.limit = limit
        code_of = scheme.alphabet.letters.index
        self._free_pairs = [(code_of(one), code_of(other)) for one, other in scheme.neutral]

    def align(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        """The results of the pairs that are within the limit."""
        found = super().align(batch, monitor)
        return found if self.limit is None else list(filter(self._is_close, found))

    def _is_close(self, alignment: Alignment) -> bool:
        return self.limit is None or alignment.score <= float(self.limit)


class EditAligner(DistanceAligner):
    """Levenshtein distances, plain or weighted."""

    def __init__(
        self, scheme: Scheme, is_uniform: bool, limit: Decimal | None, request: Request
    ) -> None:
        """`is_uniform` says that every edit costs the same."""
        super().__init__(scheme, limit, request)
        self._scale, self._is_uniform = scheme.scale, is_uniform
        self._scorer, self._tracer = (
            ScoredAligner(scheme, GLOBAL_MODES["none"], replace(request, wants_path=wants_path))
            for wants_path in (False, True)
        )
        if is_uniform and not request.wants_path:
            self.budget = BIT_VECTOR_BUDGET
        else:
            self.budget = (self._tracer if request.wants_path else self._scorer).budget

    def single_pairs(self) -> SinglePairs | None:
        """The quick way for one short pair, if all edits cost the same and there is no limit."""
        if self.limit is not None or not self._is_uniform:
            return None
        alphabet, number = plain_alphabet(self.alphabet), self._scale.number

        def distance(refunds: int, rows: int, columns: int) -> float:
            return number(rows + columns - refunds)  # see `ScoredAligner.kernel_scoring`

        scoring = self._tracer.kernel_scoring(alphabet.letters)
        return SinglePairs(alphabet, scoring, self._tracer.mode, distance)

    def optima(self, best: Alignment, monitor: "native.Monitor") -> Optima:
        """All the cheapest edit scripts of one result."""
        return self._tracer.optima(best, monitor)

    def table(self, best: Alignment, monitor: "native.Monitor") -> ScoreTable:
        """The DP table behind one result, with its distances negated."""
        return self._tracer.table(best, monitor)

    def lower_bound(self, pair: Batch, monitor: "native.Monitor") -> int:
        """A lower bound on the pair's score in the tiled kernel."""
        return self._tracer.lower_bound(pair, monitor)

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        if self.request.wants_path and self.limit is None:
            return self._as_distances(self._tracer, batch, monitor)
        found = self._distances(batch, monitor)
        if self.request.wants_path:
            close = list(filter(self._is_close, found))
            kept = side_by_side([each.query for each in close], [each.target for each in close])
            _, paths = self._tracer.solve(kept, monitor)
            for alignment, path in zip(close, paths or [], strict=True):
                alignment.path = as_path(path)
        return found

    def _distances(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        limit = _NO_LIMIT if self.limit is None else self._scale.units(self.limit)
        if not self._is_uniform or (limit > tuning.NARROW_BAND and outgrows_bit_vectors(batch)):
            return self._as_distances(self._scorer, batch, monitor)
        pairs, _ = batch.encode(self.alphabet)
        units = native.edit_distances(pairs, min(limit, _NO_LIMIT), self._free_pairs, monitor)
        return results(batch, self._scale.numbers(units))

    def _as_distances(
        self, aligner: ScoredAligner, batch: Batch, monitor: "native.Monitor"
    ) -> list[Alignment]:
        scores, paths = aligner.solve(batch, monitor)
        return results(batch, self._scale.numbers([-score for score in scores]), paths)


class HammingAligner(DistanceAligner):
    """Hamming distances: the positions at which two sequences of one length differ."""

    _score_budget = BIT_VECTOR_BUDGET

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        for query, target in zip(*batch.pairs(), strict=True):
            if len(query.letters) != len(target.letters):
                raise LimitError(
                    "hamming lengths",
                    f"{query.name} has {len(query.letters)} letters and "
                    f"{target.name} has {len(target.letters)}",
                )
        pairs, _ = batch.encode(self.alphabet)
        paths = native.ungapped_paths(pairs) if self.request.wants_path else None
        return results(batch, native.hamming_distances(pairs, self._free_pairs), paths)
