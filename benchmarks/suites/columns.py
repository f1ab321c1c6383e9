"""`view` on thousands of aligned genomes, beside snp-sites."""

import sys
from pathlib import Path

from benchmarks.accuracy import rows_of
from benchmarks.checks import equal_rows
from benchmarks.job import Given, Job, Scratch, Verdict, aligncli

ROWS = Scratch("genomes.fa")
# The 418 genomes in the columns of their reference, five times over.
ALIGNING = (
    *(
        "sh",
        "-c",
        'to=$1; shift; "$@" >"$to.1"; for n in $(seq 5); do sed "s/^>/>$n/" "$to.1"; done >"$to"',
    ),
    *("sh", ROWS, sys.executable, "-m", "aligncli", "msa", Given("genomes", "sars2.fa.xz")),
    *("--reference", Given("genomes", "sars2_ref.fa"), "--keep-length", "-f", "fasta"),
)
VARIABLE = aligncli("view", ROWS, "--variable", "-f", "fasta")


def has_fewer_columns(ours: Path, peer: Path) -> Verdict:
    """snp-sites also keeps the columns in which only a code such as R differs."""
    own, other = (len(next(iter(rows_of(each.read_text()).values()))) for each in (ours, peer))
    return Verdict(
        f"{own:,} columns; the peer {other:,}, as it counts IUPAC codes", 0 < own <= other
    )


JOBS = [
    Job(
        "variable-columns",
        VARIABLE,
        ("snp-sites", ROWS),
        "snp-sites",
        has_fewer_columns,
        1,
        setup=(ALIGNING,),
    ),
    Job(
        "identities",
        (*VARIABLE, "--identities-out", Scratch("table.tsv")),
        (*VARIABLE, "--snps-out", Scratch("table.tsv")),
        "--snps-out",
        equal_rows,
        target=1,
        megabytes=400,
        setup=(ALIGNING,),
    ),
]
