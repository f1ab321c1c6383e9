"""The primers of a PCR, and what they make of a target."""

from typing import NamedTuple

from aligncli.core.views import Span


class Assay(NamedTuple):
    """Two primers and any probe, each from 5' to 3'."""

    name: str
    forward: str
    reverse: str
    probe: str = ""

    @property
    def has_one_primer(self) -> bool:
        """Whether one primer serves both ends, as in RAPD."""
        return self.forward == self.reverse


class Amplicon(NamedTuple):
    """A product of an assay. Where a target gives none, it has only a `reason`."""

    assay: str
    target: str
    file: str
    target_length: int
    start: int | None = None  # counted from 1, on the target's plus strand
    end: int | None = None  # above the target's length if it crosses the origin of a circle
    strand: str | None = None  # on which it reads from the forward primer
    primers: str | None = None  # F/R, or F/F or R/R for one primer with itself
    forward_mismatches: int | None = None
    reverse_mismatches: int | None = None
    probe_mismatches: int | None = None
    letters: str = ""  # the target's own, on that strand
    reason: str | None = None

    @property
    def span(self) -> Span:
        """Its slice of the target."""
        return (self.start - 1, self.end) if self.start and self.end else (0, 0)

    @property
    def size(self) -> int | None:
        """Its length, with the primers."""
        return self.span[1] - self.span[0] or None
