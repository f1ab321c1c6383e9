"""What frameshifts, stops and the ends of a gene score when a protein is aligned with DNA.

Scores are in the units of BLOSUM62, and change in proportion for other matrices. They were chosen
on two thirds of the benchmark's genes.
"""

from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import DNA, PROTEIN
from aligncli.core.translation import codon_table, start_codons
from aligncli.scoring.introns import splice_model
from aligncli.scoring.scheme import Scheme


class Faults(NamedTuple):
    """The costs of what breaks a gene."""

    lacking_bases: int  # a residue that has only one or two
    extra_bases: int  # one or two between codons. It is higher, as no residue is lost by them
    stop: int


CLOSE, DISTANT = Faults(16, 22, 13), Faults(30, 34, 22)
CLOSE_IDENTITY = 92  # in percent. Below it, a few residues that fit beyond a fault say little
END_BONUS = 10
NATS_PER_POINT = 0.3176
MAY_BE_STOPS = "*XUO"  # selenocysteine and pyrrolysine are coded by stops


class CodonScores(NamedTuple):
    """A scheme for protein, and how DNA is read against it."""

    scheme: Scheme
    nats_per_unit: float
    genetic_code: int
    has_introns: bool = True

    def for_kernels(
        self, faults: Faults
    ) -> "tuple[native.Scoring, native.SpliceModel, native.CodonModel]":
        """All the scores, as the kernel takes them."""
        scheme, letters = self.scheme, PROTEIN.letters
        units_per_point = NATS_PER_POINT / self.nats_per_unit
        *costs, bonus = (round(units_per_point * each) for each in (*faults, END_BONUS))
        stop = costs[-1]
        table, size = scheme.table(letters), len(letters)
        table[letters.index("*") :: size] = [
            0 if each in MAY_BE_STOPS else -stop for each in letters
        ]
        gaps = list(map(scheme.scale.units, scheme.affine_gaps().values()))
        # Otherwise a run of N would be a cheaper place for a missing exon than a gap.
        table[letters.index("X") :: size] = [-gaps[1]] * size
        codons = native.CodonModel(
            list(codon_table(self.genetic_code, "+")),
            [list(DNA.encode(codon)) for codon in start_codons(self.genetic_code)],
            letters.index("M"),
            letters.index("*"),
            costs[0],
            costs[1],
            stop,
            bonus,
            self.nats_per_unit,
            self.has_introns,
        )
        introns = splice_model(units_per_point, is_protein=True)
        return native.Scoring(table, size, *gaps), introns, codons
