"""Simulated genes for proteins, whose exons are known."""

from itertools import accumulate, pairwise
from random import Random

from oracle import AMINO_ACIDS, coding_dna, random_sequence

from aligncli.core.alphabets import reverse_complement


class CodingGene:
    """A protein, and a gene for it with an intron after each of some numbers of coding bases."""

    def __init__(self, seed, length=200, cuts=(150, 301, 452), intron=400, flank=300):
        self.random = random = Random(f"gene {seed}")
        self.protein = "M" + random_sequence(random, length - 1, AMINO_ACIDS)
        self.cds, self.cuts = coding_dna(random, self.protein) + "TAA", cuts
        self._introns = [f"GTAAGT{self.dna(intron - 18)}TTTTCTTTTCAG" for _ in cuts]
        self._flanks = self.dna(flank), self.dna(flank)
        self.letters, self.exons = self.built(self.cds)

    def dna(self, length):
        return random_sequence(self.random, length)

    def built(self, cds):
        """The letters and the exons of a copy with these coding bases."""
        pieces = [self._flanks[0]]
        exons = (cds[start:end] for start, end in pairwise([0, *self.cuts, None]))
        for exon, following in zip(exons, [*self._introns, self._flanks[1]], strict=True):
            pieces += exon, following
        edges = list(accumulate(map(len, pieces)))
        return "".join(pieces), list(zip(edges[:-1:2], edges[1::2], strict=True))

    def relative(self, rate):
        """A protein with this share of its residues replaced."""
        return "M" + "".join(
            self.random.choice(AMINO_ACIDS) if self.random.random() < rate else each
            for each in self.protein[1:]
        )

    def on_strand(self, sign):
        """The letters and the exons."""
        if sign == "+":
            return self.letters, self.exons
        size = len(self.letters)
        mirrored = [(size - end, size - start) for start, end in self.exons[::-1]]
        return reverse_complement(self.letters), mirrored


def ranges(exons, shift=0):
    """As the column `exons` has them."""
    return ",".join(f"{start + shift + 1}-{end + shift}" for start, end in exons)
