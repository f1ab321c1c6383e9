"""Simulated samples for `compare`. Run as `python -m benchmarks.simulated_reads NAME FILE...`."""

import sys
from collections.abc import Iterable, Iterator
from itertools import groupby
from math import log10
from pathlib import Path
from random import Random

from Bio.Seq import reverse_complement
from Bio.SeqIO.FastaIO import SimpleFastaParser

from benchmarks.workloads import mutate, numbered, write

SHORT, SHORT_ERRORS, DEPTH = 150, 0.003, 30
# For each way to read a plasmid: the reads, and their errors for each base.
RUNS = {"r9": (400, 0.03), "r10": (200, 0.007), "short": (8000, SHORT_ERRORS)}
CLONES = "parent", "snvs", "indels", "mixture", "insertions", "rearranged"
SAMPLES = [f"{one}_{run}" for run in RUNS for one in CLONES[: 4 if run == "short" else None]]
MINOR_SHARE, MINOR_SNV, MINOR_DELETION = 0.2, 2000, 5000


def sequences(path: Path) -> dict[str, str]:
    """The records of a FASTA file."""
    with path.open() as file:
        return {title.split()[0]: letters for title, letters in SimpleFastaParser(file)}


def with_snvs(letters: str, places: Iterable[int]) -> str:
    """The letters with another base at each of these places."""
    bases = list(letters)
    for place in places:
        bases[place] = reverse_complement(bases[place])
    return "".join(bases)


def write_reads(path: Path, reads: Iterable[str], errors: float) -> None:
    """Writes FASTQ, with the quality that the errors imply."""
    quality = chr(33 + round(-10 * log10(errors)))
    with path.open("w") as file:
        for number, letters in enumerate(reads):
            file.write(f"@read{number}\n{letters}\n+\n{quality * len(letters)}\n")


def short_read(random: Random, letters: str) -> str:
    """From any place and strand, with substitutions only."""
    start = random.randrange(len(letters) - SHORT + 1)
    count = sum(random.random() < SHORT * SHORT_ERRORS / 3 for _ in range(3))
    read = with_snvs(letters[start : start + SHORT], random.sample(range(SHORT), count))
    return random.choice([read, reverse_complement(read)])


def long_read(random: Random, circle: str, errors: float) -> str:
    """Mostly one whole turn, and else a fragment, a dimer, a chimera or host DNA."""
    start = random.randrange(len(circle))
    turn = circle[start:] + circle[:start]
    fragment, host = turn[: random.randrange(300, len(turn))], random.choices("ACGT", k=4000)
    chimera = turn[:2000] + reverse_complement(turn[random.randrange(4000, 7000) :])
    [letters] = random.choices([turn, fragment, 2 * turn, chimera, host], [60, 25, 8, 2, 5])
    runs = ((base, len(list(run))) for base, run in groupby(letters))
    read = "".join(
        base * (size - (random.random() < min(2 * errors * (size - 3), 0.3))) for base, size in runs
    )
    read = mutate(random, read, round(errors * len(read)))
    return random.choice([read, reverse_complement(read)])


def clones_of(plasmid: str, random: Random) -> Iterator[str]:
    """The majority's sequence of each of CLONES."""
    new = "".join(random.choices("ACGT", k=1400))
    yield plasmid
    yield with_snvs(plasmid, [2, 1111, 1113, 4444, len(plasmid) - 3])
    yield plasmid[:800] + plasmid[801:2400] + plasmid[2412:3500] + new[:10] + plasmid[3500:]
    yield plasmid
    yield plasmid[:1500] + new[:100] + plasmid[1500:6000] + new[100:] + plasmid[6000:]
    inverted = reverse_complement(plasmid[2600:3400])
    yield plasmid[:2600] + inverted + plasmid[3400:6200] + plasmid[6500:]


def plasmid_runs(reference: Path, truth: Path) -> None:
    """Writes a plasmid, the clones' sequences, and beside them a FASTQ file for each of SAMPLES."""
    random = Random(1)
    plasmid = "".join("".join(random.choices("ACGT", k=1992)) + "CAAAAAAG" for _ in range(4))
    clones = dict(zip(CLONES, clones_of(plasmid, random), strict=True))
    minor = with_snvs(plasmid, [MINOR_SNV])[:MINOR_DELETION] + plasmid[MINOR_DELETION + 12 :]
    write(reference, [("plasmid", plasmid)])
    write(truth, [(sample, clones[sample.split("_")[0]]) for sample in SAMPLES])
    for sample in SAMPLES:
        clone, run = sample.split("_")
        (count, errors), share = RUNS[run], MINOR_SHARE * (clone == "mixture")
        reads = (
            short_read(random, each + each[: SHORT - 1])
            if run == "short"
            else long_read(random, each, errors)
            for each in random.choices([clones[clone], minor], [1 - share, share], k=count)
        )
        write_reads(reference.with_name(f"{sample}.fq"), reads, errors)


def bacterial_run(draft: Path, path: Path) -> None:
    """Writes short reads of the contigs of a draft."""
    random, contigs = Random(1), list(sequences(draft).values())
    lengths = list(map(len, contigs))
    chosen = random.choices(contigs, lengths, k=DEPTH * sum(lengths) // SHORT)
    write_reads(path, (short_read(random, contig) for contig in chosen), SHORT_ERRORS)


def private_snvs(reference: Path, samples: Path) -> None:
    """Writes a genome of 30 kb, and 2,000 copies that each have 33 SNVs of their own."""
    random = Random(1)
    genome = "".join(random.choices("ACGT", k=30_000))
    places = (
        [start + random.randrange(800) for start in range(100, 29_800, 900)] for _ in range(2000)
    )
    write(reference, [("genome", genome)])
    write(samples, numbered("sample", [with_snvs(genome, each) for each in places]))


def many_records(genome: Path, path: Path) -> None:
    """Writes a genome in 10,000 records."""
    [letters] = sequences(genome).values()
    size = len(letters) // 10_000
    write(path, numbered("part", [letters[at * size :][:size] for at in range(10_000)]))


SIMULATIONS = plasmid_runs, bacterial_run, private_snvs, many_records

if __name__ == "__main__":
    {each.__name__: each for each in SIMULATIONS}[sys.argv[1]](*map(Path, sys.argv[2:]))
