"""Multiple alignment of whole genomes, beside MAFFT and minimap2."""

from collections import Counter
from pathlib import Path

from aligncli import Score
from benchmarks.accuracy import rows_of
from benchmarks.checks import rows
from benchmarks.job import BenchmarkError, Command, Given, Job, Scratch, Verdict, Workload, aligncli

REFERENCE, GENOMES = Given("genomes", "sars2_ref.fa"), Scratch("genomes.fa")
MAFFT = "mafft", "--quiet", "--thread", "0"
ADDING = (*MAFFT, "--6merpair", "--keeplength", "--addfragments", GENOMES, REFERENCE)
DEFAULT = aligncli("msa", GENOMES, "-f", "fasta")
KEEPING_LENGTH = (*DEFAULT, "--reference", REFERENCE, "--keep-length")
SPIKE_D614G = 23_403


def unpacked(name: str) -> tuple[Command]:
    """The set-up that gives every program a plain file."""
    return (("sh", "-c", 'xz -dc "$0" >"$1"', Given("genomes", name), GENOMES),)


def sum_of_pairs(alignment: Path, names: list[str]) -> float:
    """The score of some rows under the DNA defaults, with free ends."""
    by_name = rows_of(alignment.read_text())
    [figures] = Score(free_ends="both").run([by_name[name] for name in names])
    return figures["score"]


def scores_as_well(ours: Path, peer: Path) -> Verdict:
    """Our rows have at least 99.9% of the score of the peer's."""
    names = list(rows_of(ours.read_text()))
    share = sum_of_pairs(ours, names) / sum_of_pairs(peer, names)
    return Verdict(f"{share:.3%} of the peer's sum of pairs", met=share >= 0.999)


def has_every_genome(ours: Path, sam: Path) -> Verdict:
    """There is a row for each of the peer's queries, in the coordinates of the reference."""
    _, *aligned = rows_of(ours.read_text()).items()
    if {name for name, _ in aligned} != {row[0] for row in rows(sam) if row[0][0] != "@"}:
        raise BenchmarkError("the two commands have aligned different genomes")
    changed = Counter(row[SPIKE_D614G - 1] for _, row in aligned)["G"]
    return Verdict(f"A23403G in {changed} of {len(aligned)}", met=changed >= 262)


def keeps_letters(ours: Path, _: Path, sequences: Path) -> Verdict:
    """Each row spells its sequence."""
    aligned = rows_of(ours.read_text())
    spelt = {name: row.replace("-", "") for name, row in aligned.items()}
    if spelt != rows_of(sequences.read_text()):
        raise BenchmarkError("a row does not spell its sequence")
    return Verdict(f"{max(map(len, aligned.values())):,} columns")


JOBS = [
    Job(
        "viral-genomes",
        DEFAULT,
        ADDING,
        "MAFFT, adding to a reference",
        scores_as_well,
        target=3,
        once=True,
        setup=unpacked("sars2.fa.xz"),
    ),
    Job(
        "viral-genomes-reference",
        KEEPING_LENGTH,
        ("minimap2", "-t", "1", "-a", "-x", "asm20", REFERENCE, GENOMES),
        "minimap2",
        has_every_genome,
        target=3,
        setup=unpacked("sars2.fa.xz"),
    ),
    Job(
        "divergent-genomes",
        DEFAULT,
        (*MAFFT, GENOMES),
        "MAFFT",
        scores_as_well,
        once=True,
        setup=unpacked("hiv.fa.xz"),
    ),
    Job(
        "bacterial-strains",
        aligncli("msa", Workload("strains"), "-f", "fasta"),
        (),
        "",
        keeps_letters,
        seconds=5,
        references=(Workload("strains"),),
    ),
]
