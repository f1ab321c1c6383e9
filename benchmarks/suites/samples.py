"""Samples against their reference, beside minimap2 and MUMmer's dnadiff."""

import re
from pathlib import Path

from benchmarks import simulated_reads
from benchmarks.checks import rows
from benchmarks.job import Given, Job, Scratch, Verdict, Workload, aligncli, library_peer
from benchmarks.suites.genomes import GENOMES, REFERENCE, unpacked

MINIMAP2 = "minimap2", "-t", "1", "-c", "--cs"
VIRAL = "compare", "-r", REFERENCE, "--annotation", Given("genomes", "sars2.gff3")
TEN_TIMES = "sh", "-c", 'for _ in $(seq 10); do cat "$0"; done >"$1"', GENOMES, Scratch("many.fa")
GUIDES = range(1501, 1521), range(1852, 1873)
PRIVATE, PARTS = (Scratch("genome.fa"), Scratch("samples.fa")), Scratch("parts.fa")


def finds_planted(vcf: Path, _: Path, truth: Path) -> Verdict:
    """Every planted change is called and no other, and both inversions are."""
    planted = set(re.findall(r">(.*)", truth.read_text()))
    lines = [row for row in rows(vcf) if row[0][0] != "#"]
    called = {f"{row[1]}:{row[3]}:{row[4]}" for row in lines if row[4] != "<INV>"}
    missed, false, inversions = planted - called, called - planted, len(lines) - len(called)
    return Verdict(
        f"{len(missed)} of {len(planted):,} missed, {len(false)} false, {inversions} inversions",
        met=not missed and not false and inversions == 2,
    )


def minimap2_snvs(paf: Path) -> set[tuple[str, int, str]]:
    """The target, position and new base of each SNV in a primary alignment."""
    found = set()
    for row in rows(paf):
        position = int(row[7])
        steps = re.findall(r"([:*+-])(\w+)", row[-1].removeprefix("cs:Z:"))
        for kind, value in steps if "tp:A:S" not in row else ():
            position += int(value) if kind == ":" else {"*": 1, "-": len(value), "+": 0}[kind]
            if kind == "*":
                found.add((row[5], position, value[1].upper()))
    return found


def agrees_with_both(ours: Path, paf: Path, snps: Path, report: Path, summary: Path) -> Verdict:
    """We list the peers' shared SNVs, alone or in a replacement, and cover as much as dnadiff."""
    theirs = {(row[10], int(row[0]), row[2]) for row in rows(snps) if "." not in row[1:3]}
    agreed = theirs & minimap2_snvs(paf)
    filters = {(row[1], int(row[2]), row[4]): row[10] for row in rows(ours) if row[5] == "snv"}
    replaced = {
        (row[1], int(row[2]) + offset): row[10]
        for row in rows(ours)
        if row[5] == "replacement"
        for offset in range(len(row[3]))
    }
    filters |= {each: replaced[each[:2]] for each in agreed if each[:2] in replaced}
    listed = len(agreed & filters.keys()) / len(agreed)
    passed = sum(filters.get(each) == "PASS" for each in agreed) / len(agreed)
    covered = float(summary.read_text().split()[-1])
    aligned = float(re.search(r"AlignedBases +\d+\(([\d.]+)%", report.read_text())[1])
    return Verdict(
        f"{listed:.1%} of the peers' {len(agreed):,} SNVs, {passed:.1%} as PASS; "
        f"covers {covered:.1f}%, dnadiff {aligned:.1f}%",
        met=listed >= 0.99 and abs(covered - aligned) <= 2,
    )


def strains(name: str, reference: str, sample: str, preset: str) -> Job:
    """One genome against another, as a table of differences."""
    files, summary = (Workload(reference), Workload(sample)), Scratch("summary.tsv")
    return Job(
        name,
        aligncli("compare", "-r", *files, "-f", "tsv", "--no-header"),
        (*MINIMAP2, "-x", preset, *files),
        "minimap2",
        agrees_with_both,
        target=2.5,
        setup=(
            ("dnadiff", "-p", Scratch("peer_"), *files),
            aligncli("compare", "-r", *files, "--summary", "--columns", "covered", "-o", summary),
        ),
        references=(Scratch("peer_.snps"), Scratch("peer_.report"), summary),
    )


def names_d614g(ours: Path, _: Path) -> Verdict:
    """The best-known change to the spike is named in all that have it."""
    count = ours.read_text().count("\tS:D614G\t")
    return Verdict(f"S:D614G in {count:,}", met=count >= 262)


def has_every_snv(vcf: Path, table: Path) -> Verdict:
    """The VCF has as many carriers as the table has rows."""
    carriers = sum(row[9:].count("1") for row in rows(vcf) if row[0][0] != "#")
    return Verdict(f"{carriers:,} SNVs", met=carriers == len(list(rows(table))) == 66_000)


def covers_the_parts(ours: Path, _: Path) -> Verdict:
    """A genome has no difference from its own parts."""
    [[covered, differences]] = rows(ours)
    return Verdict(f"covers {covered}%", met=float(covered) > 99 and differences == ".")


def reads_the_clones(ours: Path, _: Path) -> Verdict:
    """Each clone has its SNV and its guides, and no poor end makes a difference that passes."""
    passed = [row for row in rows(ours) if row[10] == "PASS" and row[5] != "missing"]
    right = 0
    for clone in {row[0] for row in passed}:
        own = {int(row[2]): row[6] for row in passed if row[0] == clone}
        has_guides = all(own.keys() & set(guide) for guide in GUIDES)
        right += own.get(2292) == "C2292A" and has_guides and min(own) >= 1400
    return Verdict(f"{right} of 3 clones as expected", met=right == 3)


JOBS = [
    Job(
        "planted-draft",
        aligncli("compare", "-r", Workload("aureus_col"), Workload("planted"), "-f", "vcf"),
        (*MINIMAP2, "-x", "asm5", Workload("aureus_col"), Workload("planted")),
        "minimap2",
        finds_planted,
        references=(Workload("planted_changes"),),
    ),
    strains("aureus-strains", "aureus_col", "aureus_n315", "asm5"),
    strains("aureus-contigs", "aureus_col", "aureus_usa300_contigs", "asm5"),
    strains("cholerae-strains", "cholerae_o395", "cholerae_h1", "asm5"),
    strains("pylori-strains", "pylori_g27", "pylori_sjm180", "asm20"),
    Job(
        "viral-samples",
        aligncli(*VIRAL, GENOMES, "-f", "tsv"),
        (*MINIMAP2, REFERENCE, GENOMES),
        "minimap2",
        names_d614g,
        target=3,
        megabytes=50,
        setup=unpacked("sars2.fa.xz"),
    ),
    Job(
        "viral-samples-x10",
        aligncli(*VIRAL, Scratch("many.fa"), "-f", "tsv"),
        (),
        "",
        names_d614g,
        megabytes=50,
        once=True,
        setup=(*unpacked("sars2.fa.xz"), TEN_TIMES),
    ),
    Job(
        "many-samples-vcf",
        aligncli("compare", "-r", *PRIVATE, "-f", "vcf"),
        aligncli("compare", "-r", *PRIVATE, "-f", "tsv", "--no-header"),
        "the same as TSV",
        has_every_snv,
        target=1 / 3,
        setup=(library_peer(simulated_reads.private_snvs, *PRIVATE),),
    ),
    Job(
        "many-targets",
        aligncli(
            *("compare", "-r", PARTS, Workload("aureus_col"), "--summary", "--no-header"),
            *("--columns", "covered,differences"),
        ),
        (*MINIMAP2, PARTS, Workload("aureus_col")),
        "minimap2",
        covers_the_parts,
        target=1,
        setup=(library_peer(simulated_reads.many_records, Workload("aureus_col"), PARTS),),
    ),
    Job.alone(
        "sanger-clones",
        aligncli(
            *("compare", "-r", Given("sanger", "plasmid.gb"), "-f", "tsv", "--no-header"),
            *(Given("sanger", f"read{number}.ab1") for number in (1, 2, 3)),
        ),
        reads_the_clones,
    ),
]
