"""Edit distances.

Paths and weighted distances come from a global alignment, whose negated score is the distance.
Plain distances come from Myers's bit-vectors.
"""

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.errors import LimitError
from aligncli.core.paths import as_path
from aligncli.engines.pairwise import tuning
from aligncli.engines.pairwise.aligner import UNLIMITED, Aligner, Request, results
from aligncli.engines.pairwise.batches import Batch, Budget, side_by_side
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.pairwise.single import SinglePairs, plain_alphabet
from aligncli.scoring.scheme import Scheme

BIT_VECTOR_BUDGET = Budget(40_000_000_000, 30_000)


def outgrows_bit_vectors(batch: Batch) -> bool:
    """Whether the tiled kernel is quicker, as it prunes tiles where bit-vectors fill their band."""
    return batch.is_one_long_pair and 2 * batch.cost > BIT_VECTOR_BUDGET.cells


def _free_pairs(scheme: Scheme) -> list[tuple[int, int]]:
    """The codes of the letters that need no edit to become each other."""
    code_of = scheme.alphabet.letters.index
    return [(code_of(one), code_of(other)) for one, other in scheme.neutral]


class EditAligner(ScoredAligner):
    """Levenshtein distances, plain or weighted. Its DP table has them negated."""

    lower_is_better = True

    def __init__(self, scheme: Scheme, mode: str, request: Request, is_uniform: bool) -> None:
        """`is_uniform` says that every edit costs the same."""
        super().__init__(scheme, mode, request)
        self._scale, self._is_uniform = scheme.scale, is_uniform
        if is_uniform and not request.wants_path:
            self.budget = BIT_VECTOR_BUDGET

    def single_pairs(self) -> SinglePairs | None:
        """The quick way for one short pair, if all edits cost the same and there is no limit."""
        if self.request.max_distance is not None or not self._is_uniform:
            return None
        alphabet, number = plain_alphabet(self.alphabet), self._scale.number

        def distance(refunds: int, rows: int, columns: int) -> float:
            return number(rows + columns - refunds)  # see `kernel_scoring`

        return SinglePairs(alphabet, self.kernel_scoring(alphabet.letters), self.mode, distance)

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        if self.request.wants_path and self.request.max_distance is None:
            return self._from_scores(batch, True, monitor)
        found = self._distances(batch, monitor)
        if self.request.wants_path:
            close = list(filter(self.request.allows, found))
            kept = side_by_side([each.query for each in close], [each.target for each in close])
            _, paths = self.solve(kept, True, monitor)
            for alignment, path in zip(close, paths or [], strict=True):
                alignment.path = as_path(path)
        return found

    def _distances(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        most = self.request.max_distance
        limit = UNLIMITED if most is None else min(self._scale.units(most), UNLIMITED)
        if not self._is_uniform or (limit > tuning.NARROW_BAND and outgrows_bit_vectors(batch)):
            return self._from_scores(batch, False, monitor)
        pairs, _ = batch.encode(self.alphabet)
        units = native.edit_distances(pairs, limit, _free_pairs(self.scheme), monitor)
        return results(batch, self._scale.numbers(units))

    def _from_scores(
        self, batch: Batch, wants_path: bool, monitor: "native.Monitor"
    ) -> list[Alignment]:
        scores, paths = self.solve(batch, wants_path, monitor)
        return results(batch, self._scale.numbers([-score for score in scores]), paths)


class HammingAligner(Aligner):
    """Hamming distances: the positions at which two sequences of one length differ."""

    lower_is_better = True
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
        return results(batch, native.hamming_distances(pairs, _free_pairs(self.scheme)), paths)
