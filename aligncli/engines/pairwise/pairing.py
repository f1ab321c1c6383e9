"""Forms the pairs of a run from its inputs, and hands them to threads in batches."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import LimitError
from aligncli.core.paths import Path
from aligncli.core.records import Record, total_letters
from aligncli.core.sources import Source
from aligncli.engines.pairwise import batches, ranges, tuning
from aligncli.engines.pairwise.aligner import Aligner, Request
from aligncli.engines.pairwise.batches import Batch, Budget
from aligncli.engines.pairwise.general import GENERAL_BUDGET
from aligncli.runtime.progress import Progress
from aligncli.runtime.shards import Shard
from aligncli.runtime.threads import Machines, run_in_order

_LISTED_AT_A_TIME = 32
_OPTIMA_BUDGET = GENERAL_BUDGET._replace(pairs=16)
_BYTES_PER_TASK, _BYTES_PER_LETTER = 5_000_000, 6
# Each row of tiles hands an edge as long as the target to the next.
_TILE_ROWS, _BYTES_PER_EDGE_CELL = 2048, 32

_Work = tuple[Iterable[Batch], int | None]  # and its cells, unless an input is streamed


class Pairing:
    """The pairs of one or two sources. Queries are streamed, and so are zipped targets."""

    def __init__(
        self, sources: Sequence[Source], alphabets: Sequence[Alphabet], zipped: bool, by_query: bool
    ) -> None:
        """`by_query` is for a writer that needs all targets, and all of a query's results."""
        self._sources, (alphabet, self._target_alphabet) = sources, alphabets
        self._zipped, self._by_query = zipped, by_query
        first, last = sources[0], sources[-1]
        self._query_chunks: Iterable[list[Record]] = () if last is first else first.chunks(alphabet)
        if first.is_all_sampled:  # a fault in a small file then shows before any result
            self._query_chunks = list(self._query_chunks)
        is_streamed = zipped and not (by_query or last.is_all_sampled)
        self.targets = [] if is_streamed else list(last.records(self._target_alphabet))

    def align(
        self, aligner: Aligner, shard: Shard | None, cluster: Machines | None
    ) -> Generator[list[Alignment], None, None]:
        """The results in order, some at a time."""
        request, budget = aligner.request, aligner.budget
        solve: Callable[[Batch, native.Monitor], Iterable[Alignment]] = aligner.align
        if request.lists_optima or request.counts_optima or request.wants_table:
            solve, budget = partial(_with_optima, aligner), _OPTIMA_BUDGET
        brief_cells = tuning.BRIEF_CELLS if budget.cells > tuning.BRIEF_CELLS else 0
        rows, columns = (_mean_length(self._sources[side].sample) for side in (0, -1))
        budget = budget.for_pairs_of(rows * columns)
        tasks, cells = (self._zip if self._zipped else self._cross)(budget, shard)
        workers = cluster or self._threads_within(request)
        if not cluster and cells is not None and cells < brief_cells:  # too brief for threads
            return _in_lists(solve(task, native.Monitor()) for task in tasks)
        if isinstance(workers, int):
            tasks = batches.sharing_threads(tasks, workers)
        return _in_lists(run_in_order(solve, tasks, workers, Progress(cells), brief_cells))

    def _cross(self, budget: Budget, shard: Shard | None) -> _Work:
        first, targets = self._sources[0], self.targets
        if len(self._sources) == 1:
            if len(targets) < 2:
                raise LimitError(
                    "one record", f"{first.name} gives one record, so there is no pair"
                )
            chosen = ranges.triangle(targets)
            on_diagonal = sum(len(record.letters) ** 2 for record in targets)
            cells: int | None = (total_letters(targets) ** 2 - on_diagonal) // 2
        else:
            chosen = ranges.crossed(chain.from_iterable(self._query_chunks), targets)
            cells = (
                total_letters(first.sample) * total_letters(targets)
                if first.is_all_sampled
                else None
            )
        if shard:
            chosen = ranges.within(shard, chosen, targets, self._by_query)
            cells = cells and cells // shard.count
        return batches.of_ranges(chosen, targets, budget), cells

    def _zip(self, budget: Budget, shard: Shard | None) -> _Work:
        first, second = self._sources
        targets = [self.targets] if self.targets else second.chunks(self._target_alphabet)
        pairs = ranges.zipped(self._query_chunks, targets, [first.name, second.name])
        if shard:
            pairs = ranges.zipped_within(shard, pairs)
        if not (self.targets and first.is_all_sampled):
            return batches.of_pairs(pairs, budget), None
        whole = list(batches.of_pairs(pairs, budget))
        return whole, sum(batch.cost for batch in whole)

    def _threads_within(self, request: Request) -> int:
        """The number of threads that fit in memory if each aligns the largest pair read so far."""
        queries, targets = self._sources[0].sample, self.targets or self._sources[-1].sample
        rows, columns = (max(len(each.letters) for each in side) for side in (queries, targets))
        needed = _BYTES_PER_TASK + _BYTES_PER_LETTER * (rows + columns)
        needed += _BYTES_PER_EDGE_CELL * columns * (rows > _TILE_ROWS)
        memory = request.memory.holding([*queries, *targets])
        work = f"a pair of {rows:,} and {columns:,} letters"
        return memory.threads_for(needed, request.threads, work)


@dataclass(eq=False, repr=False)
class _Listing:
    """The alignments are made only as they are written."""

    aligner: Aligner
    found: list[tuple[Alignment, Iterable[Path]]]

    def __iter__(self) -> Iterator[Alignment]:
        for best, paths in self.found:
            for path in islice(paths, self.aligner.request.most_optima):
                yield self.aligner.neutral_columns.count(replace(best, path=path))


def _with_optima(aligner: Aligner, batch: Batch, monitor: "native.Monitor") -> Iterable[Alignment]:
    """The best alignment of each pair with its count or table, or else all its optima."""
    request, found, listed = aligner.request, aligner.align(batch, monitor), []
    for best in found:
        if request.wants_table:
            best.table = aligner.table(best, monitor)
        if request.lists_optima or request.counts_optima:
            count, paths = aligner.optima(best, monitor)
            best.count = count if request.counts_optima else None
            listed.append((best, paths))
    return _Listing(aligner, listed) if request.lists_optima else found


def _mean_length(records: Sequence[Record]) -> int:
    return total_letters(records) // max(len(records), 1)


def _in_lists(
    found: Generator[Iterable[Alignment], None, None],
) -> Generator[list[Alignment], None, None]:
    with closing(found):
        for batch in found:
            if isinstance(batch, list):
                yield batch
            else:
                waiting = iter(batch)
                while part := list(islice(waiting, _LISTED_AT_A_TIME)):
                    yield part
