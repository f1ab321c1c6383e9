"""What an intron costs, by its splice sites and the bases beside them.

Costs are in halves of the score of a match, so under the default scores they are points. They were
chosen on two thirds of the benchmark's genes.
"""

from itertools import product
from typing import NamedTuple

from aligncli import native

SHORTEST_INTRON = 20
_BASES = "ACGT"


class SpliceSite(NamedTuple):
    """One end of an intron. Offsets count into the intron from 0, so -1 is in the exon."""

    costs: dict[str, int]  # by the two bases at that end, from the outermost inwards
    other: int
    with_flanks: tuple[str, ...]  # the sites beside which bases are expected
    flanks: tuple[tuple[int, str, int], ...]  # the offset, those bases, and the cost of any other

    def for_kernels(self, match: int) -> "native.SiteRule":
        """The costs for a scheme in which a match scores so many units."""

        def units(cost: int) -> int:
            return (cost * match + 1) // 2

        sites = list(map("".join, product(_BASES, repeat=2)))
        flanks = [
            (offset, sum(1 << _BASES.index(base) for base in bases), units(cost))
            for offset, bases, cost in self.flanks
        ]
        costs = [units(self.costs.get(site, self.other)) for site in sites]
        has_flanks = [site in self.with_flanks for site in sites]
        return native.SiteRule(costs, has_flanks, units(self.other), flanks)


# The consensus is AG|GTRAGT at the donor, and YYYYNYAG|G at the acceptor.
DONOR = SpliceSite(
    {"GT": 7, "GC": 14, "AT": 13},
    other=22,
    with_flanks=("GT", "GC"),
    flanks=((-1, "G", 1), (2, "AG", 2), (3, "A", 1), (4, "G", 2)),
)
ACCEPTOR = SpliceSite(
    {"GA": 7, "CA": 13},  # AG and AC
    other=22,
    with_flanks=("GA",),
    flanks=((2, "CT", 3), (4, "CT", 1), (5, "CT", 1)),
)


def splice_model(match: int) -> "native.SpliceModel":
    """The costs for a scheme in which a match scores so many units."""
    return native.SpliceModel(
        DONOR.for_kernels(match), ACCEPTOR.for_kernels(match), SHORTEST_INTRON
    )
