"""What a gap costs. A gap is a maximal run of one row, and is charged once."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from aligncli.scoring.numbers import format_number


@dataclass(frozen=True)
class AffineGaps:
    """Linear gaps have open = extend, and constant ones extend = 0."""

    open: Decimal
    extend: Decimal

    def cost(self, length: int) -> Decimal:
        return self.open + (length - 1) * self.extend

    def values(self) -> Iterable[Decimal]:
        return self.open, self.extend

    def __str__(self) -> str:
        if self.open == self.extend:
            return f"gap {format_number(self.open)} a letter"
        return f"gap open {format_number(self.open)}, extend {format_number(self.extend)}"
