"""Which records make one sample."""

import re
from collections import defaultdict, deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, groupby
from operator import attrgetter
from typing import NamedTuple

from aligncli.core.circles import split_span
from aligncli.core.records import Record, grouped, total_letters
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.placing import Placed, PlacedBatch, Placer
from aligncli.engines.comparison.spans import shared, size_of, union
from aligncli.engines.work import Work
from aligncli.runtime.memory import Memory
from aligncli.runtime.progress import Progress
from aligncli.runtime.shards import Shard, weight_of
from aligncli.runtime.spool import Spool
from aligncli.runtime.threads import Machines, run_in_order

BATCH_SIZE = 300_000, 2000  # letters, or records
_BYTES_PER_HELD_BASE, _BYTES_PER_HELD_RECORD = 3, 1000
_ASSEMBLERS_NAME = re.compile(r"(.*[\W_])?(contig|scaffold|node|unitig|[cu]tg|tig|k\d+)_?\d", re.I)


class SampleFile(NamedTuple):
    """An input file, which is either one sample or has one in each record."""

    name: str  # of the sample, if it is one
    chunks: Iterable[list[Record]]  # each uniform, as `Placer` needs them
    is_one: bool | None  # None decides by where its records map


class Sample(NamedTuple):
    """The records that are compared together."""

    name: str
    batches: Iterable[PlacedBatch]  # reads are streamed, and must be used up before the next sample
    are_contigs: bool  # whether it is one record, or they tile the reference
    file: str  # the name of its `SampleFile`
    is_whole_file: bool = False
    is_joined: bool = False  # whether its records were joined because of where they map


def samples_of(
    files: Iterable[SampleFile], placer: Placer, workers: int | Machines, memory: Memory
) -> Generator[Sample, None, None]:
    """Maps all records, and yields each sample as soon as it is known to be reads or contigs."""
    started = deque[tuple[int, SampleFile]]()  # the file of each task that is under way

    def tasks() -> Iterator[Work[list[Record]]]:
        for number, file in enumerate(files):
            for records in chain.from_iterable(map(_divided, file.chunks)):
                started.append((number, file))
                yield Work(records, total_letters(records))

    placer.index()  # before the threads would each build one
    with closing(run_in_order(placer, tasks(), workers, Progress(None, "bases"))) as results:
        for (_, file), of_file in groupby(results, lambda _: started.popleft()):
            batches = iter(of_file)  # which the sample goes on with, after those read ahead
            seen, contigs = _read_ahead(file, batches, placer, memory)
            is_one = file.is_one or (file.is_one is None and _is_fastq(seen[0].records[0]))
            is_joined = not is_one and _are_of_one_genome(contigs, placer.lengths)
            if is_one or is_joined:
                yield Sample(
                    file.name, chain(seen, batches), bool(contigs), file.name, True, is_joined
                )
                continue
            for batch in chain(seen, batches):
                for index, each in enumerate(batch.placed):
                    peaks = {0: batch.double_peaks[index]} if index in batch.double_peaks else None
                    alone = PlacedBatch([each.record], [each], peaks)
                    yield Sample(each.record.name, [alone], True, file.name)


def _is_fastq(record: Record) -> bool:
    return bool(record.qualities) and not record.annotation.trace_letters


def _divided(chunk: list[Record]) -> Iterable[list[Record]]:
    """Cuts a chunk into tasks. Reads are about equally long, so they are cut by their number."""
    if not any(map(attrgetter("qualities"), chunk)):
        return (records for _, records in grouped(chunk, BATCH_SIZE))
    chunk = list(filter(attrgetter("letters"), chunk))  # as adapter trimming may leave
    step = max(len(chunk) * BATCH_SIZE[0] // (total_letters(chunk) + 1), 1)
    return (chunk[start : start + step] for start in range(0, len(chunk), step))


def _read_ahead(
    file: SampleFile, batches: Iterator[PlacedBatch], placer: Placer, memory: Memory
) -> tuple[list[PlacedBatch], list[Placed]]:
    """Reads batches until it is clear if a file holds contigs. Returns them, and any contigs."""
    seen: list[PlacedBatch] = []
    most, matches, records, size = sum(placer.lengths) / (1 - tuning.MOST_OVERLAP), 0, 0, 0
    for batch in batches if file.is_one is not False else ():
        seen.append(batch)
        matches, records = matches + batch.placements.matches(), records + len(batch.records)
        are_reads = batch.records[0].qualities and records > tuning.MOST_CONTIGS_WITH_QUALITIES
        if records > 1 and (matches > most or are_reads):
            return seen, []
        size += _BYTES_PER_HELD_BASE * total_letters(batch.records)
        memory.require(
            size + _BYTES_PER_HELD_RECORD * records, f"holding the records of {file.name}"
        )
    placed = [each for batch in seen for each in batch.placed]
    return seen, placed if records == 1 or _lie_side_by_side(placed, placer.lengths) else []


def _spans_on_targets(record: Placed, lengths: Sequence[int]) -> dict[int, list[Span]]:
    spans: dict[int, list[Span]] = defaultdict(list)
    for piece in record.pieces:
        for part in piece.split_at_deletions():
            spans[piece.target] += split_span(*part.span, lengths[piece.target])
    return spans


def _covered(own: Iterable[dict[int, list[Span]]]) -> dict[int, int]:
    """How many bases of each target are covered by at least one record."""
    every: dict[int, list[Span]] = defaultdict(list)
    for target, spans in (item for each in own for item in each.items()):
        every[target] += spans
    return {target: size_of(union(spans)) for target, spans in every.items()}


def _lie_side_by_side(records: Sequence[Placed], lengths: Sequence[int]) -> bool:
    """Whether records tile the reference with little overlap, as contigs and viral segments do."""
    own = [_spans_on_targets(record, lengths) for record in records if record.pieces]
    total = sum(size_of(union(spans)) for each in own for spans in each.values())
    if not total or total - sum(_covered(own).values()) > tuning.MOST_OVERLAP * total:
        return False
    # A genome with a few fragments overlaps little too, so one must lie mostly outside the longest.
    longest = max(own, key=lambda each: sum(map(size_of, each.values())))
    merged = {target: union(spans) for target, spans in longest.items()}
    return len(own) == 1 or any(
        2 * shared(merged.get(target, ()), start, end) < end - start
        for each in own
        for target, spans in each.items()
        for start, end in spans
    )


def _are_of_one_genome(records: Sequence[Placed], lengths: Sequence[int]) -> bool:
    """Whether records that tile the reference are one genome, and not separate amplicons."""
    if len(records) < 2:
        return False
    if all(_ASSEMBLERS_NAME.match(each.record.name) for each in records):
        return True
    # Two full-length consensus sequences of one target, both mostly N, are separate samples.
    claimed = [
        each.pieces[0].target
        for each in records
        if each.pieces
        and len(each.record.letters) >= tuning.NEARLY_WHOLE * lengths[each.pieces[0].target]
        and 2 * each.record.letters.count("N") > len(each.record.letters)
    ]
    if len(set(claimed)) < len(claimed):
        return False
    covered = _covered(_spans_on_targets(each, lengths) for each in records)
    whole = tuning.NEARLY_WHOLE * sum(map(lengths.__getitem__, covered))
    return sum(covered.values()) >= min(whole, tuning.LONGER_THAN_AMPLICONS)


def in_shard(
    files: Iterable[SampleFile],
    shard: Shard,
    placer: Placer,
    workers: int | Machines,
    memory: Memory,
) -> Iterator[SampleFile]:
    """The files, or the records of files, whose samples start within a shard."""
    with closing(Spool[list[Record]]()) as spool:
        held, total = [], 0
        for file in files:
            first, start = len(spool), total
            for chunk in file.chunks:
                spool.append(chunk)
                total += sum(map(weight_of, chunk))
            held.append((file._replace(chunks=()), range(first, len(spool)), start, total))
        own = shard.span(total)
        for file, numbers, start, end in held:
            if start >= own.stop or end <= own.start:
                continue
            is_divided = start < own.start or end > own.stop
            if is_divided and file.is_one is None:
                whole = file._replace(chunks=map(spool.__getitem__, numbers))
                with closing(samples_of([whole], placer, workers, memory)) as samples:
                    is_divided = not next(samples).is_whole_file
                file = file._replace(is_one=False) if is_divided else file
            chunks = map(spool.__getitem__, numbers)
            if is_divided and not file.is_one:
                yield file._replace(chunks=_starting_in(own, chunks, start))
            elif start in own:
                yield file._replace(chunks=chunks)


def _starting_in(
    span: range, chunks: Iterable[list[Record]], offset: int
) -> Iterator[list[Record]]:
    for chunk in chunks:
        kept = []
        for record in chunk:
            kept += [record] * (offset in span)
            offset += weight_of(record)
        yield kept
