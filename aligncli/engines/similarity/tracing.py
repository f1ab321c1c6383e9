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
from aligncli.engines.similarity.hits import Hit, Hsp
from aligncli.engines.similarity.tasks import HitsByQuery, SearchTask

# Alignments are asked for in turns, since a repeat may have thousands that the correction drops.
_GROWTH = 3  # times as many as a piece has so far
# A long tandem repeat aligns at every offset. As in blast, they are listed up to about this much.
_MOST_COLUMNS = 65_000
_LEAST_SHARE = 0.5  # of the best alignment's score, that another copy has


class ScoredPiece(NamedTuple):
    """A slice of a target, and the best score in it."""

    score: float
    start: int
    end: int
    owned: range  # the ends of alignments that belong to this piece, and not to a neighbour


class ScoredPair(NamedTuple):
    """One frame of a query and a target, with the pieces of the target that may hold a hit."""

    indexes: tuple[int, int]
    pieces: list[ScoredPiece]
    score: float  # of its best alignment
    least_score: float


class _Turn(NamedTuple):
    """A request for the next alignments in one piece."""

    pair: ScoredPair
    piece: ScoredPiece
    wanted: More  # with paths that count from the start of the piece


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
        self._turns: list[_Turn] = []
        self._found: list[list[tuple[float, Path]]] = []  # in each of those

    def align(self, so_far: HitsByQuery) -> list[Hsp] | None:
        """The next alignments of the pairs that are under way, or else the first of some more."""
        if not self._turns:
            queues = self._queues.items()
            pairs = [pair for number, queue in queues for pair in queue.take(so_far[number])]
            if not pairs:
                return None
            self._turns = [turn for pair in pairs for turn in self._first_turns(pair)]
        # First alignments take the kernel that has a pair in each lane.
        firsts = [turn for turn in self._turns if not turn.wanted.known]
        later = [turn for turn in self._turns if turn.wanted.known]
        self._turns, self._found = firsts + later, []
        if firsts:
            alignments = self._aligner.align(self._batch(firsts), self._monitor)
            self._found += ([(each.score, each.path)] for each in alignments)
        if later:
            wanted = [turn.wanted for turn in later]
            self._found += best_alignments(self._aligner, self._batch(later), wanted, self._monitor)
        return [
            Hsp(*turn.pair.indexes, score, _moved(path, turn.piece.start))
            for turn, found in zip(self._turns, self._found, strict=True)
            for score, path in found
        ]

    def review(self, rescored: list[Hsp]) -> list[Hsp]:
        """The HSPs that are worth listing. It also decides which pieces need another turn."""
        listed, beside, turns, waiting = [], list[_Turn](), self._turns, iter(rescored)
        self._turns = []
        for turn, found in zip(turns, self._found, strict=True):
            known, is_worthy = list(turn.wanted.known), []
            for (_, path), hsp in zip(found, waiting, strict=False):
                is_worthy.append(self._is_worthy(turn, hsp, path, known))
                known.append(path)
                if is_worthy[-1] and hsp.path.target_end in turn.piece.owned:
                    listed.append(hsp)
            if len(found) == turn.wanted.most and found[-1][0] >= turn.wanted.least_score:
                if self._is_enough(turn, known, hsp):
                    continue
                # The best alignment is listed in any case, so it says less than the later ones.
                is_fruitful = (
                    self._task.is_significant(hsp)
                    if len(known) == 1
                    else any(is_worthy[len(found) // 2 :])
                )
                if self._top or (
                    is_fruitful and sum(each.length for each in known[1:]) < _MOST_COLUMNS
                ):
                    most = self._most(turn.pair) - len(known) if self._top else _GROWTH * len(known)
                    self._turns.append(
                        turn._replace(wanted=More(most, turn.wanted.least_score, known))
                    )
                else:
                    beside += _beside(turn, known)
        if beside:  # most of these hold nothing, which scores alone tell far sooner
            scored = self._scorer.align(self._batch(beside), self._monitor)
            self._turns += (
                turn
                for turn, best in zip(beside, scored, strict=True)
                if best.score >= turn.wanted.least_score
            )
        return listed

    def _first_turns(self, pair: ScoredPair) -> Iterator[_Turn]:
        least = 0 if self._top else self._task.significant_score(*pair.indexes)
        if self._lists_weak_copies or self._is_cut(pair):
            least = min(least, self._weak_copy(pair))
        wanted = More(1, max(least, pair.least_score))
        for piece in pair.pieces:
            if piece.score >= min(least, pair.score):
                yield _Turn(pair, piece, wanted)

    def _is_enough(self, turn: _Turn, known: list[Path], last: Hsp) -> bool:
        """Whether `--top` has all that it wants of a piece."""
        selection = self._task.selection
        if selection.top == 1:  # a filter or the correction may prefer another to the first
            return not (
                self._is_cut(turn.pair)
                or selection.hit_filter.needs_path
                or self._task.is_discounted(last)
            )
        return bool(self._top) and len(known) >= self._most(turn.pair)

    def _most(self, pair: ScoredPair) -> int:
        return self._top * (MOST_SIGHTINGS if self._is_cut(pair) else 1)

    def _is_cut(self, pair: ScoredPair) -> bool:
        """Whether the best alignment in a piece may be one that counts elsewhere."""
        return len(pair.pieces) > 1 or self._task.targets.has_circles

    def _weak_copy(self, pair: ScoredPair) -> float:
        """The score at which an alignment that lies apart is listed, significant or not."""
        return pair.score * (_LEAST_SHARE if self._lists_weak_copies else 1)

    def _is_worthy(self, turn: _Turn, hsp: Hsp, path: Path, better: list[Path]) -> bool:
        """A repeat aligns again at other offsets, so such an alignment must also lie apart."""
        is_significant = self._task.is_significant(hsp)
        if self._top or (is_significant and not self._task.is_discounted(hsp)):
            return True
        is_strong = is_significant or hsp.score >= self._weak_copy(turn.pair)
        return is_strong and not any(_overlap(path[2:4], each[2:4]) for each in better)

    def _batch(self, turns: list[_Turn]) -> Batch:
        """Neighbouring turns of one query share a row, so its profile is laid out once."""
        queries, rows, first = list[Record](), [], 0
        for index, own in groupby(turn.pair.indexes[0] for turn in turns):
            rows.append((len(queries), first, first := first + len(list(own))))
            queries.append(self._task.queries[index].record)
        part = self._task.targets.part
        return Batch(
            queries, [part(turn.pair.indexes[1], *turn.piece[1:3]) for turn in turns], rows
        )


def _beside(turn: _Turn, known: list[Path]) -> Iterator[_Turn]:
    """Turns for the rest of a piece, whose known alignments are repeats that would hide it."""
    start, wanted = turn.piece.start, More(1, turn.wanted.least_score)
    taken = sorted(_moved(path, start)[2:4] for path in known)
    for end, after in [*taken, (turn.piece.end, turn.piece.end)]:
        if start < end:
            yield _Turn(turn.pair, turn.piece._replace(start=start, end=end), wanted)
        start = max(start, after)


def _moved(path: Path, offset: int) -> Path:
    return path._replace(
        target_start=offset + path.target_start, target_end=offset + path.target_end
    )


def _overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]
