"""What a gene in a genome codes for, and whether it is intact."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from aligncli.core.records import Record
from aligncli.core.views import Span

BROKEN = "!"  # stands for the one or two bases at a frameshift, as in MACSE


class Verdict(NamedTuple):
    """How a gene compares with the allele, protein or cDNA that found it."""

    status: str
    frameshifts: Sequence[int] = ()  # their positions on the genome, counted from 1
    stops: Sequence[int] = ()  # those of the stop codons inside it
    ties: Sequence[str] = ()  # the other alleles that fit its locus equally well


class Exons(NamedTuple):
    """Slices of a genome's forward strand, in the order in which they are read."""

    spans: Sequence[Span]
    strand: str

    def within(self, start: int, end: int) -> list[Span]:
        """Where a slice of the joined exons lies. An empty one lies at the end of what precedes."""
        sizes = [high - low for low, high in self.spans]
        offsets = list(accumulate(sizes, initial=0))[:-1]
        first = max(bisect_right(offsets, start - (start == end)) - 1, 0)
        parts = []
        for index in range(first, max(bisect_right(offsets, end - 1), first + 1)):
            (low, high), offset = self.spans[index], offsets[index]
            head, tail = max(start - offset, 0), min(end - offset, sizes[index])
            is_plus = self.strand == "+"
            parts.append((low + head, low + tail) if is_plus else (high - tail, high - head))
        return parts

    def position(self, offset: int) -> int:
        """That of a base of the joined exons, counted from 1."""
        return self.within(offset, offset + 1)[0][1]

    @property
    def introns(self) -> list[Span]:
        """The slices between the exons."""
        if self.strand == "+":
            return [(one[1], other[0]) for one, other in pairwise(self.spans)]
        return [(other[1], one[0]) for one, other in pairwise(self.spans)]


@dataclass(slots=True)
class Product(Record):
    """The residues of a gene. Its `origin` has the bases of the exons, on the forward strand."""

    exons: Exons = Exons((), "+")  # with the stop codon, which has no residue
    sites: Sequence[str] = ()  # of each intron, such as GTAG
    broken: Sequence[tuple[int, int]] = ()  # the index of each `BROKEN`, and its number of bases
    has_start: bool = False
    has_stop: bool = False

    def offset(self, index: int) -> int:
        """The bases of the joined exons that come before a residue."""
        return 3 * index - sum(3 - bases for at, bases in self.broken if at < index)

    def span(self, start: int, end: int) -> Span:
        """From the first base of some residues to their last, with any introns between."""
        parts = self.exons.within(self.offset(start), self.offset(end))
        return min(parts)[0], max(parts)[1]

    def position(self, index: int) -> int:
        """That of the first base of a residue, counted from 1."""
        return self.exons.position(self.offset(index))

    def coding_parts(self) -> list[tuple[Span, int]]:
        """The slices that hold whole codons, as they are read, each with its phase in GFF3."""
        starts = [0, *(self.offset(at + 1) for at, _ in self.broken)]
        ends = [*(self.offset(at) for at, _ in self.broken), len(self.as_given.letters)]
        parts, done = [], 0
        for start, end in zip(starts, ends, strict=True):
            for low, high in self.exons.within(start, end):
                if low < high:
                    parts.append(((low, high), -done % 3))
                done += high - low
        return parts
