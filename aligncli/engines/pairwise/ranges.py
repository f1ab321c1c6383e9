"""The pairs of a run, in the order of its output."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from math import prod
from operator import itemgetter

from aligncli.core.errors import LimitError
from aligncli.core.records import Record
from aligncli.runtime.shards import Shard, divide_up, weight_of, with_total

PairRange = tuple[Record, int, int]  # a query, its first target, and the target after its last
PairRun = tuple[list[Record], list[Record]]  # some queries, and the target of each


def crossed(queries: Iterable[Record], targets: Sequence[Record]) -> Iterator[PairRange]:
    """Every query against every target."""
    return ((query, 0, len(targets)) for query in queries)


def triangle(records: Sequence[Record]) -> Iterator[PairRange]:
    """Each record against every later one."""
    return ((record, index + 1, len(records)) for index, record in enumerate(records))


def zipped(
    queries: Iterable[list[Record]], targets: Iterable[list[Record]], names: Sequence[str]
) -> Iterator[PairRun]:
    """Record i against record i, of two inputs that come in chunks and have these names."""
    query_chunks, target_chunks = filter(None, queries), filter(None, targets)
    held_queries: list[Record] = []
    held_targets: list[Record] = []
    count = 0
    while True:
        held_queries = held_queries or next(query_chunks, [])
        held_targets = held_targets or next(target_chunks, [])
        size = min(len(held_queries), len(held_targets))
        if not size:
            break
        yield held_queries[:size], held_targets[:size]
        held_queries, held_targets = held_queries[size:], held_targets[size:]
        count += size
    if held_queries or held_targets:
        shorter, longer = names if held_targets else reversed(names)
        raise LimitError("zip lengths", f"{shorter} ends after {count} and {longer} has more")


def zipped_within(shard: Shard, runs: Iterable[PairRun]) -> Iterator[PairRun]:
    """Those of the pairs that belong to a shard."""
    pairs = (pair for run in runs for pair in zip(*run, strict=True))
    for query, target in shard.of(pairs, lambda pair: prod(map(weight_of, pair)), itemgetter(0)):
        yield [query], [target]


def within(
    shard: Shard, ranges: Iterable[PairRange], targets: Sequence[Record], keeps_queries_whole: bool
) -> Iterator[PairRange]:
    """The part of each range of targets that belongs to a shard."""
    starts = [0, *accumulate(map(weight_of, targets))]

    def work(pairs: PairRange) -> int:
        query, first, end = pairs
        return weight_of(query) * (starts[end] - starts[first])

    if keeps_queries_whole:
        yield from shard.of(ranges, work, itemgetter(0))
        return
    offset = 0
    for pairs, total in with_total(ranges, work):
        query, first, end = pairs
        own, height = shard.span(total), weight_of(query)
        # Each target adds `height` to the work for every unit of its own weight.
        low = starts[first] + divide_up(own.start - offset, height)
        high = starts[first] + divide_up(own.stop - offset, height)
        yield query, bisect_left(starts, low, first, end), bisect_left(starts, high, first, end)
        offset += work(pairs)
