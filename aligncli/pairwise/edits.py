"""Edit distances and longest common subsequences.

Both are global alignments in which gaps are free and each letter pair earns what it saves over
deleting one letter and inserting the other. That is how their paths, and weighted distances,
are found. Plain distances and lengths come from the bit-vector kernels.
"""

from dataclasses import dataclass
from decimal import Decimal

from aligncli import native
from aligncli.alignment import Alignment
from aligncli.errors import DataError
from aligncli.pairwise.aligner import Aligner, results
from aligncli.pairwise.batches import Batch, Budget, side_by_side
from aligncli.scoring.alphabets import Alphabet
from aligncli.scoring.numbers import Scale, format_number

_BIT_VECTOR_BUDGET = Budget(40_000_000_000, 30_000)
_NO_LIMIT = 2**60


@dataclass(frozen=True)
class EditCosts:
    insert: Decimal = Decimal(1)
    delete: Decimal = Decimal(1)
    replace: Decimal = Decimal(1)

    def __str__(self) -> str:
        return ", ".join(f"{name} {format_number(cost)}" for name, cost in vars(self).items())


def _savings(size: int, match: int, mismatch: int) -> "native.Scoring":
    codes = range(size)
    table = [match if one == other else mismatch for one in codes for other in codes]
    return native.Scoring(table, size, 0, 0)


class DistanceAligner(Aligner):
    """Leaves out the pairs that are further apart than `limit`."""

    lower_is_better = True

    def __init__(
        self, alphabet: Alphabet, limit: Decimal | None, strand: str, wants_path: bool
    ) -> None:
        super().__init__(alphabet, strand, wants_path)
        self.limit = limit

    def align(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        found = super().align(batch, monitor)
        return found if self.limit is None else list(filter(self._is_close, found))

    def _is_close(self, alignment: Alignment) -> bool:
        return self.limit is None or alignment.score <= float(self.limit)


class EditAligner(DistanceAligner):
    def __init__(
        self,
        alphabet: Alphabet,
        costs: EditCosts,
        limit: Decimal | None,
        strand: str,
        wants_path: bool,
    ) -> None:
        super().__init__(alphabet, limit, strand, wants_path)
        given = (costs.insert, costs.delete, costs.replace)
        self._scale = Scale(given)
        self._insert, self._delete, self._replace = map(self._scale.units, given)
        self._is_uniform = self._insert == self._delete == self._replace == 1

    @property
    def _score_budget(self) -> Budget:
        return _BIT_VECTOR_BUDGET if self._is_uniform else super()._score_budget

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        if self.wants_path and self.limit is None:
            return self._with_paths(batch, monitor)
        found = self._distances(batch, monitor)
        if self.wants_path:
            close = list(filter(self._is_close, found))
            kept = side_by_side([each.query for each in close], [each.target for each in close])
            for alignment, traced in zip(close, self._with_paths(kept, monitor), strict=True):
                alignment.path = traced.path
        return found

    def _distances(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        pairs, letters = batch.encode(self.alphabet)
        if self._is_uniform:
            limit = _NO_LIMIT if self.limit is None else self._scale.units(self.limit)
            units = native.edit_distances(pairs, min(limit, _NO_LIMIT), monitor)
            return results(batch, self._scale.numbers(units))
        saved = native.tiled_scores(
            pairs, self._scoring(letters), native.Mode.GLOBAL, monitor, native.TileLimits()
        )
        return results(batch, self._costs_after(batch, saved))

    def _with_paths(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        pairs, letters = batch.encode(self.alphabet)
        found = native.tiled_alignments(
            pairs, self._scoring(letters), native.Mode.GLOBAL, monitor, native.TileLimits()
        )
        distances = self._costs_after(batch, [saved for saved, _ in found])
        return results(batch, distances, [path for _, path in found])

    def _scoring(self, letters: str) -> "native.Scoring":
        both = self._insert + self._delete
        return _savings(len(letters), both, both - self._replace)

    def _costs_after(self, batch: Batch, savings: list[int]) -> list[float]:
        return self._scale.numbers(
            [
                len(query.letters) * self._delete + len(target.letters) * self._insert - saved
                for query, target, saved in zip(*batch.pairs(), savings, strict=True)
            ]
        )


class HammingAligner(DistanceAligner):
    @property
    def _score_budget(self) -> Budget:
        return _BIT_VECTOR_BUDGET

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        for query, target in zip(*batch.pairs(), strict=True):
            if len(query.letters) != len(target.letters):
                raise DataError(
                    f"--hamming needs sequences of one length, but {query.name} has "
                    f"{len(query.letters)} letters and {target.name} has {len(target.letters)}"
                )
        pairs, _ = batch.encode(self.alphabet)
        paths = native.ungapped_paths(pairs) if self.wants_path else None
        return results(batch, native.hamming_distances(pairs), paths)


class SubsequenceAligner(Aligner):
    @property
    def _score_budget(self) -> Budget:
        return _BIT_VECTOR_BUDGET

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        pairs, letters = batch.encode(self.alphabet)
        if self.wants_path:
            scoring = _savings(len(letters), 1, -1)
            found = native.tiled_alignments(
                pairs, scoring, native.Mode.GLOBAL, monitor, native.TileLimits()
            )
            return results(batch, [length for length, _ in found], [path for _, path in found])
        left_out = native.indel_distances(pairs, monitor)
        lengths = [
            (len(query.letters) + len(target.letters) - distance) // 2
            for query, target, distance in zip(*batch.pairs(), left_out, strict=True)
        ]
        return results(batch, lengths)
