"""A similarity search from start to end: choosing the method, running it, settling the hits."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from aligncli.core.alignments import Alignment
from aligncli.core.errors import UsageError, note
from aligncli.runtime.memory import Memory
from aligncli.engines.pairwise.aligner import SIGNS, Request, require_strands
from aligncli.core.records import Record
from aligncli.runtime.threads import Cluster, Progress, run_in_order, thread_count
from aligncli.scoring.scheme import Scheme
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.exhaustive import ExhaustiveFinder, Tracing
from aligncli.engines.similarity.hits import Selection, Shortlist
from aligncli.engines.similarity.options import DEFAULT_EVALUE, SimilarityOptions
from aligncli.engines.similarity.published import published_scheme
from aligncli.engines.similarity.seeded import SeededFinder, obstacle_to_seeding
from aligncli.engines.similarity.statistics import Size
from aligncli.engines.similarity.tasks import Blocks, Finder, Group, Task, grouped, run_task

_EXHAUSTIVE = "sw (exhaustive Smith-Waterman)"
_QUERIES_TRACED_TOGETHER = 16


class SimilaritySearch:
    def __init__(
        self, scheme: Scheme, options: SimilarityOptions, strand: str, wants_path: bool
    ) -> None:
        require_strands(scheme.alphabet, strand)
        published = published_scheme(scheme)
        statistics = published.statistics if published else None
        if statistics is None and options.evalue is not None:
            raise UsageError(
                f"--evalue needs scores with published statistics, and there are none for "
                f"{scheme.alphabet.name} with {scheme}; use --min-score, or scores that BLAST takes"
            )
        if statistics is None and (options.min_score, options.max_hits) == (None, None):
            note(
                "these scores have no E-values, so chance hits are listed too; "
                "limit them with --min-score or --max-hits"
            )
        self.has_statistics = statistics is not None
        self._signs, self._wants_path = SIGNS[strand], wants_path
        self._selection = Selection(
            statistics,
            published.unit if published else 1,
            options.evalue or DEFAULT_EVALUE,
            float(max(options.min_score or 0, 0)),
            options.max_hits,
        )
        self._corrects_composition = self.has_statistics and options.composition
        correction = None
        if published and (options.composition or not published.is_exact):
            correction = Correction(scheme, published, options.composition)
        request = Request(wants_path=wants_path)
        self._exhaustive = ExhaustiveFinder(scheme, self._selection, correction, request)
        self._seeded = _seeded_finder(scheme, options, self._selection, correction)
        self.description = _EXHAUSTIVE
        if self._seeded is not None:
            masking = "on" if options.masking else "off"
            self.description = f"blast (word size {self._seeded.word_size}, masking {masking})"

    def method_for(self, query: Record) -> str:
        if self._seeded is None or self._is_seeded(query):
            return self.description
        return f"{_EXHAUSTIVE}, as the query is too short to seed"

    def run(
        self,
        queries: Sequence[Record],
        database: Iterable[list[Record]],
        workers: int | Cluster,
        memory: Memory,
    ) -> Iterator[list[Alignment]]:
        """The hits of each query, best first. The whole database is read before the first."""
        stream = Blocks(database)
        shortlists = [Shortlist() for _ in queries]
        threads = thread_count(workers)
        request = replace(self._exhaustive.request, memory=memory.holding(queries), threads=threads)
        exhaustive = replace(self._exhaustive, request=request)
        groups = list(self._groups(queries, exhaustive, threads))
        tasks = (
            Task(finder, group, block, self._signs, stream.seen.letters)
            for block in stream.of_size((self._seeded or exhaustive).block_size)
            for finder, group in groups
        )
        for found in run_in_order(run_task, tasks, workers, Progress()):
            for number, hits in found.items():
                length = len(queries[number].letters)
                shortlists[number].add(hits, self._selection, length, stream.seen.letters)

        shortlists.reverse()
        lists = (self._selection.settle(shortlists.pop().hits, one, stream.seen) for one in queries)
        if not self._wants_path or exhaustive.correction or all(map(self._is_seeded, queries)):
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
            if self._seeded.masking and self._corrects_composition:
                remedy += ", with --no-composition"
            note(
                f"every word of {seedless[0].name}{others} is ambiguous or of low complexity, "
                f"so nothing can be found there; try {remedy}"
            )


def _seeded_finder(
    scheme: Scheme, options: SimilarityOptions, selection: Selection, correction: Correction | None
) -> SeededFinder | None:
    if (options.method or ("blast" if scheme.alphabet.name == "dna" else "sw")) == "sw":
        if options.word_size is not None:
            raise UsageError("--word-size is for seeds; add --method blast")
        return None
    if obstacle := obstacle_to_seeding(scheme):
        raise UsageError(f"--method blast needs {obstacle}; use --method sw")
    return SeededFinder(scheme, selection, correction, options.word_size, options.masking)


def _shared_out(queries: list[tuple[int, Record]], most: Size, threads: int) -> Iterator[Group]:
    """Groups of about equal size, enough of them for every thread."""
    letters = sum(len(query.letters) for _, query in queries)
    count = max(letters // most.letters + 1, threads)
    return grouped(queries, Size(letters // count + 1, most.records))
