"""Where aligned letters lie on the sequence that the user gave.

Kernels count from the start of the letters that they are handed. A view is the one thing that turns
such a position into the user's, so a region, a strand, a hit across the origin of a circle and a
reading frame need no arithmetic of their own.
"""

from functools import lru_cache, partial
from typing import NamedTuple

Span = tuple[int, int]  # slice positions


class View(NamedTuple):
    """A stretch of a sequence, read along one strand, so many of its letters at a time."""

    before: int = 0  # the letters to the left of the stretch, on the forward strand
    after: int = 0  # and to its right; below zero, it runs on past the origin of a circle
    strand: str = "+"
    step: int = 1  # 3 where each viewed letter is a codon

    def full_length(self, count: int) -> int:
        """The length of the whole sequence, if `count` letters are viewed."""
        return self.before + self.step * count + self.after

    def span(self, start: int, end: int, count: int) -> Span:
        """Where a slice of the `count` viewed letters lies on the forward strand."""
        if self.strand == "-":
            start, end = count - end, count - start
        return self.before + self.step * start, self.before + self.step * end

    def part(self, start: int, end: int, count: int) -> "View":
        """The view of a slice of the `count` viewed letters."""
        low, high = self.span(start, end, count)
        return View(low, self.full_length(count) - high, self.strand, self.step)

    @lru_cache(maxsize=16)  # noqa: B019 (a view is a small value, and most are WHOLE)
    def flipped(self) -> "View":
        """The same stretch, read along the other strand."""
        return View(self.before, self.after, "-" if self.strand == "+" else "+", self.step)

    def moved(self, distance: int) -> "View":
        """A stretch so much further to the right, as one lap further round a circle."""
        return View(self.before + distance, self.after - distance, self.strand, self.step)

    @property
    def frame(self) -> int:
        """The reading frame, counted from where its strand begins: 1 to 3, -1 to -3, or 0."""
        if self.step == 1:
            return 0
        return self.before % 3 + 1 if self.strand == "+" else -(self.after % 3 + 1)

    @property
    def flanks(self) -> tuple[int, int]:
        """The letters left out ahead of the stretch and behind it, along its own strand."""
        return (self.after, self.before) if self.strand == "-" else (self.before, self.after)


WHOLE = View()
as_view = partial(tuple.__new__, View)  # of all four fields; several times quicker than View()


def one_based(span: Span) -> Span:
    """The first and last position of a span, or two zeros if it is empty."""
    start, end = span
    return (start + 1, end) if end > start else (0, 0)
