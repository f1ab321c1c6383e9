"""Traces back the pairs that an exhaustive search has scored, as far as they can be reported."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from math import inf
from operator import itemgetter
from typing import NamedTuple

from aligncli import native
from aligncli.core.circles import MOST_SIGHTINGS
from aligncli.core.paths import Path
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.pairwise.aligner import LOCAL_MODE
from aligncli.engines.pairwise.batches import Batch
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.pairwise.waterman_eggert import More, best_alignments
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.hits import Hit, Hsp
from aligncli.engines.similarity.tasks import HitsByQuery, SearchTask


class ScoredChunk(NamedTuple):
    """A slice of a target, and the best score in it."""

    score: float
    start: int
    end: int
    owned: range  # the ends of alignments that belong to this chunk, and not to a neighbour


class ScoredPair(NamedTuple):
    """One frame of a query and a target, with the chunks of the target that may hold a hit."""

    indexes: tuple[int, int]
    chunks: list[ScoredChunk]
    score: float  # of its best alignment
    least_score: float


class _TraceRequest(NamedTuple):
    """A request for the next alignments in one chunk."""

    pair: ScoredPair
    chunk: ScoredChunk
    wanted: More  # with paths that count from the start of the chunk


class _Queue:
    """The pairs of one query, handed out best first until the rest cannot be reported.

    Correction and filters only lower or remove hits, so a pair's score bounds all of its hits.
    """

    def __init__(self, task: SearchTask, ranked: list[tuple[float, ScoredPair]]) -> None:
        self._task = task
        self._waiting = sorted(ranked, key=itemgetter(0))
        self._at_a_time = task.selection.max_targets or task.selection.max_hits or len(ranked)

    def take(self, hits: list[Hit]) -> list[ScoredPair]:
        """The next pairs to trace. It also prunes the query's hits so far."""
        selection, number_of = self._task.selection, self._task.targets.number
        hits[:] = selection.best(hits, self._task.seen)
        last = selection.last_within_limit(hits)
        cutoff = last.rank if last else inf
        # With --max-targets, a chosen target keeps all its hits, even those below the cutoff.
        chosen = {hit.target_number for hit in hits} if selection.max_targets else set()
        taken: list[ScoredPair] = []
        left = []
        for rank, pair in self._waiting:
            matters = rank <= cutoff or number_of(pair.indexes[1]) in chosen
            if matters and len(taken) < self._at_a_time:
                taken.append(pair)
            else:
                left.append((rank, pair))
        self._waiting = left
        self._at_a_time *= 2  # filters may refuse most, and the rounds must stay few
        return taken


class Tracer:
    """The candidates of an exhaustive search. Each kernel call serves all the queries of a task.

    A pair gives its best alignment, and every other significant one that shares no letter pair with
    a better one (Waterman and Eggert). With `--top`, the others need not be significant.
    """

    def __init__(
        self,
        task: SearchTask,
        pairs: Iterable[ScoredPair],
        lists_weak_copies: bool,
        monitor: "native.Monitor",
    ) -> None:
        """`lists_weak_copies` is for queries that are too short for a copy to be significant."""
        self._task, self._monitor, selection = task, monitor, task.selection
        self._aligner, self._scorer = (
            ScoredAligner(task.scheme, LOCAL_MODE, replace(task.request, wants_path=wants_path))
            for wants_path in (True, False)
        )
        self._lists_weak_copies = lists_weak_copies or selection.statistics is None
        self._top = selection.top if selection.top and selection.top > 1 else 0
        by_query, worst_rank = defaultdict(list), selection.worst_rank(task.seen)
        for pair in pairs:
            rank = selection.rank(pair.score / selection.unit, *task.lengths_of(*pair.indexes))
            if rank <= worst_rank:
                by_query[task.queries[pair.indexes[0]].number].append((rank, pair))
        self._queues = {number: _Queue(task, ranked) for number, ranked in by_query.items()}
        self._requests: list[_TraceRequest] = []
        self._found: list[list[tuple[float, Path]]] = []  # for each request

    def align(self, so_far: HitsByQuery) -> list[Hsp] | None:
        """The next alignments of the pairs that are under way, or else the first of some more."""
        if not self._requests:
            queues = self._queues.items()
            pairs = [pair for number, queue in queues for pair in queue.take(so_far[number])]
            if not pairs:
                return None
            self._requests = [request for pair in pairs for request in self._first_requests(pair)]
        # A pair's best alignment is traced in a vector batch, and further ones by Waterman-Eggert.
        firsts = [request for request in self._requests if not request.wanted.known]
        later = [request for request in self._requests if request.wanted.known]
        self._requests, self._found = firsts + later, []
        if firsts:
            alignments = self._aligner.align(self._batch(firsts), self._monitor)
            self._found += ([(each.score, each.path)] for each in alignments)
        if later:
            wanted = [request.wanted for request in later]
            self._found += best_alignments(self._aligner, self._batch(later), wanted, self._monitor)
        return [
            Hsp(*request.pair.indexes, score, _moved(path, request.chunk.start))
            for request, found in zip(self._requests, self._found, strict=True)
            for score, path in found
        ]

    def review(self, rescored: list[Hsp]) -> list[Hsp]:
        """The HSPs that are worth listing. It also decides which chunks need another round."""
        listed, beside, requests, waiting = (
            [],
            list[_TraceRequest](),
            self._requests,
            iter(rescored),
        )
        self._requests = []
        for request, found in zip(requests, self._found, strict=True):
            known, is_listed = list(request.wanted.known), []
            for (_, path), hsp in zip(found, waiting, strict=False):
                is_listed.append(self._is_listed(request, hsp, path, known))
                known.append(path)
                if is_listed[-1] and hsp.path.target_end in request.chunk.owned:
                    listed.append(hsp)
            if len(found) == request.wanted.most and found[-1][0] >= request.wanted.least_score:
                if self._is_enough(request, known, hsp):
                    continue
                # Go on if the first alignment is significant, or if some of the weaker half of a
                # later round were listed.
                may_have_more = (
                    self._task.is_significant(hsp)
                    if len(known) == 1
                    else any(is_listed[len(found) // 2 :])
                )
                if self._top or (
                    may_have_more
                    and sum(each.length for each in known[1:]) < tuning.MOST_REPEAT_COLUMNS
                ):
                    most = (
                        self._most(request.pair) - len(known)
                        if self._top
                        else tuning.ROUND_GROWTH * len(known)
                    )
                    self._requests.append(
                        request._replace(wanted=More(most, request.wanted.least_score, known))
                    )
                else:
                    beside += _beside(request, known)
        if beside:  # most of these hold no hit, which is quicker to tell without a traceback
            scored = self._scorer.align(self._batch(beside), self._monitor)
            self._requests += (
                request
                for request, best in zip(beside, scored, strict=True)
                if best.score >= request.wanted.least_score
            )
        return listed

    def _first_requests(self, pair: ScoredPair) -> Iterator[_TraceRequest]:
        least = 0 if self._top else self._task.significant_score(*pair.indexes)
        if self._lists_weak_copies or self._is_cut(pair):
            least = min(least, self._weak_copy(pair))
        wanted = More(1, max(least, pair.least_score))
        for chunk in pair.chunks:
            if chunk.score >= min(least, pair.score):
                yield _TraceRequest(pair, chunk, wanted)

    def _is_enough(self, request: _TraceRequest, known: list[Path], last: Hsp) -> bool:
        """Whether `--top` has all that it wants of a chunk."""
        selection = self._task.selection
        if selection.top == 1:  # a filter or the correction may prefer another to the first
            return not (
                self._is_cut(request.pair)
                or selection.hit_filter.needs_path
                or self._task.is_discounted(last)
            )
        return bool(self._top) and len(known) >= self._most(request.pair)

    def _most(self, pair: ScoredPair) -> int:
        return self._top * (MOST_SIGHTINGS if self._is_cut(pair) else 1)

    def _is_cut(self, pair: ScoredPair) -> bool:
        """Whether the best alignment in a chunk may be one that counts elsewhere."""
        return len(pair.chunks) > 1 or self._task.targets.has_circles

    def _weak_copy(self, pair: ScoredPair) -> float:
        """The score at which an alignment that lies apart is listed, significant or not."""
        return pair.score * (tuning.WEAK_COPY_SHARE if self._lists_weak_copies else 1)

    def _is_listed(self, request: _TraceRequest, hsp: Hsp, path: Path, better: list[Path]) -> bool:
        """A repeat aligns again at other offsets, so such an alignment must also lie apart."""
        is_significant = self._task.is_significant(hsp)
        if self._top or (is_significant and not self._task.is_discounted(hsp)):
            return True
        is_strong = is_significant or hsp.score >= self._weak_copy(request.pair)
        return is_strong and not any(_overlap(path[2:4], each[2:4]) for each in better)

    def _batch(self, requests: list[_TraceRequest]) -> Batch:
        """Neighbouring requests of one query share a row, so its profile is laid out once."""
        queries, rows, first = list[Record](), [], 0
        for index, own in groupby(request.pair.indexes[0] for request in requests):
            rows.append((len(queries), first, first := first + len(list(own))))
            queries.append(self._task.queries[index].record)
        part = self._task.targets.part
        return Batch(
            queries,
            [part(request.pair.indexes[1], *request.chunk[1:3]) for request in requests],
            rows,
        )


def _beside(request: _TraceRequest, known: list[Path]) -> Iterator[_TraceRequest]:
    """Requests for the rest of a chunk, whose known alignments are repeats that would hide it."""
    start, wanted = request.chunk.start, More(1, request.wanted.least_score)
    taken = sorted(_moved(path, start)[2:4] for path in known)
    for end, after in [*taken, (request.chunk.end, request.chunk.end)]:
        if start < end:
            yield _TraceRequest(request.pair, request.chunk._replace(start=start, end=end), wanted)
        start = max(start, after)


def _moved(path: Path, offset: int) -> Path:
    return path._replace(
        target_start=offset + path.target_start, target_end=offset + path.target_end
    )


def _overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]
