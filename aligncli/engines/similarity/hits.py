"""Which hits are reported and in what order, and how they are held until the database ends."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from math import exp, inf, log
from typing import NamedTuple

from aligncli.core.alignments import Alignment, Path
from aligncli.core.records import Record
from aligncli.engines.similarity.statistics import SetSize, Statistics

_ROUNDING_ALLOWANCE = 1e-6


class Hit(NamedTuple):
    """An HSP of one query, as it is held until the whole database has been read."""

    score: float
    evidence: float  # the score that the statistics count
    number: int  # of the target in the database
    strand: str
    path: Path
    target: Record

    @property
    def place(self) -> tuple[int, int, str, Path]:
        """Where the hit lies in the database, which breaks ties in rank."""
        start, _ = self.target.span(self.path.target_start, self.path.target_end)
        return self.number, start, self.strand, self.path

    def trimmed(self) -> "Hit":
        """The hit with only the aligned letters of its target."""
        start, end = self.path.target_start, self.path.target_end
        path = Path(self.path.query_start, self.path.query_end, 0, end - start, *self.path[4:])
        target = self.target.part(start, end)
        return Hit(self.score, self.evidence, self.number, self.strand, path, target)


@dataclass(frozen=True)
class Selection:
    """Chooses and ranks hits by the user's limits. A `query` or `target` number is a length."""

    statistics: Statistics | None
    unit: float  # the score that is worth one of evidence, before any correction
    evalue: float
    min_score: float
    max_hits: int | None

    def least_score(self, query: int, length_class: int, seen: int) -> float:
        """A lower bound on reportable scores in targets whose lengths have `length_class` bits."""
        if self.statistics is None or self.evalue == inf:
            return self.min_score
        least = self.statistics.least_score(self.evalue, query, length_class, seen)
        return max(least * self.unit * (1 - _ROUNDING_ALLOWANCE), self.min_score)

    def may_report(self, score: float, query: int, target: int, seen: int) -> bool:
        """Whether a database that has at least `seen` letters could leave the hit standing."""
        if score <= 0 or score < self.min_score:
            return False
        return self._may_reach_evalue(score / self.unit, query, target, seen)

    def rank(self, hit: Hit, query: int) -> tuple[object, ...]:
        """A key that sorts the best hit first."""
        if self.statistics is None:
            return -hit.score, hit.place
        chance = self.statistics.least_log_evalue(hit.evidence, query, hit.target.full_length, 1)
        return chance, -hit.evidence, -hit.score, hit.place

    def best(self, hits: Iterable[Hit], query: int, seen: int) -> list[Hit]:
        """Ranks the hits, and drops those that no more of the database could bring back."""
        standing = (
            hit
            for hit in hits
            if self._may_reach_evalue(hit.evidence, query, hit.target.full_length, seen)
        )
        return sorted(standing, key=lambda hit: self.rank(hit, query))[: self.max_hits]

    def settle(self, hits: Iterable[Hit], query: Record, database: SetSize) -> list[Alignment]:
        """The reported alignments of a query, with E-values for the whole database."""
        alignments = []
        length, on_strand = len(query.letters), cache(query.on_strand)
        for score, evidence, _, strand, path, target in self.best(hits, length, database.letters):
            alignment = Alignment(on_strand(strand), target, score, path)
            if self.statistics is not None:
                chance = self.statistics.log_evalue(evidence, length, target.full_length, database)
                alignment.evalue, alignment.bitscore = exp(chance), self.statistics.bits(evidence)
                if alignment.evalue > self.evalue:
                    break
            alignments.append(alignment)
        return alignments

    def _may_reach_evalue(self, evidence: float, query: int, target: int, seen: int) -> bool:
        return (
            self.statistics is None
            or self.statistics.least_log_evalue(evidence, query, target, seen)
            <= log(self.evalue) + _ROUNDING_ALLOWANCE
        )


class Candidates:
    """Uncorrected hits of one query, of which only those that could be reported get corrected.

    No hit rises by its correction, so the rest are dropped once enough corrected ones beat them.
    """

    def __init__(self, hits: list[Hit], selection: Selection, query: int, seen: int) -> None:
        self._selection, self._query, self._seen = selection, query, seen
        self._waiting = sorted(hits, key=lambda hit: selection.rank(hit, query))
        self.best: list[Hit] = []

    def take(self) -> list[Hit]:
        """The next hits to correct, or none when `best` is final."""
        taken = self._waiting[: self._selection.max_hits]
        del self._waiting[: len(taken)]
        return taken

    def give_back(self, corrected: list[Hit]) -> None:
        """Takes the corrected forms of the hits that were taken last."""
        selection, query = self._selection, self._query
        self.best = selection.best(self.best + corrected, query, self._seen)
        if len(self.best) == selection.max_hits:
            last = selection.rank(self.best[-1], query)
            while self._waiting and selection.rank(self._waiting[-1], query) > last:
                self._waiting.pop()


class Shortlist:
    """The hits of one query so far. They are pruned whenever their number has doubled."""

    __slots__ = ("_limit", "hits")

    def __init__(self) -> None:
        self.hits: list[Hit] = []
        self._limit = 16

    def add(self, hits: list[Hit], selection: Selection, query: int, seen: int) -> None:
        """Takes more hits, found in the first `seen` letters of the database."""
        self.hits += hits
        if len(self.hits) > self._limit:
            self.hits = selection.best(self.hits, query, seen)
            self._limit = max(2 * len(self.hits), self._limit)
