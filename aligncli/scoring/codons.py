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

FRAMESHIFT, INNER_STOP, END_BONUS = 16, 22, 10
# Where under so many percent of the residues are the same, a few that fit another frame say little.
CLOSE_IDENTITY, DISTANT_FRAMESHIFT = 92, 30
NATS_PER_POINT = 0.3176
MAY_BE_STOPS = "*XUO"  # selenocysteine and pyrrolysine are coded by stops


class CodonScores(NamedTuple):
    """A scheme for protein, and how DNA is read against it."""

    scheme: Scheme
    nats_per_unit: float
    genetic_code: int
    has_introns: bool = True

    def for_kernels(
        self, is_distant: bool = False
    ) -> "tuple[native.Scoring, native.SpliceModel, native.CodonModel]":
        """All the scores, as the kernel takes them."""
        scheme, letters = self.scheme, PROTEIN.letters
        units_per_point = NATS_PER_POINT / self.nats_per_unit
        frameshift, stop, bonus = (
            round(units_per_point * each)
            for each in (DISTANT_FRAMESHIFT if is_distant else FRAMESHIFT, INNER_STOP, END_BONUS)
        )
        table, size = scheme.table(letters), len(letters)
        table[letters.index("*") :: size] = [
            0 if each in MAY_BE_STOPS else -stop for each in letters
        ]
        gaps = map(scheme.scale.units, scheme.affine_gaps().values())
        codons = native.CodonModel(
            list(codon_table(self.genetic_code, "+")),
            [list(DNA.encode(codon)) for codon in start_codons(self.genetic_code)],
            letters.index("M"),
            letters.index("*"),
            frameshift,
            stop,
            bonus,
            self.nats_per_unit,
            self.has_introns,
        )
        introns = splice_model(units_per_point, is_protein=True)
        return native.Scoring(table, size, *gaps), introns, codons
