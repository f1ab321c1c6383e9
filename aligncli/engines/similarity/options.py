"""What the user asked of a similarity search."""

from dataclasses import dataclass
from decimal import Decimal
from math import isnan

from aligncli.core.errors import UsageError

METHODS = ("sw", "blast")
DEFAULT_EVALUE = 10


@dataclass(frozen=True)
class SimilarityOptions:
    """Every default means that the option was not given."""

    method: str | None = None
    word_size: int | None = None
    masking: bool = True
    evalue: float | None = None
    min_score: Decimal | None = None
    max_hits: int | None = None
    composition: bool = True

    def __post_init__(self) -> None:
        if self.evalue is not None and (isnan(self.evalue) or self.evalue <= 0):
            raise UsageError("--evalue must be above 0; write it like 10 or 1e-5")
