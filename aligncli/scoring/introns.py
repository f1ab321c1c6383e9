"""What an intron costs, by its splice sites and the bases beside them.

The costs are points under the default scores, and change in proportion under others. They were
chosen on two thirds of the benchmark's genes.
"""

from itertools import product
from typing import NamedTuple

from aligncli import native

SHORTEST_INTRON = 20
USUAL_SITES = frozenset(["GTAG", "GCAG", "ATAC"])
_BASES = "ACGT"


class SpliceSite(NamedTuple):
    """One end of an intron. Offsets count into the intron from 0, so -1 is in the exon."""

    costs: dict[str, int]  # by the two bases at that end, from the outermost inwards
    other: int
    with_flanks: tuple[str, ...]  # the sites beside which bases are expected
    flanks: tuple[tuple[int, str, int], ...]  # the offset, those bases, and the cost of any other

    def for_kernels(self, units_per_point: float) -> "native.SiteRule":
        """The costs in the units of a scheme."""

        def units(cost: int) -> int:
            return int(cost * units_per_point + 0.5)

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


# A protein says less about where an exon ends than a cDNA does, so more bases beside a site count.
PROTEIN_DONOR = DONOR._replace(
    costs={"GT": 3, "GC": 18, "AT": 27},
    other=30,
    flanks=((-2, "A", 2), (-1, "G", 4), (2, "AG", 5), (3, "A", 3), (4, "G", 5), (5, "T", 2)),
)
PROTEIN_ACCEPTOR = ACCEPTOR._replace(
    costs={"GA": 1, "CA": 27},
    other=30,
    flanks=(
        *((-1, "G", 2), (2, "CT", 5), (2, "ACT", 5), (4, "CT", 2), (5, "CT", 2)),
        *((offset, "CT", 1) for offset in range(6, 13)),
    ),
)


def splice_model(units_per_point: float, is_protein: bool = False) -> "native.SpliceModel":
    """The costs in the units of a scheme."""
    sites = (PROTEIN_DONOR, PROTEIN_ACCEPTOR) if is_protein else (DONOR, ACCEPTOR)
    donor, acceptor = (site.for_kernels(units_per_point) for site in sites)
    return native.SpliceModel(donor, acceptor, SHORTEST_INTRON)
