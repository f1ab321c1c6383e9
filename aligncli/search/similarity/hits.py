"""Which hits are reported and in what order, and how they are held until the database ends."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import exp, inf, log
from typing import NamedTuple

from aligncli.alignment import Alignment, Path
from aligncli.records import Record
from aligncli.search.similarity.statistics import Size, Statistics

_ROUNDING_ALLOWANCE = 1e-6


class Hit(NamedTuple):
    score: float
    number: int  # of the target in the database
    strand: str
    path: Path
    target: Record

    @property
    def place(self) -> tuple[int, int, str, Path]:
        return self.number, self.target.before + self.path.target_start, self.strand, self.path


def trimmed_hit(score: float, number: int, strand: str, path: Path, target: Record) -> Hit:
    """A hit that holds only the aligned letters of its target."""
    _, _, start, end, *_ = path
    path = Path(path[0], path[1], 0, end - start, *path[4:])
    return Hit(score, number, strand, path, _part(target, start, end))


def _part(record: Record, start: int, end: int) -> Record:
    before, after = record.before + start, record.after + len(record.letters) - end
    return Record(record.name, record.letters[start:end], record.description, before, after)


@dataclass(frozen=True)
class Selection:
    statistics: Statistics | None
    evalue: float
    min_score: float
    max_hits: int | None

    def least_score(self, query: int, length_class: int, seen: int) -> float:
        """No lower score is reported in a target whose length has `length_class` bits."""
        if self.statistics is None or self.evalue == inf:
            return self.min_score
        least = self.statistics.least_score(self.evalue, query, length_class, seen)
        return max(least * (1 - _ROUNDING_ALLOWANCE), self.min_score)

    def may_report(self, score: float, query: int, target: int, seen: int) -> bool:
        """Whether a database that has at least `seen` letters could leave the hit standing."""
        if score <= 0 or score < self.min_score:
            return False
        return (
            self.statistics is None
            or self.statistics.least_log_evalue(score, query, target, seen)
            <= log(self.evalue) + _ROUNDING_ALLOWANCE
        )

    def best(self, hits: Iterable[Hit], query: int, seen: int) -> list[Hit]:
        """Ranks the hits, and drops those that no more of the database could bring back."""

        def rank(hit: Hit) -> tuple[object, ...]:
            if self.statistics is None:
                return -hit.score, hit.place
            chance = self.statistics.least_log_evalue(hit.score, query, hit.target.full_length, 1)
            return chance, -hit.score, hit.place

        standing = (
            hit for hit in hits if self.may_report(hit.score, query, hit.target.full_length, seen)
        )
        return sorted(standing, key=rank)[: self.max_hits]

    def settle(self, hits: Iterable[Hit], query: Record, database: Size) -> list[Alignment]:
        alignments = []
        length = len(query.letters)
        for score, _, strand, path, target in self.best(hits, length, database.letters):
            alignment = Alignment(query, target, score, path, strand)
            if self.statistics is not None:
                chance = self.statistics.log_evalue(score, length, target.full_length, database)
                alignment.evalue, alignment.bitscore = exp(chance), self.statistics.bits(score)
                if alignment.evalue > self.evalue:
                    break
            alignments.append(alignment)
        return alignments


class Shortlist:
    """The hits of one query so far. They are pruned whenever their number has doubled."""

    __slots__ = ("_limit", "hits")

    def __init__(self) -> None:
        self.hits: list[Hit] = []
        self._limit = 16

    def add(self, hits: list[Hit], selection: Selection, query: int, seen: int) -> None:
        self.hits += hits
        if len(self.hits) > self._limit:
            self.hits = selection.best(self.hits, query, seen)
            self._limit = max(2 * len(self.hits), self._limit)
