"""A similarity search from start to end.

It begins at `SimilaritySearch.run`, which reads the database once, in blocks. Each group of queries
meets each block in `search_block`, whose four stages are the same for every method. E-values follow
when the last block is done.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from aligncli import native
from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.alphabets import DNA
from aligncli.core.records import Record, grouped
from aligncli.core.translation import Frames
from aligncli.engines.index.file import IndexFile
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.exhaustive import ExhaustiveMethod
from aligncli.engines.similarity.hits import Hit, Hsp, Selection, Shortlist
from aligncli.engines.similarity.statistics import SetSize
from aligncli.engines.similarity.targets import TargetBlock, Targets, TranslatedBlock, blocks_of
from aligncli.engines.similarity.tasks import HitsByQuery, QueryFrame, SearchMethod, SearchTask
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import Cluster, run_in_order, thread_count
from aligncli.scoring.scheme import Scheme

# Queries too short to seed get Smith-Waterman, with several HSPs in a target as blast would give.
_FOR_SHORT_QUERIES = ExhaustiveMethod(lists_copies=True)

_Group = tuple[SearchMethod, list[QueryFrame]]


class Found(NamedTuple):
    """What a task found."""

    hits: HitsByQuery
    repetitive: set[int]  # the queries that fit a target well, but only by a repeat or a bias


def search_block(task: SearchTask, monitor: "native.Monitor") -> Found:
    """Runs the stages on a thread or on another machine: candidates, align, rescore, select.

    A method may align its candidates in turns, and stop when the hits so far fill the limits.
    """
    found = Found(defaultdict(list), set())
    candidates = task.method.candidates(task, monitor)
    while (hsps := candidates.align(found.hits)) is not None:
        rescored = _rescore(task, hsps, monitor)
        # sw holds an HSP back while it looks for a better one in that pair; blast holds none.
        _select(task, candidates.review(rescored), found)
    return found


def _rescore(task: SearchTask, hsps: list[Hsp], monitor: "native.Monitor") -> list[Hsp]:
    """Gives each HSP the score that is left after the correction for repeats and composition."""
    if task.correction and hsps:
        queries = [each.record for each in task.queries]
        scores = task.correction.corrected_scores(queries, task.targets.codes, hsps, monitor)
    else:
        scores = [hsp.score / task.selection.unit for hsp in hsps]
    return [
        Hsp(hsp.query_index, hsp.target_index, hsp.score, hsp.path, corrected_score=score)
        for hsp, score in zip(hsps, scores, strict=True)
    ]


def _select(task: SearchTask, hsps: list[Hsp], found: Found) -> None:
    """Keeps the HSPs that pass the filters and may reach the E-value, as hits."""
    selection, worst_rank = task.selection, task.selection.worst_rank(task.seen)
    # Position breaks ties only where it is always known, so that columns never change the order.
    is_placed = task.method.always_traces or task.needs_path
    for hsp in hsps:
        query, target = task.queries[hsp.query_index], hsp.target_index
        if task.is_discounted(hsp) and task.is_copy(hsp):
            found.repetitive.add(query.number)
        lengths = task.lengths_of(hsp.query_index, target)
        if hsp.score <= 0 or hsp.score < selection.min_score:
            continue
        if (rank := selection.rank(hsp.corrected_score, *lengths)) > worst_rank:
            continue
        if selection.hit_filter.passes(alignment := task.alignment(hsp)):
            place = alignment.target_span[0] if is_placed else 0, query.frame, target
            number = task.targets.number(target)
            hit = Hit(alignment, hsp.corrected_score, rank, number, place, hsp.has_unlisted_copy)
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

    def method_for(self, query: Record) -> str:
        """The method that this query is searched with, in words for the user."""
        if self._length(query) >= self.method.shortest_query:
            return self.method.description
        return f"{_FOR_SHORT_QUERIES.description}, as the query is too short to seed"

    def run(
        self,
        queries: Sequence[Record],
        database: Targets,
        request: Request,
        workers: int | Cluster,
    ) -> Iterator[list[Alignment]]:
        """The hits of each query, best first. A query with none has one with `NO_TARGET`.

        The whole database is read before the first is given, as E-values need its size.
        """
        selection, threads = self.selection, thread_count(workers)
        request = replace(request, memory=request.memory.holding(queries), threads=threads)
        groups = self._groups(queries, threads)
        # Too few queries to go round leave threads free to share a long target.
        spare_threads = max(threads // max(len(groups), 1), 1) if isinstance(workers, int) else 1
        seen = SetSize(0, 0)
        assumed = self.database_letters and max(self.database_letters // self.target_frames.step, 1)

        # For each task, how many queries are finished once it and those before it are.
        finishing: deque[int] = deque()

        def tasks() -> Iterator[SearchTask]:
            nonlocal seen
            for block in self._blocks(database):
                letters, records = block.size
                seen = SetSize(assumed or seen.letters + letters, seen.records + records)
                for method, frames in groups if letters else ():
                    settings = method, self.scheme, self.correction, selection, request
                    is_final = block.is_last and method is self.method
                    finishing.append(frames[-1].number + 1 if is_final else 0)
                    yield SearchTask(*settings, frames, block, seen.letters, spare_threads)

        shortlists, repetitive = defaultdict[int, Shortlist](Shortlist), set[int]()

        def finished(number: int) -> list[Alignment]:
            query, held = queries[number], shortlists.pop(number, Shortlist())
            hits = selection.with_evalues(held.hits, self._length(query), seen)
            self.on_query_done(query, hits, number in repetitive)
            return [hit.alignment for hit in hits] or [Alignment(query, NO_TARGET, 0)]

        given = 0
        for found in run_in_order(search_block, tasks(), workers, self._progress(groups, database)):
            repetitive |= found.repetitive
            for number, hits in found.hits.items():
                shortlists[number].add(hits, selection, seen.letters)
            found.hits.clear()
            end = max(finishing.popleft(), given)
            yield from map(finished, range(given, end))
            given = end
        yield from map(finished, range(given, len(queries)))

    def _blocks(self, database: Targets) -> Iterator[TargetBlock]:
        size, frames = self.method.block_size, self.target_frames
        if not frames.genetic_code:
            return blocks_of(database, self.scheme.alphabet, size)
        size = SetSize(size.letters // len(frames.signs), size.records // frames.number)
        return (TranslatedBlock(block, frames) for block in blocks_of(database, DNA, size))

    def _progress(self, groups: list[_Group], database: object) -> Progress:
        """An index knows its size beforehand, and a stream does not."""
        if not isinstance(database, IndexFile):
            return Progress()
        letters = sum(len(each.record.letters) for _, frames in groups for each in frames)
        return Progress(letters * database.size * len(self.target_frames.signs))

    def _length(self, query: Record) -> int:
        return len(query.letters) // self.query_frames.step

    def _groups(self, queries: Sequence[Record], threads: int) -> list[_Group]:
        """The frames of the queries in groups, each with its method."""
        short, long = list[int](), list[int]()
        for number, length in enumerate(map(self._length, queries)):
            if length:
                (long if length >= self.method.shortest_query else short).append(number)
        return [
            (method, frames)
            for method, numbers in ((_FOR_SHORT_QUERIES, short), (self.method, long))
            for frames in self._shared_out(queries, numbers, method.group_size, threads)
        ]

    def _shared_out(
        self, queries: Sequence[Record], numbers: list[int], most: SetSize, threads: int
    ) -> Iterable[list[QueryFrame]]:
        """The frames of some queries, in groups of about equal size and enough for every thread."""
        letters = sum(len(queries[number].letters) for number in numbers)
        count = max(letters // most.letters + 1, threads)
        size = SetSize(letters // count + 1, most.records)
        for first, records in grouped((queries[number] for number in numbers), size):
            yield [
                QueryFrame(number, frame, record, self._length(query))
                for number, query in zip(numbers[first:], records, strict=False)
                for frame, record in enumerate(self.query_frames.of_record(query))
            ]
