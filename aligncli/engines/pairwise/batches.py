"""Cut pairs into batches that each make one kernel call."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.records import Record
from aligncli.engines.pairwise.spans import Pair, Span

Row = tuple[int, int, int]  # a query, its first target, and the target after its last
_MOST_STREAMED_RECORDS = 4096
_LONG = 20_000


class Budget(NamedTuple):
    """How much one batch may hold: enough to fill the lanes, little enough to stream."""

    cells: int
    pairs: int


@dataclass(frozen=True)
class Batch:
    queries: Sequence[Record]
    targets: Sequence[Record]
    rows: Sequence[Row]
    cost: int = 0  # in cells
    floor: int | None = None  # a kernel may give up on a pair that scores less

    @property
    def is_one_long_pair(self) -> bool:
        records = [*self.queries, *self.targets]
        return len(records) == 2 and min(len(record.letters) for record in records) >= _LONG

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
        for query, target in zip(*self.pairs(), strict=True):
            yield side_by_side([query], [target])

    def encode(self, alphabet: Alphabet) -> tuple["native.Pairs", str]:
        """The pairs for a kernel, and the letter that each code stands for."""
        queries = [record.letters for record in self.queries]
        targets = [record.letters for record in self.targets]
        all_queries, all_targets = "".join(queries), "".join(targets)
        alphabet = alphabet.for_comparing(all_queries, all_targets)
        pairs = native.Pairs(
            native.Sequences(alphabet.encode(all_queries), list(map(len, queries))),
            native.Sequences(alphabet.encode(all_targets), list(map(len, targets))),
            self.rows,
        )
        return pairs, alphabet.letters


def side_by_side(queries: Sequence[Record], targets: Sequence[Record], cost: int = 0) -> Batch:
    return Batch(queries, targets, _diagonal(len(queries)), cost)


@lru_cache(maxsize=2)
def _diagonal(count: int) -> list[Row]:
    return [(index, index, index + 1) for index in range(count)]


def of_pairs(pairs: Iterable[Pair], budget: Budget) -> Iterator[Batch]:
    held_queries: list[Record] = []
    held_targets: list[Record] = []
    cells = 0
    most_pairs = min(budget.pairs, _MOST_STREAMED_RECORDS)
    for query, target in pairs:
        more_cells = len(query.letters) * len(target.letters)
        if held_queries and (cells + more_cells > budget.cells or len(held_queries) >= most_pairs):
            yield side_by_side(held_queries, held_targets, cells)
            held_queries, held_targets, cells = [], [], 0
        held_queries.append(query)
        held_targets.append(target)
        cells += more_cells
    if held_queries:
        yield side_by_side(held_queries, held_targets, cells)


def of_spans(spans: Iterable[Span], targets: Sequence[Record], budget: Budget) -> Iterator[Batch]:
    starts = [0, *accumulate(len(target.letters) for target in targets)]
    held: list[Span] = []
    cells = pairs = 0
    for query, first, last in spans:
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


def _gather(spans: list[Span], targets: Sequence[Record], cells: int) -> Batch:
    low = min(first for _, first, _ in spans)
    high = max(end for _, _, end in spans)
    rows = [(index, first - low, end - low) for index, (_, first, end) in enumerate(spans)]
    return Batch([query for query, _, _ in spans], targets[low:high], rows, cells)
