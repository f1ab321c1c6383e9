"""Smith-Waterman against every target: every significant alignment of each pair and frame."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, partial
from itertools import chain
from math import ceil

from aligncli import native
from aligncli.core.profiles import Profile
from aligncli.core.records import Record
from aligncli.engines.pairwise.aligner import LOCAL_MODE
from aligncli.engines.pairwise.batches import Batch
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.hits import Hsp
from aligncli.engines.similarity.seeding import nats_per_unit
from aligncli.engines.similarity.targets import encoded
from aligncli.engines.similarity.tasks import Chunk, HitsByQuery, SearchTask, chunks_of
from aligncli.engines.similarity.tracing import ScoredChunk, ScoredPair, Tracer
from aligncli.runtime.threads import shared_out
from aligncli.scoring.scheme import Scheme


@dataclass
class ExhaustiveMethod:
    """Scores every pair, and traces only those that may be reported."""

    lists_weak_copies: bool = False  # for short queries, whose hits are never significant
    screen: tuple[float, float] | None = None  # lambda, and `tuning.GAPLESS_EXCESS`

    algorithm = "exhaustive Smith-Waterman"
    group_size, block_size = tuning.EXHAUSTIVE_GROUP, tuning.EXHAUSTIVE_BLOCK

    @property
    def description(self) -> str:
        """The method, in words for the user."""
        return f"sw ({self.algorithm})"

    def takes(self, query: Record, length: int) -> bool:
        """It suits any query."""
        return True

    def rounds(
        self, task: SearchTask, so_far: HitsByQuery, monitor: "native.Monitor"
    ) -> Iterator[list[Hsp]]:
        """Traces the pairs whose best score could be reported, best first."""
        pairs: Iterable[ScoredPair]
        if task.targets.longest > tuning.LONGEST_WHOLE_TARGET and min(task.scheme.affine_gaps()):
            queries = range(len(task.queries))
            pairs = (pair for query in queries for pair in self._in_chunks(task, query, monitor))
        else:
            pairs = self._in_whole_targets(task, monitor)
        return Tracer(task, self.lists_weak_copies, monitor).rounds(pairs, so_far)

    def _least_score(self, task: SearchTask, query_index: int, length_class: int) -> float:
        query, scheme = task.queries[query_index], task.scheme
        least = max(
            task.selection.least_score(query.length, length_class, task.seen),
            scheme.scale.number(1),
        )
        if self.lists_weak_copies and scheme.alphabet.has_strands and not task.selection.min_score:
            # A primer's hit must score as much as a seed, or half the primer if that is less.
            known = sum(map(query.record.letters.upper().count, "ACGTU"))
            bases = min(tuning.SEEDING["dna"].word_size, known / 2)
            least = max(least, bases * float(scheme.score("A", "A")))
        return least

    def _in_whole_targets(
        self, task: SearchTask, monitor: "native.Monitor"
    ) -> Iterator[ScoredPair]:
        lengths, classes = task.targets.lengths, task.targets.length_classes
        least_scores = [
            {each: self._least_score(task, query, each) for each in classes}
            for query in range(len(task.queries))
        ]
        reportable = [
            query
            for query, least in enumerate(least_scores)
            if _may_score(task, query, min(least.values()))
        ]
        scores = self._scores(task, reportable, None, monitor) if reportable else []
        width = len(lengths)
        for at, query in enumerate(reportable):
            row, least = scores[at * width : (at + 1) * width], least_scores[query]
            lowest = min(least.values())
            for target in [target for target, score in enumerate(row) if score >= lowest]:
                score, length = row[target], lengths[target]
                if score >= (own_least := least[task.targets.length_class(target)]):
                    whole = ScoredChunk(score, 0, length, range(length + 1))
                    yield ScoredPair((query, target), [whole], score, own_least)

    def _in_chunks(
        self, task: SearchTask, query: int, monitor: "native.Monitor"
    ) -> Iterator[ScoredPair]:
        """No alignment is longer than the overlap, so the chunk where it ends holds it whole."""
        scheme, lengths = task.scheme, task.targets.lengths
        longest_gaps = max(Decimal(0), *scheme.pairs.values()) / min(scheme.affine_gaps())
        overlap = ceil(len(task.queries[query].record.letters) * (1 + longest_gaps))
        size = max(tuning.OVERLAPS_PER_CHUNK * overlap, tuning.SHORTEST_CHUNK)
        chunks = chunks_of(lengths, size, overlap, 0)
        runs = shared_out(
            lambda run: self._scores(task, [query], run, monitor), chunks, task.threads
        )
        starts = [start for length in lengths for start in range(0, length, size)]
        least = cache(partial(self._least_score, task, query))
        by_target = defaultdict(list)
        for score, chunk, first in zip(chain.from_iterable(runs), chunks, starts, strict=True):
            target, start, end = chunk
            if score >= least(task.targets.length_class(target)):
                # Extend the chunk for tracing, so that an alignment of the next is not truncated.
                owned, end = range(first + 1, first + size + 1), min(end + overlap, lengths[target])
                by_target[target].append(ScoredChunk(score, start, end, owned))
        for target, scored in by_target.items():
            best = max(chunk.score for chunk in scored)
            yield ScoredPair(
                (query, target), scored, best, least(task.targets.length_class(target))
            )

    def _scores(
        self,
        task: SearchTask,
        queries: Iterable[int],
        chunks: Sequence[Chunk] | None,
        monitor: "native.Monitor",
    ) -> list[float]:
        """The best score of each query in each chunk, or with no chunks in each whole target."""
        scheme, targets = task.scheme, task.targets
        records = [task.queries[query].record for query in queries]
        rows = [(index, 0, len(chunks or targets.lengths)) for index in range(len(records))]
        aligner = ScoredAligner(scheme, LOCAL_MODE, replace(task.request, wants_path=False))
        if scheme.alphabet.is_open or not aligner.is_vectorised:
            chunks = chunks or [(target, 0, end) for target, end in enumerate(targets.lengths)]
            batch = Batch(records, [targets.part(*chunk) for chunk in chunks], rows)
            return [each.score for each in aligner.align(batch, monitor)]
        codes = targets.codes.parts(chunks) if chunks else targets.codes
        pairs = native.Pairs(encoded(records, scheme.alphabet), codes, rows)
        return scheme.scale.numbers(aligner.local_scores(pairs, records, monitor, self.screen))


class ScreenedMethod(ExhaustiveMethod):
    """The fast method for profiles: only pairs with some gapless likeness are scored."""

    algorithm = "gapless screen, then Smith-Waterman"
    group_size, block_size = tuning.SCREENED_GROUP, tuning.SCREENED_BLOCK

    def __init__(self, scheme: Scheme) -> None:
        super().__init__(screen=(nats_per_unit(scheme), tuning.GAPLESS_EXCESS))


def _may_score(task: SearchTask, query_index: int, least: float) -> bool:
    """In a large database, even an exact copy of a short peptide falls short of a low E-value."""
    record, scheme = task.queries[query_index].record, task.scheme
    if (
        len(record.letters) > tuning.LONGEST_PEPTIDE
        or isinstance(record, Profile)
        or scheme.alphabet.is_open
    ):
        return True
    letters = scheme.alphabet.letters
    table, size = scheme.table(letters), len(letters)
    rows = (
        table[code * size : (code + 1) * size] for code in scheme.alphabet.encode(record.letters)
    )
    return scheme.scale.number(sum(max(0, *row) for row in rows)) >= least
