"""Karlin-Altschul statistics: how many alignments as good as a given one arise by chance."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import erfc, exp, floor, log, pi, sqrt
from typing import NamedTuple

LARGEST_DATABASE = 1e15
_LEAST_USABLE_SHARE = 1 / 8  # of a DNA database, however short its records are
# How common each plain letter is. These letters come first in their alphabet, in this order.
BACKGROUNDS = {
    "dna": dict.fromkeys("ACGT", 1),
    # In thousandths, after Robinson and Robinson (1991).
    "protein": {"A": 78, "R": 51, "N": 45, "D": 54, "C": 19, "Q": 43, "E": 63, "G": 74}
    | {"H": 22, "I": 51, "L": 90, "K": 57, "M": 22, "F": 39, "P": 52, "S": 71}
    | {"T": 58, "W": 13, "Y": 32, "V": 64},
}


class SetSize(NamedTuple):
    """The size of a set of records, such as a database."""

    letters: int
    records: int


@dataclass(frozen=True)
class Statistics(ABC):
    """Turns scores into bit scores and E-values.

    E = K * space * exp(-lambda * score), where the search space allows for the sequences' ends.

    Scores are those of the published scheme. E-values are given as logarithms, which still rank
    hits where the values themselves are 0.
    """

    lambda_: float
    k: float
    headroom = 0.0  # by which corrected scores are stored too low

    def bits(self, score: float) -> float:
        """The bit score."""
        return (self.lambda_ * score - log(self.k)) / log(2)

    @abstractmethod
    def log_evalue(
        self, score: float, query_length: int, target_length: int, database: SetSize
    ) -> float:
        """The logarithm of a score's E-value."""

    @abstractmethod
    def least_log_evalue(
        self, score: float, query_length: int, target_length: int, seen: int
    ) -> float:
        """A lower bound on `log_evalue` in any database of at least `seen` letters.

        It ranks hits as the E-value does.
        """

    @abstractmethod
    def least_score(self, evalue: float, query_length: int, length_class: int, seen: int) -> float:
        """A lower bound on the scores that reach `evalue`.

        It holds for the targets whose lengths have `length_class` bits.
        """


@dataclass(frozen=True)
class DnaStatistics(Statistics):
    """E-values as in blastn, which takes a length adjustment off every sequence."""

    letters_per_nat: float
    beta: float
    score_step: float  # the parameters hold for multiples of this

    def log_evalue(
        self, score: float, query_length: int, target_length: int, database: SetSize
    ) -> float:
        """The log E-value in the search space that the length adjustment leaves."""
        return _log_dna_space(self, query_length, database) + self._log_rate(score)

    def least_log_evalue(
        self, score: float, query_length: int, target_length: int, seen: int
    ) -> float:
        """The log E-value in the least search space that the database could have."""
        return _log_least_dna_space(self, query_length, seen) + self._log_rate(score)

    def least_score(self, evalue: float, query_length: int, length_class: int, seen: int) -> float:
        """The score that reaches `evalue` in that least search space."""
        log_space = _log_least_dna_space(self, query_length, seen)
        return (log_space + log(self.k) - log(evalue)) / self.lambda_

    def length_adjustment(self, space: float) -> float:
        """The expected length of a chance HSP in a search space of this size."""
        return self.letters_per_nat * log(self.k * space) + self.beta

    def _log_rate(self, score: float) -> float:
        """Of chance HSPs with this score, in a search space of 1."""
        steps = floor(score / self.score_step + 1e-6)
        return log(self.k) - self.lambda_ * steps * self.score_step


@lru_cache(maxsize=1024)
def _log_least_dna_space(statistics: DnaStatistics, query_length: int, seen: int) -> float:
    usable = query_length - max(statistics.length_adjustment(query_length * LARGEST_DATABASE), 0)
    # As in blastn, the adjustment must leave a space of at least 1 / K for each database letter.
    return log(max(usable * _LEAST_USABLE_SHARE, min(query_length, 1 / statistics.k)) * seen)


@lru_cache(maxsize=1024)
def _log_dna_space(statistics: DnaStatistics, query_length: int, database: SetSize) -> float:
    def space(adjustment: int) -> float:
        usable = database.letters - database.records * adjustment
        return (query_length - adjustment) * max(usable, database.letters * _LEAST_USABLE_SHARE)

    def fits(adjustment: int) -> bool:
        leaves_enough = statistics.k * space(adjustment) >= max(query_length, database.letters)
        return leaves_enough and adjustment <= statistics.length_adjustment(space(adjustment))

    adjustment = 0
    while fits(adjustment + 1):
        adjustment += 1
    return log(space(adjustment))


class LinearMoment(NamedTuple):
    """A mean, variance or covariance of an HSP's lengths, as a linear function of its score."""

    slope: float
    intercept: float


@dataclass(frozen=True)
class ProteinStatistics(Statistics):
    """E-values as in blastp, with a finite-size correction of the search space.

    The correction is that of Park, Sheetlin, Ma, Madden and Spouge (2012). The letters that an HSP
    needs are normally distributed, with moments that are linear in its score.
    """

    mean: LinearMoment
    variance: LinearMoment
    covariance: LinearMoment

    def log_evalue(
        self, score: float, query_length: int, target_length: int, database: SetSize
    ) -> float:
        """The log E-value of the pair, scaled up to the whole database."""
        return self.least_log_evalue(score, query_length, target_length, database.letters)

    def least_log_evalue(
        self, score: float, query_length: int, target_length: int, seen: int
    ) -> float:
        """The log E-value of the pair, scaled up to `seen` letters."""
        mean = self.mean.slope * score + self.mean.intercept
        deviation = sqrt(self._spread(self.variance, score))
        query_usable, query_fits = _usable_length(query_length - mean, deviation)
        target_usable, target_fits = _usable_length(target_length - mean, deviation)
        shared = self._spread(self.covariance, score) * query_fits * target_fits
        space = max(query_usable * target_usable + shared, 1e-300)
        return log(self.k * space) + log(seen / target_length) - self.lambda_ * score

    def least_score(self, evalue: float, query_length: int, length_class: int, seen: int) -> float:
        """A whole score that just fails to reach `evalue`, found by bisection."""
        # Rounding the size down lets most blocks share one answer.
        return _least_protein_score(self, evalue, query_length, length_class, seen.bit_length())

    def _spread(self, line: LinearMoment, score: float) -> float:
        return max(line.slope * score + line.intercept, 2 * line.slope / self.lambda_)


def _usable_length(spare: float, deviation: float) -> tuple[float, float]:
    """The expected positive part of a normal variable, and the probability that it is positive."""
    standard = spare / deviation
    tail = erfc(-standard / sqrt(2)) / 2
    return spare * tail + deviation * exp(-standard * standard / 2) / sqrt(2 * pi), tail


@lru_cache(maxsize=1 << 16)
def _least_protein_score(
    statistics: ProteinStatistics,
    evalue: float,
    query_length: int,
    length_class: int,
    size_class: int,
) -> int:
    # A target in this length class has at least the search space of the shortest one, and under
    # twice its length. So its E-value is at least half of that one's.
    shortest, seen = 1 << length_class - 1, 1 << size_class - 1
    limit = log(evalue) + log(2)
    failing = 0
    for step in (1 << bit for bit in range(13, -1, -1)):
        if statistics.least_log_evalue(failing + step, query_length, shortest, seen) > limit:
            failing += step
    return failing


def score_probabilities(table: Sequence[int], background: dict[str, int]) -> dict[int, float]:
    """How likely each score in a table of the plain letters is, for a pair of random ones."""
    counts = background.values()
    weights = (one * other / sum(counts) ** 2 for one in counts for other in counts)
    probabilities: dict[int, float] = defaultdict(float)
    for score, weight in zip(table, weights, strict=True):
        probabilities[score] += weight
    return probabilities


def ungapped_lambda(probabilities: dict[int, float]) -> float:
    """Karlin and Altschul's lambda, which turns a score into nats.

    It is the positive root of E[exp(lambda * score)] = 1, found by bisection.
    """
    best = max(probabilities)
    low, high = 0.0, -log(probabilities[best]) / best
    for _ in range(50):
        middle = (low + high) / 2
        if sum(share * exp(middle * score) for score, share in probabilities.items()) < 1:
            low = middle
        else:
            high = middle
    return high
