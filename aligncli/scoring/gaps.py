"""What a gap costs. A gap is a maximal run of one row, and is charged once."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from math import log
from typing import NamedTuple

from aligncli.scoring.numbers import format_number

_LOG_UNIT = Decimal("1e-9")


class AffineGaps(NamedTuple):
    """Affine gap costs: `open` for the first letter, and `extend` for each one after it.

    Linear gaps have open = extend, and constant ones extend = 0.
    """

    open: Decimal
    extend: Decimal

    def cost(self, length: int) -> Decimal:
        """What a gap of this length costs."""
        return self.open + (length - 1) * self.extend

    def values(self) -> Iterable[Decimal]:
        """The numbers that the scheme's scale must make whole."""
        return self.open, self.extend

    def __str__(self) -> str:
        if self.open == self.extend:
            return f"gap {format_number(self.open)} a letter"
        return f"gap open {format_number(self.open)}, extend {format_number(self.extend)}"


class LogGaps(NamedTuple):
    """Logarithmic gap costs: open + factor * ln(length).

    Only the logarithms of primes are rounded. The rest are their sums, so that gaps of 2 and 6 tie
    exactly with gaps of 3 and 4.
    """

    open: Decimal
    factor: Decimal

    def of_prime(self, prime: int) -> Decimal:
        """The rounded cost that a prime factor of the length adds."""
        return round(self.factor * Decimal(log(prime)) / _LOG_UNIT) * _LOG_UNIT

    def cost(self, length: int) -> Decimal:
        """What a gap of this length costs, summed over the length's prime factors."""
        cost, divisor = self.open, 2
        while divisor * divisor <= length:
            if length % divisor:
                divisor += 1
            else:
                cost, length = cost + self.of_prime(divisor), length // divisor
        return cost + self.of_prime(length)

    def values(self) -> Iterable[Decimal]:
        """The numbers that the scheme's scale must make whole."""
        return self.open, self.factor, _LOG_UNIT

    def __str__(self) -> str:
        return f"gap {format_number(self.open)} + {format_number(self.factor)} ln(length)"


class TableGaps(NamedTuple):
    """A cost for each length from 1. Past the end, the last step repeats."""

    name: str
    costs: Sequence[Decimal]

    @property
    def last_step(self) -> Decimal:
        """What each letter adds past the end of the table."""
        return self.costs[-1] - (self.costs[-2] if self.costs[1:] else 0)

    def cost(self, length: int) -> Decimal:
        """What a gap of this length costs."""
        listed = min(length, len(self.costs))
        return self.costs[listed - 1] + (length - listed) * self.last_step

    def values(self) -> Iterable[Decimal]:
        """The numbers that the scheme's scale must make whole."""
        return self.costs

    def __str__(self) -> str:
        return f"gaps by length from {self.name}"


class LetterCosts(NamedTuple):
    """What each letter of one sequence costs opposite a gap."""

    listed: Mapping[str, Decimal]
    other: Decimal = Decimal(0)

    def of(self, letter: str) -> Decimal:
        """What this letter costs."""
        return self.listed.get(letter, self.other)

    def respelt(self, sources: Mapping[str, str]) -> "LetterCosts":
        """The costs of other letters, each of which costs as much as its source."""
        return LetterCosts({letter: self.of(source) for letter, source in sources.items()})

    def values(self) -> Iterable[Decimal]:
        """Every cost that a letter can have."""
        return *self.listed.values(), self.other


class LetterGaps(NamedTuple):
    """Gap costs that depend on the letters opposite the gap, and not on its length."""

    query: LetterCosts
    target: LetterCosts

    def cost(self, length: int) -> Decimal:
        """What a gap costs apart from its letters, which is nothing."""
        return Decimal(0)

    def values(self) -> Iterable[Decimal]:
        """The numbers that the scheme's scale must make whole."""
        return *self.query.values(), *self.target.values()

    def __str__(self) -> str:
        return "gaps by letter"


Gaps = AffineGaps | LogGaps | TableGaps | LetterGaps
