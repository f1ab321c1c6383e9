"""Cut pairs into batches that each make one kernel call."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import accumulate, islice
from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import Alphabet, encode_all
from aligncli.core.records import Record
from aligncli.engines.pairwise import tuning
from aligncli.engines.pairwise.ranges import PairRange, PairRun

Row = tuple[int, int, int]  # a query, its first target, and the target after its last
_MOST_STREAMED_RECORDS = 4096


class Budget(NamedTuple):
    """How much one batch may hold: enough to fill the lanes, little enough to stream."""

    cells: int
    pairs: int
    lane_pairs: int = 0  # pairs that the lane kernel needs, to find groups of similar lengths

    def for_pairs_of(self, cells: int) -> "Budget":
        """The budget for a run whose typical pair has this many cells."""
        if cells > tuning.MOST_CELLS_IN_A_LANE:
            return self
        # Long pairs come in smaller batches, so that threads can share them.
        pairs = self.lane_pairs // (1 if cells <= tuning.SHORT_PAIR_CELLS else 4)
        return self._replace(cells=max(self.cells, pairs * cells))


@dataclass(eq=False, repr=False)
class Batch:
    """The pairs of one kernel call. Each row sets a query against a range of the targets."""

    queries: Sequence[Record]
    targets: Sequence[Record]
    rows: Sequence[Row]
    cost: int = 0  # in cells
    threshold: int | None = None  # a kernel may give up on a pair that scores less
    threads: int = 1  # more where there are too few batches to keep them all busy
    _encoded: "tuple[Alphabet, tuple[native.Pairs, str]] | None" = field(default=None, init=False)

    @property
    def is_one_long_pair(self) -> bool:
        """Whether this is a single pair, long enough for pruning by score bounds to save time."""
        sides = [*self.queries, *self.targets]
        return len(sides) == 2 and all(len(each.letters) >= tuning.LONG_PAIR for each in sides)

    def pairs(self) -> tuple[list[Record], list[Record]]:
        """The query and the target of each pair, in the order of the results."""
        if len(self.rows) == len(self.targets) and self.rows == _diagonal(len(self.queries)):
            return list(self.queries), list(self.targets)
        queries: list[Record] = []
        targets: list[Record] = []
        for query, first, end in self.rows:
            queries += [self.queries[query]] * (end - first)
            targets += self.targets[first:end]
        return queries, targets

    def singles(self) -> Iterator["Batch"]:
        """A batch for each of the pairs."""
        for query, target in zip(*self.pairs(), strict=True):
            yield side_by_side([query], [target])

    def flipped(self) -> "Batch":
        """The same pairs, with the queries on their other strand."""
        return replace(self, queries=[query.on_strand("-") for query in self.queries])

    def only(self, numbers: Sequence[int]) -> "Batch":
        """A batch of some of the pairs."""
        queries, targets = ([side[number] for number in numbers] for side in self.pairs())
        return replace(side_by_side(queries, targets), threads=self.threads)

    def encode(self, alphabet: Alphabet) -> tuple["native.Pairs", str]:
        """The pairs for a kernel, and the letter that each code stands for."""
        if not (self._encoded and self._encoded[0] is alphabet):
            sides = [[record.letters for record in side] for side in (self.queries, self.targets)]
            fixed = alphabet.for_comparing(*map("".join, sides)) if alphabet.is_open else alphabet
            queries, targets = (encode_all(side, fixed) for side in sides)
            self._encoded = alphabet, (native.Pairs(queries, targets, self.rows), fixed.letters)
        return self._encoded[1]


def side_by_side(queries: Sequence[Record], targets: Sequence[Record], cost: int = 0) -> Batch:
    """A batch that pairs query i with target i."""
    return Batch(queries, targets, _diagonal(len(queries)), cost)


@lru_cache(maxsize=2)
def _diagonal(count: int) -> list[Row]:
    return [(index, index, index + 1) for index in range(count)]


def of_pairs(runs: Iterable[PairRun], budget: Budget) -> Iterator[Batch]:
    """Cuts a stream of pairs into batches within the budget."""
    queries: list[Record] = []
    targets: list[Record] = []
    costs: list[int] = []
    cells, most_pairs = 0, min(budget.pairs, _MOST_STREAMED_RECORDS)
    for more_queries, more_targets in runs:
        more_costs = [
            len(query.letters) * len(target.letters)
            for query, target in zip(more_queries, more_targets, strict=True)
        ]
        queries += more_queries
        targets += more_targets
        costs += more_costs
        cells += sum(more_costs)
        while cells > budget.cells or len(costs) >= most_pairs:
            totals = list(accumulate(costs[:most_pairs]))
            count = max(bisect_right(totals, budget.cells), 1)
            yield side_by_side(queries[:count], targets[:count], totals[count - 1])
            del queries[:count], targets[:count], costs[:count]
            cells -= totals[count - 1]
    if queries:
        yield side_by_side(queries, targets, cells)


def of_ranges(
    ranges: Iterable[PairRange], targets: Sequence[Record], budget: Budget
) -> Iterator[Batch]:
    """Cuts queries with their ranges of targets into batches within the budget."""
    starts = [0, *accumulate(len(target.letters) for target in targets)]
    held: list[PairRange] = []
    cells = pairs = 0
    for query, first, last in ranges:
        length = len(query.letters)
        while first < last:
            affordable = bisect_right(starts, starts[first] + budget.cells // max(length, 1)) - 1
            end = min(max(affordable, first + 1), first + budget.pairs, last)
            more_cells = length * (starts[end] - starts[first])
            if held and (
                cells + more_cells > budget.cells
                or pairs + end - first > budget.pairs
                or len(held) >= _MOST_STREAMED_RECORDS
            ):
                yield _gather(held, targets, cells)
                held, cells, pairs = [], 0, 0
            held.append((query, first, end))
            cells += more_cells
            pairs += end - first
            first = end
    if held:
        yield _gather(held, targets, cells)


def sharing_threads(batches: Iterable[Batch], threads: int) -> Iterator[Batch]:
    """The same batches. If they are fewer than the threads, each gets its share of those."""
    waiting = iter(batches)
    first = list(islice(waiting, threads))
    for batch in first:
        batch.threads = threads // len(first)
    yield from first
    yield from waiting


def _gather(ranges: list[PairRange], targets: Sequence[Record], cells: int) -> Batch:
    low = min(first for _, first, _ in ranges)
    high = max(end for _, _, end in ranges)
    rows = [(index, first - low, end - low) for index, (_, first, end) in enumerate(ranges)]
    return Batch([query for query, _, _ in ranges], targets[low:high], rows, cells)
