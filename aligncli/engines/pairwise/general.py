"""The scalar kernel, which takes any gap costs and also gives all optima and the DP table."""

from functools import lru_cache

from aligncli import native
from aligncli.core.alignments import Alignment, ScoreTable
from aligncli.core.errors import LimitError
from aligncli.core.paths import Path, as_path
from aligncli.core.profiles import with_any_profiles
from aligncli.engines.pairwise import tuning
from aligncli.engines.pairwise.aligner import Aligner, results
from aligncli.engines.pairwise.batches import Batch, Budget, side_by_side
from aligncli.engines.pairwise.optima import Optima, PathGraph
from aligncli.runtime.memory import format_size
from aligncli.scoring.gaps import LogGaps, TableGaps
from aligncli.scoring.numbers import Scale

GENERAL_BUDGET = Budget(20_000_000, 256)
_MOST_STEPS = 10**11  # of the general recurrence: a minute or two
_MOST_SHOWN_CELLS = 250_000
_BYTES_PER_ROW, _BYTES_PER_COLUMN = 300, 60
_IMPOSSIBLE = -(2**59)

Solved = tuple[list[int], "list[native._Path] | None"]


class GeneralAligner(Aligner):
    """Calls the general kernel within the memory limit."""

    def _align_forward(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        units, paths = self.solve(batch, self.request.wants_path, monitor)
        return results(batch, self.scheme.scale.numbers(units), paths)

    def solve(self, batch: Batch, wants_path: bool, monitor: "native.Monitor") -> Solved:
        """The best score of each pair in units of the scale, and the paths if they are wanted."""
        aligner, pairs = self._prepare(batch)
        if wants_path:
            found = aligner.alignments(pairs, monitor)
            return [score for score, _ in found], [path for _, path in found]
        return aligner.scores(pairs, monitor), None

    def waterman_eggert(
        self, pair: Batch, count: int, least: int, monitor: "native.Monitor"
    ) -> list[tuple[int, Path]]:
        """Up to `count` local alignments that share no letter pair and score `least` or more."""
        aligner, pairs = self._prepare(pair)
        [found] = aligner.waterman_eggert(pairs, count, least, monitor)
        return [(score, as_path(path)) for score, path in found]

    def optima(self, best: Alignment, monitor: "native.Monitor") -> Optima:
        """The optimal paths of one pair. To count them takes much less memory than to list them."""
        request, query, target = self.request, best.query, best.target
        aligner, pairs = self._prepare(side_by_side([query], [target]))
        try:
            [(_, count, edges)] = aligner.optima(
                pairs, request.lists_optima, request.memory.free, monitor
            )
        except MemoryError as error:
            raise LimitError(
                "optima memory",
                f"the optimal alignments of {query.name} and {target.name} need more than "
                f"{format_size(request.memory.limit)} of memory",
            ) from error
        encode = self.alphabet.for_comparing(query.letters, target.letters).encode
        return count, PathGraph(edges, encode(query.letters), encode(target.letters))

    def table(self, best: Alignment, monitor: "native.Monitor") -> ScoreTable:
        """The DP table of one pair, if it is small enough to show."""
        query, target = best.query, best.target
        height, width = len(query.letters) + 1, len(target.letters) + 1
        if height * width > _MOST_SHOWN_CELLS:
            raise LimitError(
                "table size",
                f"shows up to {_MOST_SHOWN_CELLS:,} cells, and {query.name} against "
                f"{target.name} has {height * width:,}",
            )
        aligner, pairs = self._prepare(side_by_side([query], [target]))
        [cells] = aligner.cells(pairs, monitor)
        layers = [[None if score < _IMPOSSIBLE else score for score in cell] for cell in cells]
        return [layers[row::height] for row in range(height)]

    def _prepare(self, batch: Batch) -> tuple["native.GeneralAligner", "native.Pairs"]:
        longest = 1
        for query, target in zip(*batch.pairs(), strict=True):
            rows, columns = len(query.letters), len(target.letters)
            self._refuse_if_too_large(rows, columns, f"{query.name} against {target.name}")
            longest = max(longest, rows, columns)
        pairs, letters = batch.encode(self.alphabet)
        scoring = native.Scoring(self.scheme.table(letters), len(letters), 0, 0)
        scoring = with_any_profiles(scoring, pairs.queries, batch.queries)
        gaps, memory = self._gap_costs(letters, longest), self.request.checkpoint_bytes
        mode = native.Mode[self.mode]
        return native.GeneralAligner(scoring, gaps, mode, memory, tuning.BOX_SIDE), pairs

    def _refuse_if_too_large(self, rows: int, columns: int, name: str) -> None:
        needed = rows * _BYTES_PER_ROW + columns * _BYTES_PER_COLUMN
        if isinstance(self.scheme.gaps, TableGaps):
            listed = len(self.scheme.gaps.costs)
            steps = rows * columns * (min(listed, rows) + min(listed, columns))
            if steps > _MOST_STEPS:
                fact = (
                    f"would take {steps:.1e} steps for {name}, and its limit is {_MOST_STEPS:.0e}"
                )
                raise LimitError("gap table", fact)
            needed += 16 * rows * min(listed, columns) * columns.bit_length()
        self.request.memory.require(needed, name)

    def _gap_costs(self, letters: str, longest: int) -> "native.GapCosts":
        gaps, scale = self.scheme.gaps, self.scheme.scale
        query, target = self.scheme.gap_units_by_letter(letters)
        if isinstance(gaps, LogGaps):
            by_length = _log_costs(gaps, scale, 1 << longest.bit_length())
            return native.GapCosts(native.GapShape.CONCAVE, by_length, query, target)
        if isinstance(gaps, TableGaps):
            by_length = list(map(scale.units, gaps.costs))
            return native.GapCosts(native.GapShape.ARBITRARY, by_length, query, target)
        by_length = [scale.units(gaps.cost(length)) for length in (1, 2)]
        return native.GapCosts(native.GapShape.AFFINE, by_length, query, target)


@lru_cache(maxsize=2)
def _log_costs(gaps: LogGaps, scale: Scale, longest: int) -> list[int]:
    """`gaps.cost` of every length, by a sieve. The last is repeated, so the tail stays concave."""
    costs = [scale.units(gaps.open)] * (longest + 1)
    divisors = [0] * (longest + 1)
    for length in range(2, longest + 1):
        if divisor := divisors[length]:
            costs[length] = costs[divisor] + costs[length // divisor] - costs[1]
        else:
            costs[length] += scale.units(gaps.of_prime(length))
            divisors[length**2 :: length] = [length] * len(range(length**2, longest + 1, length))
    return [*costs[1:], costs[-1]]
