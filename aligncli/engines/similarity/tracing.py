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


_Answers = list[tuple[_TraceRequest, list[tuple[float, Path]]]]  # with the scores of the paths


def _best_first(
    task: SearchTask, ranked: list[tuple[float, ScoredPair]], hits: list[Hit]
) -> Iterator[list[ScoredPair]]:
    """For each round, those of a query's pairs that may still be reported. It prunes `hits` too.

    Correction and filters only lower or remove hits, so a pair's score bounds all of its hits.
    """
    selection, waiting = task.selection, sorted(ranked, key=itemgetter(0))
    at_a_time = selection.max_targets or selection.max_hits or len(ranked)
    while True:
        last = selection.last_within_limit(hits, task.seen)
        cutoff = last.rank if last else inf
        # With --max-targets, a chosen target keeps all its hits, even those below the cutoff.
        chosen = {hit.target_number for hit in hits} if selection.max_targets else set()
        # A longer target has a worse E-value, but may still tie with the best.
        tie = hits[0].alignment.score if hits else None
        taken: list[ScoredPair] = []
        left = []
        for rank, pair in waiting:
            matters = (
                rank <= cutoff
                or pair.score == tie
                or task.targets.number(pair.indexes[1]) in chosen
            )
            if matters and len(taken) < at_a_time:
                taken.append(pair)
            else:
                left.append((rank, pair))
        waiting = left
        at_a_time *= 2  # filters may refuse most, and the rounds must stay few
        yield taken


class Tracer:
    """Aligns the pairs of an exhaustive search. Each kernel call serves all the queries of a task.

    A pair gives its best alignment, and every other significant one that shares no letter pair with
    a better one (Waterman and Eggert). With `--top`, the others need not be significant.
    """

    def __init__(
        self, task: SearchTask, lists_weak_copies: bool, monitor: "native.Monitor"
    ) -> None:
        """`lists_weak_copies` is for queries that are too short for a copy to be significant."""
        self._task, self._monitor, selection = task, monitor, task.selection
        self._aligner, self._scorer = (
            ScoredAligner(task.scheme, LOCAL_MODE, replace(task.request, wants_path=wants_path))
            for wants_path in (True, False)
        )
        self._lists_weak_copies = lists_weak_copies or selection.statistics is None
        self._top = selection.top if selection.top and selection.top > 1 else 0

    def rounds(self, pairs: Iterable[ScoredPair], so_far: HitsByQuery) -> Iterator[list[Hsp]]:
        """The next alignments of the pairs that are under way, or else the first of some more."""
        task, selection = self._task, self._task.selection
        by_query, worst_rank = defaultdict(list), selection.worst_rank(task.seen)
        for pair in pairs:
            rank = selection.rank(pair.score / selection.unit, *task.lengths_of(*pair.indexes))
            if rank <= worst_rank:
                by_query[task.queries[pair.indexes[0]].number].append((rank, pair))
        queues = [_best_first(task, ranked, so_far[number]) for number, ranked in by_query.items()]
        while taken := [pair for queue in queues for pair in next(queue)]:
            requests = [request for pair in taken for request in self._first_requests(pair)]
            while requests:
                listed, requests = self._review(self._align(requests))
                yield listed

    def _align(self, requests: list[_TraceRequest]) -> _Answers:
        """A pair's best alignment is traced in a vector batch, and the rest by Waterman-Eggert."""
        answers: _Answers = []
        if firsts := [request for request in requests if not request.wanted.known]:
            alignments = self._aligner.align(self._batch(firsts), self._monitor)
            answers += zip(firsts, ([(each.score, each.path)] for each in alignments), strict=True)
        if later := [request for request in requests if request.wanted.known]:
            wanted = [request.wanted for request in later]
            found = best_alignments(self._aligner, self._batch(later), wanted, self._monitor)
            answers += zip(later, found, strict=True)
        return answers

    def _review(self, answers: _Answers) -> tuple[list[Hsp], list[_TraceRequest]]:
        """The HSPs that are worth listing once rescored, and the requests for another round."""
        hsps = [
            Hsp(*request.pair.indexes, score, _moved(path, request.chunk.start))
            for request, found in answers
            for score, path in found
        ]
        rescored = iter(self._task.rescored(hsps, self._monitor))
        listed, further, beside = [], [], list[_TraceRequest]()
        for request, found in answers:
            known, is_listed, least = list(request.wanted.known), [], request.wanted.least_score
            for (_, path), hsp in zip(found, rescored, strict=False):
                is_listed.append(self._is_listed(request, hsp, path, known))
                known.append(path)
                if is_listed[-1] and hsp.path.target_end in request.chunk.owned:
                    listed.append(hsp)
            is_exhausted = len(found) != request.wanted.most or found[-1][0] < least
            if is_exhausted or self._is_enough(request, known, hsp):
                continue
            if most := self._how_many_more(request, known, hsp, is_listed):
                further.append(request._replace(wanted=More(most, least, known)))
            else:
                beside += _beside(request, known)
        if beside:  # most of these hold no hit, which is quicker to tell without a traceback
            scored = self._scorer.align(self._batch(beside), self._monitor)
            further += (
                request
                for request, best in zip(beside, scored, strict=True)
                if best.score >= request.wanted.least_score
            )
        return listed, further

    def _how_many_more(
        self, request: _TraceRequest, known: list[Path], last: Hsp, is_listed: list[bool]
    ) -> int:
        """It goes on if the first is significant, or some of a round's weaker half were listed."""
        if self._top:
            return self._most(request.pair) - len(known)
        if len(known) == 1:
            return tuning.ROUND_GROWTH if self._task.is_significant(last) else 0
        is_short = sum(each.length for each in known[1:]) < tuning.MOST_REPEAT_COLUMNS
        goes_on = is_short and any(is_listed[len(is_listed) // 2 :])
        return tuning.ROUND_GROWTH * len(known) if goes_on else 0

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
        start, end = path.target_start, path.target_end
        return is_strong and all(end <= it.target_start or it.target_end <= start for it in better)

    def _batch(self, requests: list[_TraceRequest]) -> Batch:
        """Neighbouring requests of one query share a row, so its profile is laid out once."""
        queries, rows, first = list[Record](), [], 0
        for index, own in groupby(request.pair.indexes[0] for request in requests):
            rows.append((len(queries), first, first := first + len(list(own))))
            queries.append(self._task.queries[index].record)
        part = self._task.targets.part
        targets = [part(request.pair.indexes[1], *request.chunk[1:3]) for request in requests]
        return Batch(queries, targets, rows)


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
