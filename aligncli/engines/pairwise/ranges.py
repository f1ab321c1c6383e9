"""The pairs of a run, in the order of its output."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, zip_longest
from operator import itemgetter

from aligncli.core.errors import DataError
from aligncli.core.records import Record
from aligncli.runtime.shards import Shard, divide_up, weight_of, with_total

PairRange = tuple[Record, int, int]  # a query, its first target, and the target after its last
Pair = tuple[Record, Record]


def crossed(queries: Iterable[Record], targets: Sequence[Record]) -> Iterator[PairRange]:
    """Every query against every target."""
    return ((query, 0, len(targets)) for query in queries)


def triangle(records: Sequence[Record]) -> Iterator[PairRange]:
    """Each record against every later one."""
    return ((record, index + 1, len(records)) for index, record in enumerate(records))


def zipped(
    queries: Iterable[Record], targets: Iterable[Record], names: Sequence[str]
) -> Iterator[Pair]:
    """Record i against record i. `names` are those of the two inputs."""
    for count, (query, target) in enumerate(zip_longest(queries, targets)):
        if query is None or target is None:
            shorter, longer = names if query is None else reversed(names)
            raise DataError(
                f"--zip needs as many records in each input, but {shorter} ends after {count} "
                f"and {longer} has more"
            )
        yield query, target


def pair_weight(pair: Pair) -> int:
    """The work in a pair, by which shards are balanced."""
    return weight_of(pair[0]) * weight_of(pair[1])


def within(
    shard: Shard, ranges: Iterable[PairRange], targets: Sequence[Record], keeps_queries_whole: bool
) -> Iterator[PairRange]:
    """The part of each range of targets that belongs to a shard."""
    starts = [0, *accumulate(map(weight_of, targets))]

    def weigh(pairs: PairRange) -> int:
        query, first, end = pairs
        return weight_of(query) * (starts[end] - starts[first])

    if keeps_queries_whole:
        yield from shard.of(ranges, weigh, itemgetter(0))
        return
    offset = 0
    for pairs, total in with_total(ranges, weigh):
        query, first, end = pairs
        own, height = shard.span(total), weight_of(query)
        # Each target adds `height` to the work for every unit of its own weight.
        low = starts[first] + divide_up(own.start - offset, height)
        high = starts[first] + divide_up(own.stop - offset, height)
        yield query, bisect_left(starts, low, first, end), bisect_left(starts, high, first, end)
        offset += weigh(pairs)
