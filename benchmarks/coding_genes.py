"""The inputs of the jobs on proteins and their genes: python -m benchmarks.coding_genes JOB ..."""

import re
import subprocess
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import NamedTuple

from Bio.Data.CodonTable import standard_dna_table
from Bio.Seq import reverse_complement, translate
from Bio.SeqIO.FastaIO import SimpleFastaParser

from benchmarks import genes, workloads

CODE = standard_dna_table.forward_table
CODONS = {residue: [each for each in CODE if CODE[each] == residue] for residue in CODE.values()}
CHROMOSOMES, GENES_IN_EACH, BASES_FOR_A_GENE = 5, 200, 100_000
BROKEN_GENES = 100


class CodingGene(NamedTuple):
    """A gene with the longest open frame of its cDNA."""

    name: str
    letters: str
    protein: str
    places: list[int]  # of its coding bases, from left to right
    is_set_aside: bool  # from tuning

    @property
    def introns(self) -> set[tuple[int, int]]:
        """Those between its coding bases."""
        return {(one + 1, other) for one, other in pairwise(self.places) if other > one + 1}


def read(annotated: Path) -> Iterator[CodingGene]:
    """The genes, as `genes.read` turns them."""
    for number, gene in enumerate(genes.read(annotated)):
        frames = (
            translate(gene.cdna[first:][: (len(gene.cdna) - first) // 3 * 3]) for first in range(3)
        )
        opened = (
            (found[0], first + 3 * found.start())
            for first, frame in enumerate(frames)
            for found in re.finditer(r"(?:^|M)[^*]*", frame)
        )
        protein, start = max(opened, key=lambda each: len(each[0]))
        places = sorted(gene.places[start : start + 3 * len(protein)])
        yield CodingGene(gene.name, gene.letters, protein, places, number % 3 == 2)


def relatives(annotated: Path, folder: Path) -> None:
    """Writes the genes that have a relative of 50% to 90% identity, their proteins and those."""
    known, own = {gene.name: gene for gene in read(annotated)}, folder / "own.fa"
    workloads.write(own, [(name, gene.protein) for name, gene in known.items()])
    command = "blastp", "-query", own, "-subject", own, "-outfmt", "6 qseqid sseqid pident qcovhsp"
    nearest: dict[str, str] = {}
    for line in subprocess.check_output(command, text=True).splitlines():
        name, other, identity, cover = line.split("\t")
        if 50 <= float(identity) <= 90 and float(cover) >= 80:
            nearest.setdefault(name, other)
    workloads.write(folder / "genes.fa", [(name, known[name].letters) for name in nearest])
    workloads.write(own, [(name, known[name].protein) for name in nearest])
    related = [(name, known[other].protein) for name, other in nearest.items()]
    workloads.write(folder / "related.fa", related)


def frameshifts(annotated: Path, folder: Path) -> None:
    """Writes all the genes and their proteins. Those that lose a coding base say so by name."""
    known, random = list(read(annotated)), Random(1)
    broken, written = set(random.sample(range(len(known)), BROKEN_GENES)), []
    for number, gene in enumerate(known):
        lost = random.choice(gene.places)
        without = f"broken_{gene.name}", gene.letters[:lost] + gene.letters[lost + 1 :]
        written.append(without if number in broken else (gene.name, gene.letters))
    workloads.write(folder / "genes.fa", written)
    workloads.write(folder / "own.fa", [(gene.name, gene.protein) for gene in known])


def genome(proteins: Path, folder: Path) -> None:
    """Writes 100 Mb, a third of it repeats, and proteins that are named after their places."""
    random, written = Random(2), []
    with proteins.open() as handle:
        usable = [each for _, each in SimpleFastaParser(handle) if set(each) <= set(CODONS)]
    chosen = iter(each for each in dict.fromkeys(usable) if len(each) > 80)
    filler = _Filler(random, _coding(random, next(chosen)))
    chromosomes = []
    for number in range(CHROMOSOMES):
        parts, done = [], 0
        for _ in range(GENES_IN_EACH):
            protein = next(chosen)
            gene = _with_introns(random, _coding(random, protein) + "TAA", filler)
            parts.append(filler.bases(max(BASES_FOR_A_GENE - len(gene), 5000)))
            parts.append(gene if random.random() < 0.5 else reverse_complement(gene))
            start, done = done + len(parts[-2]), done + len(parts[-2]) + len(gene)
            written.append((f"chr{number}:{start + 1}-{done}", protein))
        chromosomes.append((f"chr{number}", "".join(parts)))
    workloads.write(folder / "genome.fa", chromosomes)
    workloads.write(folder / "proteins.fa", written)


class _Filler:
    """Random DNA between diverged copies of short, long and simple repeats."""

    def __init__(self, random: Random, transposase: str) -> None:
        self._random = random
        families = [self._unique(300), self._unique(300)] * 8
        families += transposase + self._unique(3000), "CAG" * 40, "AT" * 60
        self._repeats = [
            workloads.mutate(random, each, len(each) // 8) for each in families for _ in range(100)
        ]

    def bases(self, count: int) -> str:
        """So many of them."""
        random, parts, done = self._random, [], 0
        while done < count:
            parts += self._unique(random.randint(200, 1500)), random.choice(self._repeats)
            done += len(parts[-2]) + len(parts[-1])
        return "".join(parts)[:count]

    def _unique(self, count: int) -> str:
        return self._random.randbytes(count).translate(b"AAACCGGTTT" * 25 + b"AACGTT").decode()


def _coding(random: Random, protein: str) -> str:
    return "".join(random.choice(CODONS[residue]) for residue in protein)


def _with_introns(random: Random, cds: str, filler: _Filler) -> str:
    cuts = sorted(random.sample(range(30, len(cds) - 30, 40), len(cds) // 170))
    first, *others = (cds[start:end] for start, end in pairwise([0, *cuts, len(cds)]))
    sizes = (int(random.lognormvariate(7.2, 1.2)) + 60 for _ in others)
    introns = (f"GTAAG{filler.bases(size)}TTTCTTTCAG" for size in sizes)
    return first + "".join(intron + exon for intron, exon in zip(introns, others, strict=True))


if __name__ == "__main__":
    writers = {each.__name__: each for each in (relatives, frameshifts, genome)}
    writers[sys.argv[1]](*map(Path, sys.argv[2:]))
