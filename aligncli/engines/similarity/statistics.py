"""Karlin-Altschul statistics: how many alignments as good as a given one arise by chance."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from math import erfc, exp, floor, log, pi, sqrt
from typing import NamedTuple

_LARGEST_DATABASE = 1e15
_LEAST_USABLE_SHARE = 1 / 8  # of a dna database, however short its records are


class Size(NamedTuple):
    letters: int
    records: int


@dataclass(frozen=True)
class Statistics(ABC):
    """E = K * space * exp(-lambda * score), where the space allows for the sequences' edges.

    Scores are those of the published scheme. E-values are given as logarithms, which still rank
    hits where the values themselves are 0.
    """

    lambda_: float
    k: float

    def bits(self, score: float) -> float:
        return (self.lambda_ * score - log(self.k)) / log(2)

    @abstractmethod
    def log_evalue(self, score: float, query: int, target: int, database: Size) -> float:
        """`query` and `target` are lengths."""

    @abstractmethod
    def least_log_evalue(self, score: float, query: int, target: int, seen: int) -> float:
        """A lower bound for any database of at least `seen` letters. It ranks hits as E does."""

    @abstractmethod
    def least_score(self, evalue: float, query: int, length_class: int, seen: int) -> float:
        """No lower score reaches `evalue` in a target whose length has `length_class` bits."""


@dataclass(frozen=True)
class DnaStatistics(Statistics):
    """As in blastn, every sequence is shortened by the expected length of a chance alignment."""

    letters_per_nat: float
    beta: float
    score_step: float  # the parameters hold for multiples of this

    def log_evalue(self, score: float, query: int, target: int, database: Size) -> float:
        return _log_dna_space(self, query, database) + self._log_chance(score)

    def least_log_evalue(self, score: float, query: int, target: int, seen: int) -> float:
        return _log_least_dna_space(self, query, seen) + self._log_chance(score)

    def least_score(self, evalue: float, query: int, length_class: int, seen: int) -> float:
        return (_log_least_dna_space(self, query, seen) + log(self.k) - log(evalue)) / self.lambda_

    def edge(self, space: float) -> float:
        return self.letters_per_nat * log(self.k * space) + self.beta

    def _log_chance(self, score: float) -> float:
        steps = floor(score / self.score_step + 1e-6)
        return log(self.k) - self.lambda_ * steps * self.score_step


@lru_cache(maxsize=1024)
def _log_least_dna_space(statistics: DnaStatistics, query: int, seen: int) -> float:
    usable = query - max(statistics.edge(query * _LARGEST_DATABASE), 0)
    return log(max(usable, 1) * seen * _LEAST_USABLE_SHARE)


@lru_cache(maxsize=1024)
def _log_dna_space(statistics: DnaStatistics, query: int, database: Size) -> float:
    def space(edge: int) -> float:
        usable = database.letters - database.records * edge
        return (query - edge) * max(usable, database.letters * _LEAST_USABLE_SHARE)

    def fits(edge: int) -> bool:
        is_roomy = statistics.k * space(edge) >= max(query, database.letters)
        return is_roomy and edge <= statistics.edge(space(edge))

    edge = 0
    while fits(edge + 1):
        edge += 1
    return log(space(edge))


class Line(NamedTuple):
    slope: float
    intercept: float


@dataclass(frozen=True)
class ProteinStatistics(Statistics):
    """As in blastp, the space follows the finite-size correction of Park, Sheetlin, Ma, Madden and
    Spouge (2012). The letters that an alignment needs are normally distributed, with moments that
    are linear in its score.
    """

    mean: Line
    variance: Line
    covariance: Line

    def log_evalue(self, score: float, query: int, target: int, database: Size) -> float:
        return self.least_log_evalue(score, query, target, database.letters)

    def least_log_evalue(self, score: float, query: int, target: int, seen: int) -> float:
        mean = self.mean.slope * score + self.mean.intercept
        deviation = sqrt(self._spread(self.variance, score))
        query_room, query_fits = _room(query - mean, deviation)
        target_room, target_fits = _room(target - mean, deviation)
        shared = self._spread(self.covariance, score) * query_fits * target_fits
        space = max(query_room * target_room + shared, 1e-300)
        return log(self.k * space) + log(seen / target) - self.lambda_ * score

    def least_score(self, evalue: float, query: int, length_class: int, seen: int) -> float:
        # Rounding the size down lets most blocks share one answer.
        return _least_protein_score(self, evalue, query, length_class, seen.bit_length())

    def _spread(self, line: Line, score: float) -> float:
        return max(line.slope * score + line.intercept, 2 * line.slope / self.lambda_)


def _room(spare: float, deviation: float) -> tuple[float, float]:
    """The expected positive part of a normal variable, and the chance that it is positive."""
    standard = spare / deviation
    chance = erfc(-standard / sqrt(2)) / 2
    return spare * chance + deviation * exp(-standard * standard / 2) / sqrt(2 * pi), chance


@lru_cache(maxsize=1 << 16)
def _least_protein_score(
    statistics: ProteinStatistics, evalue: float, query: int, length_class: int, size_class: int
) -> int:
    # A target of this class has at least the space of the shortest, and under twice its length.
    shortest, seen = 1 << length_class - 1, 1 << size_class - 1
    limit = log(evalue) + log(2)
    failing = 0
    for step in (1 << bit for bit in range(13, -1, -1)):
        if statistics.least_log_evalue(failing + step, query, shortest, seen) > limit:
            failing += step
    return failing
