"""`pcr` beside EMBOSS primersearch."""

import re
import sys
from pathlib import Path
from random import Random

from Bio import SeqIO

from benchmarks.checks import rows
from benchmarks.job import BenchmarkError, Job, Kept, Verdict, Workload, aligncli, library_peer

_PRODUCT = re.compile(
    r"Primer name (\S+)|Sequence: (\S+)|forward strand at (\d+)|Amplimer length: (\d+)"
)
ASSAYS, PRIMER_LENGTH, LONGEST_PRODUCT = 100, 20, 5000


def v4_primers() -> None:
    """Prints the usual primers for the V4 region of 16S genes."""
    print("V4", "GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT", sep="\t")


def genomic_primers(genome: str) -> None:
    """Prints assays for random parts of a genome."""
    letters, random = SeqIO.read(genome, "fasta").seq, Random(1)
    for number in range(ASSAYS):
        start = random.randrange(len(letters) - LONGEST_PRODUCT)
        product = letters[start : start + random.randrange(100, 1500)]
        primers = product[:PRIMER_LENGTH], product.reverse_complement()[:PRIMER_LENGTH]
        print(f"assay{number}", *primers, sep="\t")


def products_of_primersearch(report: Path) -> set[tuple[str, str, int, int]]:
    """The assay, target, start and size of each product within our limit."""
    products, fields = set(), [""] * 4
    for found in _PRODUCT.finditer(report.read_text()):
        fields[found.lastindex - 1] = found[found.lastindex]
        if found.lastindex == len(fields) and int(fields[3]) <= LONGEST_PRODUCT:
            products.add((fields[0], fields[1].split("|")[-1], int(fields[2]), int(fields[3])))
    return products


def finds_products(ours: Path, peer: Path) -> Verdict:
    """We find every product of the peer's."""
    own = {(row[0], row[1].split("|")[-1], int(row[2]), int(row[3])) for row in rows(ours)}
    if not (theirs := products_of_primersearch(peer)):
        raise BenchmarkError("the peer found no product")
    return Verdict(
        f"{len(own & theirs):,} of its {len(theirs):,} products, and {len(own - theirs)} more",
        met=theirs <= own,
    )


def job(name: str, assays: Kept, targets: Workload, percent: int, target: int, **rest) -> Job:
    """The peer allows a percentage of mismatches, here two, and takes N for any base."""
    rules = "--three-prime", "0", "--ambiguous-text"
    options = *rules, "--no-header", "--columns", "assay,target,start,size"
    files = "-seqall", targets, "-infile", assays, "-outfile", "/dev/stdout"
    return Job(
        name,
        aligncli("pcr", "--primers", assays, targets, *options),
        ("primersearch", *files, "-mismatchpercent", str(percent)),
        "primersearch",
        finds_products,
        target=target,
        **rest,
    )


JOBS = [
    job("pcr-16s", Kept("v4.tsv", library_peer(v4_primers)), Workload("16s_all"), 11, 1, repeats=3),
    job(
        "pcr-genomes",
        Kept("assays.tsv", library_peer(genomic_primers, Workload("ecoli"))),
        Workload("genomes_x10"),
        10,
        2,
        once=True,
    ),
]

if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
