"""The pairs of a run, in the order of its output."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, zip_longest
from operator import itemgetter

from aligncli.core.errors import DataError
from aligncli.core.records import Record
from aligncli.runtime.shards import Shard, weight_of, with_total

Span = tuple[Record, int, int]  # a query, its first target, and the target after its last
Pair = tuple[Record, Record]


def crossed(queries: Iterable[Record], targets: Sequence[Record]) -> Iterator[Span]:
    """Every query against every target."""
    return ((query, 0, len(targets)) for query in queries)


def triangle(records: Sequence[Record]) -> Iterator[Span]:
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
    return weight_of(pair[0]) * weight_of(pair[1])


def within(
    shard: Shard, spans: Iterable[Span], targets: Sequence[Record], keeps_queries_whole: bool
) -> Iterator[Span]:
    starts = [0, *accumulate(map(weight_of, targets))]

    def weigh(span: Span) -> int:
        return weight_of(span[0]) * (starts[span[2]] - starts[span[1]])

    if keeps_queries_whole:
        yield from shard.of(spans, weigh, itemgetter(0))
        return
    offset = 0
    for span, total in with_total(spans, weigh):
        query, first, end = span
        own, height = shard.span(total), weight_of(query)
        low, high = (
            bisect_left(starts, starts[first] - (offset - bound) // height, first, end)
            for bound in (own.start, own.stop)
        )
        yield query, low, high
        offset += weigh(span)
