"""Which pairs a run aligns, and the way from its inputs to its results."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.errors import DataError, UsageError
from aligncli.core.sources import Source
from aligncli.engines.pairwise import batches, spans
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.pairwise.solvers import Solver
from aligncli.engines.pairwise.batches import Batch, Budget
from aligncli.core.records import Record
from aligncli.runtime.threads import Cluster, Progress, run_in_order
from aligncli.core.alphabets import Alphabet
from aligncli.runtime.shards import Shard

_BRIEF_CELLS = 50_000_000  # for the fast kernels, whose budgets are larger
_LISTED_AT_A_TIME = 32
_BYTES_PER_TASK, _BYTES_PER_LETTER = 5_000_000, 6
# Each block of rows hands an edge as long as the target to the next.
_BLOCK_ROWS, _BYTES_PER_EDGE_CELL = 2048, 32


class Layout(NamedTuple):
    zipped: bool = False
    by_query: bool = False  # for a writer that needs all targets, and all of a query's results
    shard: Shard | None = None
    cluster: Cluster | None = None


class _Pairing(NamedTuple):
    batches: Iterable[Batch]
    targets: Sequence[Record]  # empty if they are streamed
    cells: int | None  # unknown while an input is streamed


def align_pairs(
    sources: Sequence[Source], alphabet: Alphabet, solver: Solver, request: Request, layout: Layout
) -> tuple[Sequence[Record], Generator[list[Alignment], None, None]]:
    """The targets, unless they are streamed, and the results in order."""
    if layout.zipped and len(sources) == 1:
        raise UsageError("--zip pairs the records of two inputs; give a TARGET too")
    pairing = (_zipped if layout.zipped else _crossed)(sources, alphabet, solver.budget, layout)
    targets = pairing.targets or sources[-1].sample
    found = run_in_order(
        solver.align,
        pairing.batches,
        layout.cluster or _threads_within(request, sources[0].sample, targets),
        Progress(pairing.cells),
        _BRIEF_CELLS if solver.budget.cells > _BRIEF_CELLS else 0,
    )
    return pairing.targets, _in_lists(found)


def _crossed(
    sources: Sequence[Source], alphabet: Alphabet, budget: Budget, layout: Layout
) -> _Pairing:
    if len(sources) == 1:
        targets = list(sources[0].records(alphabet))
        if len(targets) < 2:
            raise DataError(
                f"{sources[0].name} gives one record, so there is no pair; "
                "add a second file as TARGET, or a --target-region"
            )
        chosen = spans.triangle(targets)
        on_diagonal = sum(len(record.letters) ** 2 for record in targets)
        cells: int | None = (_letters(targets) ** 2 - on_diagonal) // 2
    else:
        first, second = sources
        queries, targets = _queries(first, alphabet), list(second.records(alphabet))
        chosen = spans.crossed(queries, targets)
        cells = _letters(first.sample) * _letters(targets) if first.is_all_sampled else None
    if layout.shard:
        chosen = spans.within(layout.shard, chosen, targets, layout.by_query)
        cells = cells and cells // layout.shard.count
    return _Pairing(batches.of_spans(chosen, targets, budget), targets, cells)


def _zipped(
    sources: Sequence[Source], alphabet: Alphabet, budget: Budget, layout: Layout
) -> _Pairing:
    first, second = sources
    queries, streamed = _queries(first, alphabet), second.records(alphabet)
    targets = list(streamed) if layout.by_query or second.is_all_sampled else []
    pairs = spans.zipped(queries, targets or streamed, [first.name, second.name])
    if layout.shard:
        pairs = layout.shard.of(pairs, spans.pair_weight, itemgetter(0))
    if not (targets and first.is_all_sampled):
        return _Pairing(batches.of_pairs(pairs, budget), targets, None)
    whole = list(batches.of_pairs(pairs, budget))
    return _Pairing(whole, targets, sum(batch.cost for batch in whole))


def _queries(source: Source, alphabet: Alphabet) -> Iterable[Record]:
    """A fault in a small file shows before any result."""
    records = source.records(alphabet)
    return list(records) if source.is_all_sampled else records


def _letters(records: Iterable[Record]) -> int:
    return sum(len(record.letters) for record in records)


def _threads_within(request: Request, queries: Sequence[Record], targets: Sequence[Record]) -> int:
    """As many as can each take the largest pair of these."""
    query, target = (max(side, key=lambda each: len(each.letters)) for side in (queries, targets))
    rows, columns = len(query.letters), len(target.letters)
    needed = _BYTES_PER_TASK + _BYTES_PER_LETTER * (rows + columns)
    needed += _BYTES_PER_EDGE_CELL * columns * (rows > _BLOCK_ROWS)
    memory = request.memory.holding([*queries, *targets])
    return memory.threads_for(
        needed, request.threads, f"a pair of {rows:,} and {columns:,} letters"
    )


def _in_lists(
    found: Generator[Iterable[Alignment], None, None],
) -> Generator[list[Alignment], None, None]:
    with closing(found):
        for batch in found:
            if isinstance(batch, list):
                yield batch
            else:
                waiting: Iterator[Alignment] = iter(batch)
                while part := list(islice(waiting, _LISTED_AT_A_TIME)):
                    yield part
