"""Proteins on their genes, and searches with introns."""

import sys
from collections import defaultdict
from functools import partial
from itertools import pairwise
from pathlib import Path

from benchmarks import coding_genes
from benchmarks.checks import rows
from benchmarks.job import Command, Given, Job, Scratch, Verdict, Workload, aligncli, table
from benchmarks.suites.exons import ANNOTATED, FOLDER, SHORTEST_INTRON, WRITING

GENES, OWN = Scratch("genes.fa"), Scratch("own.fa")


def writing(name: str, source: Given | Workload = ANNOTATED) -> tuple[Command]:
    """The command that makes the inputs of a job."""
    return ((sys.executable, "-m", coding_genes.__name__, name, source, FOLDER),)


def finds_introns(least: tuple[float, float], ours: Path, _: Path, annotated: Path) -> Verdict:
    """Both ends of an intron between two CDS rows must be exact."""
    parts = defaultdict(list)
    for row in rows(ours):
        if row[2:3] == ["CDS"]:
            parts[row[0]].append((int(row[3]) - 1, int(row[4])))
    counts = []
    for gene in (each for each in coding_genes.read(annotated) if each.name in parts):
        gaps = ((one[1], other[0]) for one, other in pairwise(parts[gene.name]))
        found = {(start, end) for start, end in gaps if end - start >= SHORTEST_INTRON}
        counts.append((gene.is_set_aside, len(found & gene.introns), len(gene.introns), len(found)))

    def rates(chosen: list[tuple[bool, int, int, int]]) -> tuple[float, float]:
        _, right, true, listed = map(sum, zip(*chosen, strict=True))
        return right / true, right / listed

    own, figures = rates(counts), "{:.3f} and {:.3f}".format
    return Verdict(
        f"{len(counts)} genes, recall and precision {figures(*own)}; on the last third "
        f"{figures(*rates([each for each in counts if each[0]]))}",
        met=own[0] >= least[0] and own[1] >= least[1],
    )


def first_rows(ours: Path) -> dict[str, list[list[str]]]:
    """Each query's rows, as far as they have the identity and cover of its first."""
    firsts: dict[str, list[list[str]]] = {}
    for row in rows(ours):
        own = firsts.setdefault(row[0], [row])
        own += [row] if row is not own[0] and row[2:4] == own[0][2:4] else []
    return firsts


def finds_own_genes(count: int, ours: Path, _: Path) -> Verdict:
    """Some species have the very same protein, so its genes tie."""
    firsts = first_rows(ours)
    first = sum(own[0][1] == name for name, own in firsts.items())
    tied = sum(any(row[1] == name for row in own) for name, own in firsts.items())
    summary = f"the right gene is first for {first} of {count}, and ties for {tied - first} more"
    return Verdict(summary, met=tied >= 0.99 * count)


def finds_planted_genes(ours: Path, _: Path) -> Verdict:
    """Each protein is named after its gene, from the start codon to the stop."""
    count = coding_genes.CHROMOSOMES * coding_genes.GENES_IN_EACH
    right = sum(
        any(name == f"{row[1]}:{row[4].split('-')[0]}-{row[4].split('-')[-1]}" for row in own)
        for name, own in first_rows(ours).items()
    )
    return Verdict(f"{right} of {count:,} with both ends exact", met=right >= 0.98 * count)


def calls_frameshifts(ours: Path, _: Path) -> Verdict:
    """The genes that have lost a base say so in their names."""
    called = [target for _, target, status in rows(ours) if status == "frameshift"]
    right = sum(name.startswith("broken_") for name in called)
    summary = (
        f"{right} of {coding_genes.BROKEN_GENES} called, and {len(called) - right} intact genes"
    )
    return Verdict(summary, met=right >= 95 and right == len(called))


def on_genes(name: str, least: tuple[float, float]) -> Job:
    """Each gene with one protein."""
    command = aligncli("global", "--splice", "--zip", Scratch(f"{name}.fa"), GENES, "-f", "gff3")
    check = partial(finds_introns, least)
    return Job(
        f"genes-{name}", command, (), "", check, setup=writing("relatives"), references=(ANNOTATED,)
    )


def search(queries: Scratch, genome: Scratch = GENES) -> Command:
    """A search with introns."""
    return aligncli("search", "--splice", queries, genome, *table("identity,qcover,exons"))


CDNAS = Scratch("exact.fa")
JOBS = [
    on_genes("own", (0.985, 0.985)),
    on_genes("related", (0.94, 0.975)),
    Job(
        "genes-search-cdnas",
        search(CDNAS),
        ("minimap2", "-t", "1", "-a", "-x", "splice", GENES, CDNAS),
        "minimap2",
        partial(finds_own_genes, 234),
        target=1.5,
        setup=(WRITING,),
    ),
    Job(
        "genes-search-proteins",
        search(OWN),
        (),
        "",
        partial(finds_own_genes, 193),
        setup=writing("relatives"),
    ),
    Job(
        "genes-in-genome",
        search(Scratch("proteins.fa"), Scratch("genome.fa")),
        (),
        "",
        finds_planted_genes,
        seconds=60,
        megabytes=1000,
        setup=writing("genome", Workload("prot_q2000")),
    ),
    Job(
        "genes-frameshifts",
        aligncli("local", "--splice", "--zip", OWN, GENES, *table("status")),
        (),
        "",
        calls_frameshifts,
        setup=writing("frameshifts"),
    ),
]
