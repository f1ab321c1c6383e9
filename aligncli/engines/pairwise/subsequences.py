"""Longest common subsequences: global alignments in which only matches count."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from heapq import heappop, heappush
from itertools import pairwise

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet
from aligncli.core.paths import Path, path_of_steps
from aligncli.engines.pairwise.aligner import results
from aligncli.engines.pairwise.batches import Batch
from aligncli.engines.pairwise.edits import BIT_VECTOR_BUDGET, outgrows_bit_vectors
from aligncli.engines.pairwise.optima import Optima, routes
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.scoring.gaps import AffineGaps
from aligncli.scoring.matrices import MatchScores
from aligncli.scoring.scheme import Scheme

_Cell = tuple[int, int]
_BITS_PER_BYTE = 7  # of a Python integer


def matches_only(alphabet: Alphabet) -> Scheme:
    """The scheme under which an alignment scores its number of matches."""
    scores = MatchScores(Decimal(1), Decimal(-1))
    return Scheme(alphabet, scores, AffineGaps(Decimal(0), Decimal(0)))


class SubsequenceAligner(ScoredAligner):
    """Longest common subsequences, under the scheme of `matches_only`."""

    _score_budget = BIT_VECTOR_BUDGET

    def optima(self, best: Alignment, monitor: "native.Monitor") -> Optima:
        """A path for each distinct longest common subsequence."""
        query, target = best.query, best.target
        needed = len(query.letters) * len(target.letters) // _BITS_PER_BYTE
        name = f"finding every subsequence of {query.name} and {target.name}"
        self.request.memory.require(needed, name)
        paths = _Subsequences(*map(self.alphabet.fold, (query.letters, target.letters)))
        return paths.count() if self.request.counts_optima else 0, paths

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        if self.request.wants_path or outgrows_bit_vectors(batch):
            return super()._align_forward(batch, monitor)
        left_out = native.indel_distances(batch.encode(self.alphabet)[0], monitor)
        lengths = [
            (len(query.letters) + len(target.letters) - distance) // 2
            for query, target, distance in zip(*batch.pairs(), left_out, strict=True)
        ]
        return results(batch, lengths)


class _Subsequences:
    """The distinct LCSs. Each letter takes its last possible position, so none is found twice."""

    def __init__(self, query: str, target: str) -> None:
        self._query, self._target = query, target
        self._letters = sorted(set(query) & set(target))
        self._corner = len(query), len(target)

    @cached_property
    def _rows(self) -> list[int]:
        """The bit-parallel LCS table: in each row, a set bit is a column where the LCS stays."""
        places = {
            letter: int("".join("01"[each == letter] for each in reversed(self._target)), 2)
            for letter in self._letters
        }
        rows = [(1 << len(self._target)) - 1]
        for letter in self._query:
            matched = rows[-1] & places.get(letter, 0)
            rows.append(((rows[-1] + matched) | (rows[-1] - matched)) & rows[0])
        return rows

    def _length(self, row: int, column: int) -> int:
        return column - (self._rows[row] & ((1 << column) - 1)).bit_count()

    def _before(self, cell: _Cell) -> Iterator[_Cell]:
        """The places of the letters that can end a longest subsequence of two prefixes."""
        shorter = self._length(*cell) - 1
        for letter in self._letters:
            place = self._query.rfind(letter, 0, cell[0]), self._target.rfind(letter, 0, cell[1])
            if min(place) >= 0 and self._length(*place) == shorter:
                yield place

    def count(self) -> int:
        ways = defaultdict(int, {self._corner: 1})
        waiting, total = [(-self._corner[0], self._corner)], 0
        while waiting:
            _, cell = heappop(waiting)
            count, places = ways.pop(cell), list(self._before(cell))
            total += 0 if places else count
            for place in places:
                if place not in ways:
                    heappush(waiting, (-place[0], place))
                ways[place] += count
        return total

    def __iter__(self) -> Iterator[Path]:
        for route in routes(self._corner, self._before):
            gaps = (
                "D" * (after[1] - before[1] - 1) + "I" * (after[0] - before[0] - 1)
                for before, after in pairwise([(-1, -1), *reversed(route)])
            )
            yield path_of_steps("=".join(gaps))
