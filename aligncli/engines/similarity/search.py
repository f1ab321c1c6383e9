"""A similarity search from start to end: choosing the method, running it, settling the hits."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.errors import note
from aligncli.core.records import Record
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.exhaustive import ExhaustiveFinder, Tracing
from aligncli.engines.similarity.hits import Selection, Shortlist
from aligncli.engines.similarity.seeded import SeededFinder
from aligncli.engines.similarity.statistics import Size
from aligncli.engines.similarity.tasks import Blocks, Finder, Group, Task, grouped, run_task
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import Cluster, run_in_order, thread_count
from aligncli.scoring.scheme import Scheme

_EXHAUSTIVE = "sw (exhaustive Smith-Waterman)"
_QUERIES_TRACED_TOGETHER = 16


class SimilaritySearch:
    """Seeds and extends where it has a `SeededFinder` and the query is long enough."""

    def __init__(
        self,
        scheme: Scheme,
        selection: Selection,
        correction: Correction | None,
        seeded: SeededFinder | None,
    ) -> None:
        self._scheme, self._selection, self._correction = scheme, selection, correction
        self._seeded = seeded
        self.description = _EXHAUSTIVE
        if self._seeded is not None:
            masking = "on" if self._seeded.masking else "off"
            self.description = f"blast (word size {self._seeded.word_size}, masking {masking})"

    def method_for(self, query: Record) -> str:
        if self._seeded is None or self._is_seeded(query):
            return self.description
        return f"{_EXHAUSTIVE}, as the query is too short to seed"

    def run(
        self,
        queries: Sequence[Record],
        database: Iterable[list[Record]],
        request: Request,
        workers: int | Cluster,
    ) -> Iterator[list[Alignment]]:
        """The hits of each query, best first. A query with none has one with `NO_TARGET`."""
        neutral = NeutralColumns(self._scheme)
        for query, hits in zip(
            queries, self._hits(queries, database, request, workers), strict=True
        ):
            if request.wants_path and neutral.may_occur_in([query, *(hit.target for hit in hits)]):
                hits = list(map(neutral.count, hits))
            yield hits or [Alignment(query, NO_TARGET, 0)]

    def _hits(
        self,
        queries: Sequence[Record],
        database: Iterable[list[Record]],
        request: Request,
        workers: int | Cluster,
    ) -> Iterator[list[Alignment]]:
        """The whole database is read before the first."""
        stream = Blocks(database)
        shortlists = [Shortlist() for _ in queries]
        threads, memory = thread_count(workers), request.memory.holding(queries)
        forward = Request("+", request.wants_path, memory, threads)
        exhaustive = ExhaustiveFinder(self._scheme, self._selection, self._correction, forward)
        groups = list(self._groups(queries, exhaustive, threads))
        tasks = (
            Task(finder, group, block, request.signs, stream.seen.letters)
            for block in stream.of_size((self._seeded or exhaustive).block_size)
            for finder, group in groups
        )
        for found in run_in_order(run_task, tasks, workers, Progress()):
            for number, hits in found.items():
                length = len(queries[number].letters)
                shortlists[number].add(hits, self._selection, length, stream.seen.letters)

        shortlists.reverse()
        lists = (self._selection.settle(shortlists.pop().hits, one, stream.seen) for one in queries)
        if not request.wants_path or exhaustive.correction or all(map(self._is_seeded, queries)):
            yield from lists
            return
        tracings = map(Tracing, iter(lambda: list(islice(lists, _QUERIES_TRACED_TOGETHER)), []))
        for traced in run_in_order(exhaustive.trace, tracings, workers, Progress()):
            yield from traced

    def _is_seeded(self, query: Record) -> bool:
        return self._seeded is not None and len(query.letters) >= self._seeded.shortest_query

    def _groups(
        self, queries: Sequence[Record], exhaustive: Finder, threads: int
    ) -> Iterator[tuple[Finder, Group]]:
        short = [each for each in enumerate(queries) if not self._is_seeded(each[1])]
        for group in _shared_out(short, exhaustive.group_size, threads):
            yield exhaustive, group
        if self._seeded is None:
            return
        long = [each for each in enumerate(queries) if self._is_seeded(each[1])]
        seedless = []
        for group in _shared_out(long, self._seeded.group_size, threads):
            seedless += self._seeded.seedless(group.records)
            yield self._seeded, group
        if seedless:
            others = f" and {len(seedless) - 1} more" if len(seedless) > 1 else ""
            remedy = "--no-mask or --method sw" if self._seeded.masking else "--method sw"
            if self._seeded.masking and self._correction and self._correction.composition:
                remedy += ", with --no-composition"
            note(
                f"every word of {seedless[0].name}{others} is ambiguous or of low complexity, "
                f"so nothing can be found there; try {remedy}"
            )


def _shared_out(queries: list[tuple[int, Record]], most: Size, threads: int) -> Iterator[Group]:
    """Groups of about equal size, enough of them for every thread."""
    letters = sum(len(query.letters) for _, query in queries)
    count = max(letters // most.letters + 1, threads)
    return grouped(queries, Size(letters // count + 1, most.records))
