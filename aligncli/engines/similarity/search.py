"""A similarity search from start to end: choosing the method, running it, settling the hits."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.errors import note
from aligncli.core.records import Record
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.exhaustive import ExhaustiveFinder, Tracing
from aligncli.engines.similarity.hits import Selection, Shortlist
from aligncli.engines.similarity.seeded import SeededFinder
from aligncli.engines.similarity.statistics import SetSize
from aligncli.engines.similarity.tasks import (
    DatabaseStream,
    HitFinder,
    NumberedRecords,
    SearchTask,
    grouped,
    run_task,
)
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import Cluster, run_in_order, thread_count
from aligncli.scoring.scheme import Scheme

_EXHAUSTIVE = "sw (exhaustive Smith-Waterman)"
_QUERIES_TRACED_TOGETHER = 16


@dataclass(frozen=True)
class SimilaritySearch:
    """Searches a database for sequences like the queries.

    It seeds and extends where it has a `SeededFinder` and the query is long enough.
    """

    scheme: Scheme
    selection: Selection
    correction: Correction | None
    seeded: SeededFinder | None

    @property
    def description(self) -> str:
        """The method and its settings, in words for the user."""
        if self.seeded is None:
            return _EXHAUSTIVE
        masking = "on" if self.seeded.masking else "off"
        return f"blast (word size {self.seeded.word_size}, masking {masking})"

    def method_for(self, query: Record) -> str:
        """The method that this query is searched with, in words for the user."""
        if self.seeded is None or self._is_seeded(query):
            return self.description
        return f"{_EXHAUSTIVE}, as the query is too short to seed"

    def run(
        self,
        queries: Sequence[Record],
        database: Iterable[list[Record]],
        request: Request,
        workers: int | Cluster,
    ) -> Iterator[list[Alignment]]:
        """The hits of each query, best first. A query with none has one with `NO_TARGET`.

        The whole database is read before the first is given.
        """
        stream = DatabaseStream(database)
        shortlists = [Shortlist() for _ in queries]
        threads, memory = thread_count(workers), request.memory.holding(queries)
        forward = Request("+", request.wants_path, memory, threads)
        exhaustive = ExhaustiveFinder(self.scheme, self.selection, self.correction, forward)
        groups = list(self._groups(queries, exhaustive, threads))
        tasks = (
            SearchTask(finder, group, block, request.signs, stream.seen.letters)
            for block in stream.of_size((self.seeded or exhaustive).block_size)
            for finder, group in groups
        )
        for found in run_in_order(run_task, tasks, workers, Progress()):
            for number, new_hits in found.items():
                length = len(queries[number].letters)
                shortlists[number].add(new_hits, self.selection, length, stream.seen.letters)

        shortlists.reverse()
        lists: Iterator[list[Alignment]]
        lists = (self.selection.settle(shortlists.pop().hits, one, stream.seen) for one in queries)
        if request.wants_path and not self.correction and not all(map(self._is_seeded, queries)):
            traced = run_in_order(exhaustive.trace, _tracings(lists), workers, Progress())
            lists = chain.from_iterable(traced)
        neutral = NeutralColumns(self.scheme)
        for query, hits in zip(queries, lists, strict=True):
            if request.wants_path and neutral.may_occur_in([query, *(hit.target for hit in hits)]):
                hits = list(map(neutral.count, hits))
            yield hits or [Alignment(query, NO_TARGET, 0)]

    def _is_seeded(self, query: Record) -> bool:
        return self.seeded is not None and len(query.letters) >= self.seeded.shortest_query

    def _groups(
        self, queries: Sequence[Record], exhaustive: ExhaustiveFinder, threads: int
    ) -> Iterator[tuple[HitFinder, NumberedRecords]]:
        short = [each for each in enumerate(queries) if not self._is_seeded(each[1])]
        for group in _shared_out(short, exhaustive.group_size, threads):
            yield exhaustive, group
        if self.seeded is None:
            return
        long = [each for each in enumerate(queries) if self._is_seeded(each[1])]
        seedless = []
        for group in _shared_out(long, self.seeded.group_size, threads):
            seedless += self.seeded.seedless(group.records)
            yield self.seeded, group
        if seedless:
            others = f" and {len(seedless) - 1} more" if len(seedless) > 1 else ""
            remedy = "--no-mask or --method sw" if self.seeded.masking else "--method sw"
            if self.seeded.masking and self.correction and self.correction.composition:
                remedy += ", with --no-composition"
            note(
                f"every word of {seedless[0].name}{others} is ambiguous or of low complexity, "
                f"so nothing can be found there; try {remedy}"
            )


def _tracings(lists: Iterator[list[Alignment]]) -> Iterator[Tracing]:
    while some := list(islice(lists, _QUERIES_TRACED_TOGETHER)):
        yield Tracing(some)


def _shared_out(
    queries: list[tuple[int, Record]], most: SetSize, threads: int
) -> Iterator[NumberedRecords]:
    """Groups of about equal size, enough of them for every thread."""
    letters = sum(len(query.letters) for _, query in queries)
    count = max(letters // most.letters + 1, threads)
    return grouped(queries, SetSize(letters // count + 1, most.records))
