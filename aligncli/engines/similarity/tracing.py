"""Traces back the pairs that an exhaustive search has scored, as far as they can be reported."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from heapq import heappop, heappush
from itertools import groupby
from math import ceil, inf
from operator import attrgetter, itemgetter
from typing import NamedTuple

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.paths import NO_PATH
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.pairwise.aligner import LOCAL_MODE
from aligncli.engines.pairwise.batches import Batch
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.pairwise.waterman_eggert import WatermanEggert
from aligncli.engines.similarity.hits import Hit, Hsp
from aligncli.engines.similarity.tasks import HitsByQuery, SearchTask

_SPARE_ALIGNMENTS = 3  # times the number wanted, since some of a piece's belong to its neighbours
_LEAST_SHARE = 0.5  # of the best alignment's score and length, that another copy has


class ScoredPiece(NamedTuple):
    """A slice of a target, and the best score in it."""

    score: float
    start: int
    end: int
    owned: range  # the ends of alignments that belong to this piece, and not to a neighbour


class ScoredPair:
    """One frame of a query and a target, which is divided among its alignments, best first."""

    def __init__(
        self, query_index: int, target_index: int, pieces: list[ScoredPiece], least_score: float
    ) -> None:
        self.indexes, self.pieces = (query_index, target_index), pieces
        self.least_score, self.least_length = least_score, 1  # of a further alignment
        self.found: list[Hsp] = []
        # A heap of slices, each under the most that it can score. They may overlap.
        self._waiting = sorted((-score, start, end) for score, start, end, _ in pieces)
        self._taken: list[Span] = []
        self.score = -self._waiting[0][0]

    def next_slice(self) -> Span | None:
        """The most promising slice that no alignment has taken, if any can still matter."""
        while self._waiting and -self._waiting[0][0] >= self.least_score:
            rank, start, end = heappop(self._waiting)
            if end - start < self.least_length:
                continue
            at = bisect_right(self._taken, start, key=itemgetter(1))
            if at == len(self._taken) or self._taken[at][0] >= end:
                return start, end
            heappush(self._waiting, (rank, start, self._taken[at][0]))
            heappush(self._waiting, (rank, self._taken[at][1], end))
        return None

    def takes(self, hsp: Hsp, searched: Span) -> bool:
        """Offers the best alignment of a slice, which waits if another slice may beat it."""
        is_best = not self._waiting or hsp.score >= -self._waiting[0][0]
        heappush(self._waiting, (-hsp.score, *searched))
        if is_taken := is_best and hsp.score >= self.least_score:
            insort(self._taken, (hsp.path.target_start, hsp.path.target_end))
        return is_taken

    def finish(self) -> None:
        """Leaves the rest of the target alone."""
        self._waiting.clear()

    def hsp(self, offset: int, alignment: Alignment) -> Hsp:
        """An alignment with the slice that starts at `offset`, as one with the whole target."""
        path = alignment.path
        path = path._replace(
            target_start=offset + path.target_start, target_end=offset + path.target_end
        )
        return Hsp(*self.indexes, alignment.score, path)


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
        # A target that is among the best is reported with all its hits, however weak.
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
    """The candidates of an exhaustive search. Each kernel call serves all the queries of a task."""

    def __init__(
        self,
        task: SearchTask,
        pairs: Iterable[ScoredPair],
        lists_copies: bool,
        monitor: "native.Monitor",
    ) -> None:
        self._task, self._monitor, selection = task, monitor, task.selection
        self._wants_path = task.request.wants_path or task.needs_path
        self._request = replace(task.request, wants_path=True)
        self._lists_copies = lists_copies and not selection.top
        by_query, worst_rank = defaultdict(list), selection.worst_rank(task.seen)
        for pair in pairs:
            rank = selection.rank(pair.score / selection.unit, *task.lengths_of(*pair.indexes))
            if rank <= worst_rank:
                by_query[task.queries[pair.indexes[0]].number].append((rank, pair))
        self._queues = {number: _Queue(task, ranked) for number, ranked in by_query.items()}
        self._under_way: dict[tuple[int, int], ScoredPair] = {}
        self._turns: list[tuple[ScoredPair, Span]] = []  # the slice that each of them traces next

    def align(self, so_far: HitsByQuery) -> list[Hsp] | None:
        """The next alignment of each pair that is under way, or else the first of some more."""
        if not self._turns:
            queues = self._queues.items()
            pairs = [pair for number, queue in queues for pair in queue.take(so_far[number])]
            top = self._task.selection.top or 1
            if not pairs:
                return None
            if not self._wants_path:
                return [Hsp(*pair.indexes, pair.score, NO_PATH) for pair in pairs]
            if top > 1:
                return [hsp for pair in pairs for hsp in self._waterman_eggert(pair, top)]
            self._under_way = {pair.indexes: pair for pair in pairs}
            self._turns = [(pair, part) for pair in pairs if (part := pair.next_slice())]
        aligner = ScoredAligner(self._task.scheme, LOCAL_MODE, self._request)
        alignments = aligner.align(self._batch(self._turns), self._monitor)
        return [
            hsp
            for (pair, part), alignment in zip(self._turns, alignments, strict=True)
            if pair.takes(hsp := pair.hsp(part[0], alignment), part)
        ]

    def review(self, rescored: list[Hsp]) -> list[Hsp]:
        """The HSPs of the pairs that need no further alignment."""
        if not self._turns:
            return rescored
        add = self._add_to_list if self._lists_copies else self._keep_best
        for hsp in rescored:
            add(self._under_way[hsp.query_index, hsp.target_index], hsp)
        turns = [(pair, pair.next_slice()) for pair, _ in self._turns]
        self._turns = [(pair, part) for pair, part in turns if part]
        return [hsp for pair, part in turns if not part for hsp in pair.found]

    def _waterman_eggert(self, pair: ScoredPair, top: int) -> Iterator[Hsp]:
        least = round(Decimal(pair.least_score), 9)
        for _, start, end, owned in pair.pieces:
            is_whole = end - start == self._task.targets.lengths[pair.indexes[1]]
            wanted = top if is_whole else _SPARE_ALIGNMENTS * top
            solver = WatermanEggert(self._task.scheme, wanted, least, self._request)
            for alignment in solver.align(self._batch([(pair, (start, end))]), self._monitor):
                if (hsp := pair.hsp(start, alignment)).path.target_end in owned:
                    yield hsp

    def _add_to_list(self, pair: ScoredPair, hsp: Hsp) -> None:
        """Keeps each further copy, but no weak HSP beside the best, whatever the E-value limit."""
        if hsp.score >= _LEAST_SHARE * pair.score or self._task.is_significant(hsp):
            pair.found.append(hsp)
        else:
            pair.finish()

    def _keep_best(self, pair: ScoredPair, hsp: Hsp) -> None:
        """Keeps the pair's best HSP by corrected score, and says whether to look for another.

        The search goes on if that HSP owes its score to a repeat or fails a filter, or else to
        learn whether the target holds a second copy of the query.
        """
        task = self._task
        hit_filter = task.selection.hit_filter._replace(allows_self=True)
        is_filtered_out = hit_filter.needs_path and not hit_filter.passes(task.alignment(hsp))
        is_first = hsp.score == pair.score and not pair.found
        if (is_filtered_out or not is_first) and not task.is_significant(hsp):
            pair.finish()
            return
        if is_filtered_out:
            return
        if pair.found and not task.is_discounted(best := pair.found[0]):
            is_copy = task.is_copy(hsp) and not task.is_discounted(hsp)
            pair.found = [best._replace(has_unlisted_copy=is_copy)]
            pair.finish()
            return
        best = max([*pair.found, hsp], key=attrgetter("corrected_score"))
        pair.found, path = [best], best.path
        if task.is_discounted(best):
            pair.least_score = max(pair.least_score, best.corrected_score * task.selection.unit)
        elif task.is_copy(best) and not task.selection.top:
            pair.least_score = max(pair.least_score, _LEAST_SHARE * best.score)
            pair.least_length = ceil(_LEAST_SHARE * (path.target_end - path.target_start))
        else:
            pair.finish()

    def _batch(self, slices: list[tuple[ScoredPair, Span]]) -> Batch:
        """Neighbouring slices of one query share a row, so its profile is laid out once."""
        queries, rows, first = list[Record](), [], 0
        for index, own in groupby(pair.indexes[0] for pair, _ in slices):
            rows.append((len(queries), first, first := first + len(list(own))))
            queries.append(self._task.queries[index].record)
        parts = [self._task.targets.part(pair.indexes[1], *span) for pair, span in slices]
        return Batch(queries, parts, rows)
