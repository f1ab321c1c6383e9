"""Annotated genes, and the cDNAs that are made of them: python -m benchmarks.genes FILE FOLDER."""

import lzma
import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import NamedTuple

from Bio.Seq import reverse_complement
from Bio.SeqIO.FastaIO import SimpleFastaParser

from benchmarks import workloads


class Gene(NamedTuple):
    """A gene as it is written, with the slices of its introns."""

    name: str
    letters: str
    introns: set[tuple[int, int]]
    cdna: str
    places: list[int]  # of the cDNA's bases


def read(annotated: Path) -> Iterator[Gene]:
    """Each title lists the exons as ranges. Every second gene is turned round."""
    with lzma.open(annotated, "rt") as handle:
        for number, (title, letters) in enumerate(SimpleFastaParser(handle)):
            exons = [(int(a) - 1, int(b)) for a, b in re.findall(r" (\d+)-(\d+)", title)]
            cdna, size = "".join(letters[start:end] for start, end in exons), len(letters)
            introns = {(one[1], other[0]) for one, other in pairwise(exons)}
            places = [place for exon in exons for place in range(*exon)]
            if number % 2:
                places = [size - 1 - place for place in places]
                mirrored = {(size - end, size - start) for start, end in introns}
                yield Gene(title.split()[0], reverse_complement(letters), mirrored, cdna, places)
            else:
                yield Gene(title.split()[0], letters, introns, cdna, places)


def diverged(random: Random, cdna: str) -> str:
    """A copy with 10% of its bases replaced, and 1% inserted or deleted."""
    bases = []
    for base in cdna:
        draw = random.random()
        if draw < 0.1:
            bases.append(random.choice("ACGT".replace(base, "")))
        elif draw >= 0.105:
            bases.append(base + random.choice("ACGT") if draw < 0.11 else base)
    return "".join(bases)


def write(annotated: Path, folder: Path) -> None:
    """Writes the genes, and in the same order their exact and their diverged cDNAs."""
    genes, random = list(read(annotated)), Random(1)
    workloads.write(folder / "genes.fa", [(gene.name, gene.letters) for gene in genes])
    workloads.write(folder / "exact.fa", [(gene.name, gene.cdna) for gene in genes])
    copies = [(gene.name, diverged(random, gene.cdna)) for gene in genes]
    workloads.write(folder / "diverged.fa", copies)


if __name__ == "__main__":
    write(*map(Path, sys.argv[1:]))
