"""A similarity search from start to end.

It begins at `SimilaritySearch.run`, which reads the database once, in blocks. Each group of queries
meets each block in `search_block`, whose four stages every method goes through. E-values follow
when the last block is done.
"""

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import NamedTuple

from aligncli import native
from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.alphabets import DNA
from aligncli.core.errors import DataError
from aligncli.core.records import Record, grouped
from aligncli.core.translation import Frames
from aligncli.engines.index.file import IndexFile
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.exhaustive import ExhaustiveMethod
from aligncli.engines.similarity.hits import Hit, Hsp, Selection
from aligncli.engines.similarity.statistics import SetSize
from aligncli.engines.similarity.targets import TargetBlock, Targets, TranslatedBlock, blocks_of
from aligncli.engines.similarity.tasks import (
    HitsByQuery,
    QueryFrame,
    SearchMethod,
    SearchTask,
    TooManyHspsError,
)
from aligncli.runtime.memory import Memory, format_size
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import Machines, run_in_order, thread_count
from aligncli.scoring.scheme import Scheme

# Queries too short to seed get Smith-Waterman, with several HSPs in a target as blast would give.
_FOR_SHORT_QUERIES = ExhaustiveMethod(lists_weak_copies=True)

_Group = tuple[SearchMethod, list[QueryFrame]]


class Found(NamedTuple):
    """What a task found."""

    hits: HitsByQuery
    repetitive: set[int]  # the queries that fit a target well, but only by a repeat or a bias


def search_block(task: SearchTask, monitor: "native.Monitor") -> Found:
    """Runs the stages on a thread or on another machine: candidates, align, rescore, select.

    A method may align its candidates in rounds, and stop when the hits so far fill the limits.
    """
    found = Found(defaultdict(list), set())
    try:
        for hsps in task.method.rounds(task, found.hits, monitor):
            _select(task, hsps, found)
    except TooManyHspsError:  # which comes before the first round
        for half in halves(task):
            hits, repetitive = search_block(half, monitor)
            for number, own in hits.items():
                found.hits[number] = task.selection.best(own, task.seen)
            hits.clear()
            found.repetitive.update(repetitive)
    return found


def halves(task: SearchTask) -> list[SearchTask]:
    """Two tasks with the same hits, since those of a query never depend on the others."""
    first, last = task.queries[0], task.queries[-1]
    if first.number == last.number:
        raise DataError(
            f"the seeds of {first.record.name} need more memory than the limit of "
            f"{format_size(task.request.memory.limit)} leaves; raise --max-memory"
        )
    middle = bisect_right(task.queries, (first.number + last.number) // 2, key=itemgetter(0))
    return [replace(task, queries=half) for half in (task.queries[:middle], task.queries[middle:])]


def _select(task: SearchTask, hsps: list[Hsp], found: Found) -> None:
    """Keeps the HSPs that pass the filters and may reach the E-value, as hits."""
    selection, worst_rank = task.selection, task.selection.worst_rank(task.seen)
    for hsp in hsps:
        query, target = task.queries[hsp.query_index], hsp.target_index
        if task.is_mere_repeat(hsp):
            found.repetitive.add(query.number)
        lengths = task.lengths_of(hsp.query_index, target)
        if hsp.score <= 0 or hsp.score < selection.min_score:
            continue
        if (rank := selection.rank(hsp.corrected_score, *lengths)) > worst_rank:
            continue
        alignment = task.alignment(hsp)
        if task.targets.has_circles and not alignment.is_first_sighting:
            continue
        if selection.hit_filter.passes(alignment) or selection.may_be_piece(rank, task.seen):
            place = alignment.target_span[0], query.frame, target
            hit = Hit(alignment, hsp.corrected_score, rank, task.targets.number(target), place)
            found.hits[query.number].append(hit)


@dataclass(frozen=True)
class SimilaritySearch:
    """Searches a database for sequences like the queries."""

    scheme: Scheme
    method: SearchMethod
    correction: Correction | None
    selection: Selection
    query_frames: Frames
    target_frames: Frames
    # For notes on missed hits. It gets each query, its hits, and whether the correction took any.
    on_query_done: Callable[[Record, list[Hit], bool], None]
    database_letters: int | None = None  # for the E-values, in place of the true number
    expected_letters: int = 0  # of the database, for the progress bar, if they can be told

    longest_flank: int = 0  # of its target, that a hit keeps on each side

    def method_for(self, query: Record) -> str:
        """The method that this query is searched with, in words for the user."""
        if self.method.takes(query, self._length(query)):
            return self.method.description
        return f"{_FOR_SHORT_QUERIES.description}, as the query is too short to seed"

    def run(
        self,
        queries: Sequence[Record],
        database: Targets,
        request: Request,
        workers: int | Machines,
    ) -> Iterator[list[Alignment]]:
        """The hits of each query, best first. A query with none has one with `NO_TARGET`.

        The whole database is read before the first is given, as E-values need its size.
        """
        selection, threads = self.selection, thread_count(workers)
        request = replace(request, memory=request.memory.holding(queries), threads=threads)
        groups = self.groups(queries, threads)
        # With fewer query groups than threads, the spare threads share the chunks of long targets.
        spare_threads = max(threads // max(len(groups), 1), 1) if isinstance(workers, int) else 1
        seen = SetSize(0, 0)
        assumed = self.database_letters and max(self.database_letters // self.target_frames.step, 1)

        # For each task, how many queries are finished once it and those before it are.
        finishing: deque[int] = deque()

        def tasks() -> Iterator[SearchTask]:
            nonlocal seen
            blocks = self._blocks(database, max(map(self._length, queries), default=0))
            for block, known in self._with_known_size(blocks, database, queries, request.memory):
                letters, records = block.size
                seen = SetSize(assumed or seen.letters + letters, seen.records + records)
                for method, frames in groups if letters else ():
                    settings = method, self.scheme, self.correction, selection, request
                    is_final = block.is_last and method is self.method
                    finishing.append(frames[-1].number + 1 if is_final else 0)
                    work = frames, block, assumed or known, spare_threads, self.longest_flank
                    yield SearchTask(*settings, *work)

        held, repetitive = defaultdict[int, list[Hit]](list), set[int]()
        most_held = [16] * len(queries)  # a query's hits are pruned whenever they have doubled

        def finished(number: int) -> list[Alignment]:
            query = queries[number]
            hits = selection.with_evalues(held.pop(number, []), self._length(query), seen)
            if selection.piece_evalue:
                hits = [hit for hit in hits if selection.admits(hit.alignment)]
            self.on_query_done(query, hits, number in repetitive)
            return [hit.alignment for hit in hits] or [Alignment(query, NO_TARGET, 0)]

        query_letters = sum(len(each.record.letters) for _, frames in groups for each in frames)
        cells = query_letters * self.expected_letters * len(self.target_frames.signs)
        given = 0
        for found in run_in_order(search_block, tasks(), workers, Progress(cells or None)):
            repetitive |= found.repetitive
            for number, hits in found.hits.items():
                held[number] += hits
                if len(held[number]) > most_held[number]:
                    held[number] = selection.best(held[number], seen.letters)
                    most_held[number] = max(2 * len(held[number]), most_held[number])
            found.hits.clear()
            end = max(finishing.popleft(), given)
            yield from map(finished, range(given, end))
            given = end
        yield from map(finished, range(given, len(queries)))

    def _blocks(self, database: Targets, longest_query: int) -> Iterator[TargetBlock]:
        size, frames = self.method.block_size, self.target_frames
        reach = frames.step * (tuning.LONGEST_HIT * longest_query + tuning.HIT_MARGIN)
        if not frames.genetic_code:
            return blocks_of(database, self.scheme.alphabet, size, reach)
        size = SetSize(size.letters // len(frames.signs), size.records // frames.number)
        return (TranslatedBlock(block, frames) for block in blocks_of(database, DNA, size, reach))

    def _with_known_size(
        self,
        blocks: Iterator[TargetBlock],
        database: Targets,
        queries: Sequence[Record],
        memory: Memory,
    ) -> Iterator[tuple[TargetBlock, int]]:
        """Each block, with the letters that the database is known to have by then.

        The more those are, the fewer chance hits need to be traced. So many queries read ahead.
        """
        known = 0
        if isinstance(database, IndexFile):  # a translated record leaves up to two bases over
            step = self.target_frames.step
            known = (database.size - (step - 1) * database.record_count) // step
        wanted = 0
        if not known and sum(len(each.letters) for each in queries) > tuning.MANY_QUERY_LETTERS:
            wanted = min(tuning.READ_AHEAD, memory.free // tuning.BYTES_PER_LETTER_AHEAD)
        waiting, read = deque[TargetBlock](), 0
        for block in blocks:
            waiting.append(block)
            read += block.size.letters
            while waiting and read >= wanted:
                yield waiting.popleft(), max(known, read)
        while waiting:
            yield waiting.popleft(), read

    def _length(self, query: Record) -> int:
        return len(query.letters) // self.query_frames.step

    def groups(self, queries: Sequence[Record], threads: int) -> list[_Group]:
        """Each method's query frames, in groups of about equal size and enough for every thread."""
        short, long = list[int](), list[int]()
        for number, query in enumerate(queries):
            if length := self._length(query):
                (long if self.method.takes(query, length) else short).append(number)
        groups: list[_Group] = []
        for method, numbers in ((_FOR_SHORT_QUERIES, short), (self.method, long)):
            letters = sum(len(queries[number].letters) for number in numbers)
            count = max(letters // method.group_size.letters + 1, threads)
            size = SetSize(letters // count + 1, method.group_size.records)
            for first, records in grouped((queries[number] for number in numbers), size):
                frames = [
                    QueryFrame(number, frame, record, self._length(query))
                    for number, query in zip(numbers[first:], records, strict=False)
                    for frame, record in enumerate(self.query_frames.of_record(query))
                ]
                groups.append((method, frames))
        return groups
