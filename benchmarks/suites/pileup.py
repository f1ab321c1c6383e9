"""Reads against their reference, beside minimap2 with samtools or bcftools."""

import re
from pathlib import Path

from benchmarks import simulated_reads
from benchmarks.checks import rows
from benchmarks.job import Job, Scratch, Verdict, Workload, aligncli, library_peer
from benchmarks.simulated_reads import MINOR_DELETION, MINOR_SHARE, MINOR_SNV, SAMPLES, sequences

PLASMID, TRUTH, CONSENSUS = Scratch("plasmid.fa"), Scratch("truth.fa"), Scratch("consensus.fa")
RUNS = [Scratch(f"{sample}.fq") for sample in SAMPLES]
GENOME, READS = Workload("aureus_col"), Scratch("reads.fq")
SAMTOOLS = """
for reads; do
  case $reads in *short.fq) preset=sr;; *) preset=map-ont;; esac
  echo ">$(basename "$reads" .fq)"
  minimap2 -t 1 -ax $preset "$0" "$reads" | samtools sort | samtools consensus -m simple - | sed 1d
done
"""
BCFTOOLS = """
minimap2 -t 1 -ax sr "$0" "$1" | samtools sort -o "$1.bam" &&
  bcftools mpileup -f "$0" "$1.bam" | bcftools call -mv --ploidy 1 | bcftools norm -f "$0"
"""


def reads_the_plasmids(ours: Path, peer: Path, truth: Path, consensus: Path) -> Verdict:
    """Every consensus is exact, and the minor alleles are the true ones, with their shares."""
    exact, theirs = (
        len(sequences(truth).items() & sequences(each).items()) for each in (consensus, peer)
    )
    mixed = [row for row in rows(ours) if row[2] == "mixed"]
    found = sum(
        sample.startswith("mixture")
        and min(abs(int(position) - place) for place in (MINOR_SNV, MINOR_DELETION)) < 15
        and abs(float(frequency) - MINOR_SHARE) < 0.08
        for sample, position, _, frequency in mixed
    )
    return Verdict(
        f"{exact} of {len(SAMPLES)} exact, the peer {theirs}; "
        f"{found} of 6 minor alleles, {len(mixed) - found} false",
        met=exact == len(SAMPLES) and found == len(mixed) == 6,
    )


def finds_planted(ours: Path, peer: Path, truth: Path) -> Verdict:
    """No call that passes is false, and we miss no more planted changes than the peer."""
    planted = set(re.findall(r">(.*)", truth.read_text()))
    own, theirs = (
        {
            f"{row[1]}:{row[3]}:{row[4]}"
            for row in rows(vcf)
            if row[0][0] != "#" and row[4].isalpha() and row[6] in ("PASS", ".")
        }
        for vcf in (ours, peer)
    )
    return Verdict(
        f"{len(planted - own)} of {len(planted):,} missed, {len(own - planted)} false; "
        f"the peer {len(planted - theirs)} and {len(theirs - planted)}",
        met=own <= planted and len(planted - own) <= len(planted - theirs),
    )


JOBS = [
    Job(
        "plasmid-reads",
        aligncli(
            *("compare", "-r", PLASMID, "--circular", *RUNS, "--consensus-out", CONSENSUS),
            *("--no-header", "--columns", "sample,position,filter,frequency"),
        ),
        ("sh", "-c", SAMTOOLS, PLASMID, *RUNS),
        "minimap2 and samtools",
        reads_the_plasmids,
        target=2,
        setup=(library_peer(simulated_reads.plasmid_runs, PLASMID, TRUTH),),
        references=(TRUTH, CONSENSUS),
    ),
    Job(
        "planted-reads",
        aligncli("compare", "-r", GENOME, READS, "-f", "vcf"),
        ("sh", "-c", BCFTOOLS, GENOME, READS),
        "minimap2 and bcftools",
        finds_planted,
        target=2,
        megabytes=400,
        setup=(library_peer(simulated_reads.bacterial_run, Workload("planted"), READS),),
        references=(Workload("planted_changes"),),
    ),
]
