"""cDNAs on their genes, beside minimap2."""

import re
import sys
from functools import partial
from pathlib import Path

from benchmarks import genes
from benchmarks.checks import rows
from benchmarks.job import Given, Job, Scratch, Verdict, Workload, aligncli

ANNOTATED, FOLDER = Given("genes", "genes.fa.xz"), Scratch("")
WRITING = sys.executable, "-m", genes.__name__, ANNOTATED, FOLDER
SHORTEST_INTRON = 20  # of the deletions that count as one


def introns_in(sam: Path) -> dict[str, set[tuple[int, int]]]:
    """The introns of each cDNA's first line on its own gene."""
    found = {}
    for name, *fields in rows(sam):
        if not name.startswith("@") and fields[1] == name and name not in found:
            found[name], place = set(), int(fields[2]) - 1
            for digits, step in re.findall(r"(\d+)(\D)", fields[4]):
                if step == "N" or (step == "D" and int(digits) >= SHORTEST_INTRON):
                    found[name].add((place, place + int(digits)))
                place += int(digits) * (step in "MDN=X")
    return found


def rate(sam: Path, known: list[genes.Gene]) -> tuple[float, float]:
    """The recall and the precision of introns, both of whose ends must be exact."""
    found = introns_in(sam)
    pairs = [(gene.introns, found.get(gene.name, set())) for gene in known]
    right = sum(len(true & listed) for true, listed in pairs)
    true_count, listed_count = (sum(map(len, side)) for side in zip(*pairs, strict=True))
    return right / true_count, right / max(listed_count, 1)


def finds_introns(least: tuple[float, float], ours: Path, peer: Path, annotated: Path) -> Verdict:
    """Every third gene was set aside while the method was tuned."""
    known = list(genes.read(annotated))
    own, figures = rate(ours, known), "{:.3f} and {:.3f}".format
    return Verdict(
        f"recall and precision {figures(*own)}; on the last third "
        f"{figures(*rate(ours, known[2::3]))}; the peer {figures(*rate(peer, known))}",
        met=own[0] >= least[0] and own[1] >= least[1],
    )


def has_all_introns(ours: Path, _: Path) -> Verdict:
    """The example mRNA has 19 introns, and no difference from its gene."""
    [(identity, exons)] = rows(ours)
    summary = f"{exons.count(',')} of 19 introns, {identity}% identity"
    return Verdict(summary, met=(exons.count(","), identity) == (19, "100"))


def beside_minimap2(name: str, least: tuple[float, float]) -> Job:
    """All the genes, with their exact or their diverged cDNAs."""
    cdnas, genomic = Scratch(f"{name}.fa"), Scratch("genes.fa")
    return Job(
        f"exons-{name}",
        aligncli("global", "--splice", "--zip", cdnas, genomic, "-f", "sam"),
        ("minimap2", "-t", "1", "-a", "-x", "splice", genomic, cdnas),
        "minimap2",
        partial(finds_introns, least),
        target=1,
        setup=(WRITING,),
        references=(ANNOTATED,),
    )


DATA = Path(__file__).parents[2] / "data"
LONG_RECORD = Scratch("long.fa")
COLUMNS = "--no-header", "--columns", "identity,exons"
# The example gene, between a genome of H. pylori and one of S. aureus, which makes 4.9 Mb.
JOINING = (
    *("sh", "-c", 'out=$1; shift; (echo ">long"; cat "$@" | grep -v ">") >"$out"', "sh"),
    *(
        LONG_RECORD,
        Workload("pylori_g27"),
        DATA / "bat5_gene.fa",
        Workload("aureus_usa300_contigs"),
    ),
)
JOBS = [
    beside_minimap2("exact", (0.99, 0.99)),
    beside_minimap2("diverged", (0.95, 0.975)),
    Job(
        "exons-long-record",
        aligncli("global", "--splice", DATA / "bat5_cdna.fa", LONG_RECORD, *COLUMNS),
        (),
        "",
        has_all_introns,
        seconds=1,
        megabytes=200,
        setup=(JOINING,),
    ),
]
