"""Which records make one sample."""

from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, groupby
from operator import itemgetter
from typing import NamedTuple

from aligncli.core.records import Record, grouped
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.placing import Batch, Placed, Placer
from aligncli.engines.comparison.spans import shared, size_of, union, within_turn
from aligncli.runtime.progress import Progress
from aligncli.runtime.shards import Shard, weight_of
from aligncli.runtime.spool import Spool
from aligncli.runtime.threads import Cluster, run_in_order

_BATCH_SIZE = 300_000, 500  # letters, or records


class SampleFile(NamedTuple):
    """An input, which is one sample or has one in each record."""

    name: str  # of the sample, if it is one
    records: Iterable[Record]
    is_one: bool | None  # None leaves that to the places of its records


class Sample(NamedTuple):
    """The records that are compared together."""

    name: str
    records: list[Placed]
    is_assembly: bool  # whether its records lie side by side
    overlap: int  # the most by which the ends of a record pass each other on a circle

    @classmethod
    def of(cls, name: str, records: list[Placed], is_assembly: bool, placer: Placer) -> "Sample":
        """The sample of these records."""
        overlaps = (placer.overlap_of_ends(each) or 0 for each in records if not each.turned)
        return cls(name, records, is_assembly, max([0, *overlaps]))


def samples_of(
    files: Iterable[SampleFile], placer: Placer, workers: int | Cluster
) -> Generator[Sample, None, None]:
    """Places all records, and gives each sample as soon as it is whole."""
    opened: list[SampleFile] = []
    with closing(_placed(files, opened, placer, workers)) as results:
        for number, tagged in groupby(results, itemgetter(0)):
            file, records = opened[number], (placed for _, placed in tagged)
            is_one, seen = (file.is_one, []) if file.is_one is not None else _look(records, placer)
            if is_one:
                whole = [*seen, *records]
                # A file that was left to `_look` is one sample only because it is an assembly.
                is_assembly = file.is_one is None or _lie_side_by_side(whole, placer.lengths)
                yield Sample.of(file.name, whole, is_assembly, placer)
            else:
                for each in chain(seen, records):
                    yield Sample.of(each.read.record.name, [each], False, placer)


def _placed(
    files: Iterable[SampleFile], opened: list[SampleFile], placer: Placer, workers: int | Cluster
) -> Generator[tuple[int, Placed], None, None]:
    """Each record after the number of its file, which has by then been added to `opened`."""

    def batches() -> Iterator[Batch]:
        for number, file in enumerate(files):
            opened.append(file._replace(records=()))
            for _, records in grouped(file.records, _BATCH_SIZE):
                yield Batch(number, records)

    if isinstance(workers, int):
        placer.index()  # before the threads would each build one
    with closing(run_in_order(placer, batches(), workers, Progress(None, "bases"))) as results:
        yield from chain.from_iterable(results)


def _look(records: Iterator[Placed], placer: Placer) -> tuple[bool, list[Placed]]:
    """Whether a file is one sample, with the records that it took to tell."""
    seen, placed, most = [], 0, sum(placer.lengths) / (1 - tuning.MOST_OVERLAP)
    for record in records:
        seen.append(record)
        placed += sum(piece.path.matches for piece in record.pieces)
        if placed > most:
            return False, seen
    return _lie_side_by_side(seen, placer.lengths), seen


def _spans_on_targets(record: Placed, lengths: Sequence[int]) -> dict[int, list[Span]]:
    spans: dict[int, list[Span]] = defaultdict(list)
    for piece in record.pieces:
        for stretch in piece.stretches():
            spans[piece.target] += within_turn(*stretch.span, lengths[piece.target])
    return spans


def _lie_side_by_side(records: Sequence[Placed], lengths: Sequence[int]) -> bool:
    """Whether several records divide the reference among them, as contigs and segments do."""
    if len(records) < 2:
        return False
    own = [_spans_on_targets(record, lengths) for record in records if record.pieces]
    every: dict[int, list[Span]] = defaultdict(list)
    for target, spans in (item for each in own for item in each.items()):
        every[target] += spans
    total = sum(size_of(union(spans)) for each in own for spans in each.values())
    covered = sum(size_of(union(spans)) for spans in every.values())
    if not total or total - covered > tuning.MOST_OVERLAP * total:
        return False
    # A genome and a few fragments of others overlap little, too.
    longest = max(own, key=lambda each: sum(map(size_of, each.values())))
    merged = {target: union(spans) for target, spans in longest.items()}
    return len(own) == 1 or any(
        2 * shared(merged.get(target, ()), start, end) < end - start
        for each in own
        for target, spans in each.items()
        for start, end in spans
    )


def in_shard(
    files: Iterable[SampleFile], shard: Shard, placer: Placer, workers: int | Cluster
) -> Iterator[SampleFile]:
    """The files, or the records of files, whose samples start within a shard."""
    with closing(Spool[list[Record]]()) as spool:
        held, total = [], 0
        for file in files:
            first, start = len(spool), total
            for _, records in grouped(file.records, _BATCH_SIZE):
                spool.append(records)
                total += sum(map(weight_of, records))
            held.append((file._replace(records=()), range(first, len(spool)), start, total))
        own = shard.span(total)
        for file, numbers, start, end in held:
            if start >= own.stop or end <= own.start:
                continue
            is_divided = start < own.start or end > own.stop
            if is_divided and file.is_one is None:
                whole = file._replace(records=_unspooled(spool, numbers))
                with closing(_placed([whole], [], placer, workers)) as results:
                    file = file._replace(is_one=_look((each for _, each in results), placer)[0])
            if not file.is_one:
                yield file._replace(records=_starting_in(own, _unspooled(spool, numbers), start))
            elif start in own:
                yield file._replace(records=_unspooled(spool, numbers))


def _unspooled(spool: Spool[list[Record]], numbers: range) -> Iterator[Record]:
    return chain.from_iterable(map(spool.__getitem__, numbers))


def _starting_in(span: range, records: Iterable[Record], offset: int) -> Iterator[Record]:
    for record in records:
        if offset in span:
            yield record
        offset += weight_of(record)
