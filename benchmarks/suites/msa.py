"""Multiple alignment: accuracy and time on balifam, on many proteins and on 16S genes."""

import sys
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from statistics import mean

from benchmarks import peers
from benchmarks.accuracy import accuracies, accuracy, judged_pairs, printed_families, rows_of
from benchmarks.job import Command, Given, Job, Verdict, Workload, aligncli, library_peer

DEFAULT = aligncli("msa", "-f", "fasta")
FAST = (*DEFAULT, "--method", "fast")
FAMSA, KALIGN = library_peer(peers.famsa), library_peer(peers.kalign)
# Without the pipe, it would truncate the file that holds the families so far.
MUSCLE = "sh", "-c", 'muscle -quiet -threads 1 -output /dev/stdout -align "$0" | cat'
MAFFT = "mafft", "--quiet", "--thread", "0"
PROTEINS, GENES = Workload("family_10000"), Workload("16s_1000")


def on_families(name: str, command: Command) -> Command:
    """The command that runs an aligner on each family of a set. Those of balifam go by size."""
    folder = Given("balifam" if name.isdecimal() else "families", name)
    return sys.executable, "-m", "benchmarks.families", folder, *command


def reaches(least_q: float, least_tc: float, ours: Path, peer: Path) -> Verdict:
    """Checks our mean Q and TC against their targets. Every third family was set aside."""
    own = accuracies(ours)
    (q, tc), set_aside, peers_own = (
        [mean(column) for column in zip(*scores, strict=True)]
        for scores in (own, own[2::3], accuracies(peer))
    )
    figures = "{:.3f} and {:.3f}".format
    return Verdict(
        f"Q and TC {figures(q, tc)}; on the last third {figures(*set_aside)}; "
        f"the peer {figures(*peers_own)}",
        met=q >= least_q and tc >= least_tc,
    )


def beside_peer(must_match: bool, ours: Path, peer: Path, reference: Path) -> Verdict:
    """Compares our Q with the peer's, on one reference alignment."""
    trusted = rows_of(reference.read_text())
    q, peer_q = (accuracy(trusted, rows_of(output.read_text()))[0] for output in (ours, peer))
    return Verdict(f"Q {q:.3f}; the peer {peer_q:.3f}", q >= peer_q or not must_match)


def is_trustworthy(ours: Path, _: Path) -> Verdict:
    """Checks that 90% of the pairs are right in columns of confidence 90 or more."""
    families = []
    for reference, text in printed_families(ours):
        table, _, rows = text.partition(">")
        percents = [int(line.split()[1]) for line in table.splitlines()[1:]]
        counts = judged_pairs(reference, rows_of(f">{rows}"))
        families.append(
            [(percent, *pairs) for percent, pairs in zip(percents, counts, strict=True) if pairs[1]]
        )

    def shares(part: list[list[tuple[int, int, int]]]) -> tuple[float, float]:
        columns = list(chain(*part))
        _, right, judged = zip(*(each for each in columns if each[0] >= 90), strict=True)
        return sum(right) / sum(judged), len(judged) / len(columns)

    figures = "{:.1%} of the pairs are right in {:.0%} of the columns".format
    whole, set_aside = shares(families), shares(families[2::3])
    return Verdict(f"{figures(*whole)}; on the last third {figures(*set_aside)}", whole[0] >= 0.9)


def with_confidence(name: str, families: str) -> Job:
    """The default method, which prints the confidence of its columns before its rows."""
    ours = on_families(families, (*DEFAULT, "--confidence-out", "-"))
    return replace(Job.alone(f"{name}-confidence", ours, is_trustworthy, megabytes=1000), once=True)


def beside_famsa(name: str, least_q: float, least_tc: float, target: float = 0) -> Job:
    """The default method on a set that came after the method's first tuning."""
    ours, peer = on_families(name, DEFAULT), on_families(name, FAMSA)
    check = partial(reaches, least_q, least_tc)
    return Job(name, ours, peer, "FAMSA", check, target, once=True, megabytes=1000)


def reaches_q(least: float, ours: Path, _: Path, reference: Path) -> Verdict:
    """Checks our Q on the rows of one reference alignment."""
    q, _ = accuracy(rows_of(reference.read_text()), rows_of(ours.read_text()))
    return Verdict(f"Q {q:.3f}", q >= least)


SABRE = beside_famsa("sabre", 0.66, 0.45)
JOBS = [
    replace(
        Job.alone(
            "16s-msa-all", (*DEFAULT, Workload("16s_all")), partial(reaches_q, 0.937), 30, 1000
        ),
        references=(Workload("16s_1000_reference"),),
        once=True,
    ),
    beside_famsa("homfam", 0.915, 0.79, target=1),
    SABRE,
    replace(SABRE, name="sabre-muscle", peer=on_families("sabre", MUSCLE), peer_name="MUSCLE5"),
    replace(SABRE, name="sabre-kalign", peer=on_families("sabre", KALIGN), peer_name="Kalign"),
    beside_famsa("oxbench", 0.919, 0.838),
    with_confidence("sabre", "sabre"),
    with_confidence("balifam100", "100"),
    Job(
        "balifam100",
        on_families("100", DEFAULT),
        on_families("100", (*MAFFT, "--localpair", "--maxiterate", "1000")),
        "MAFFT L-INS-i",
        partial(reaches, 0.904, 0.687),
        target=4,
        once=True,
        megabytes=1000,
    ),
    Job(
        "balifam100-famsa",
        on_families("100", DEFAULT),
        on_families("100", FAMSA),
        "FAMSA",
        partial(reaches, 0.904, 0.687),
        once=True,
        megabytes=1000,
    ),
    Job(
        "balifam100-fast",
        on_families("100", FAST),
        on_families("100", FAMSA),
        "FAMSA",
        partial(reaches, 0.84, 0),
        once=True,
    ),
    Job(
        "balifam1000",
        on_families("1000", DEFAULT),
        on_families("1000", FAMSA),
        "FAMSA",
        partial(reaches, 0.874, 0.592),
        target=1 / 3,
        once=True,
        megabytes=1000,
    ),
    Job(
        "balifam1000-fast",
        on_families("1000", FAST),
        on_families("1000", FAMSA),
        "FAMSA",
        partial(reaches, 0.81, 0),
        target=2,
        once=True,
    ),
    Job(
        "10000-proteins",
        (*DEFAULT, PROTEINS),
        (*FAMSA, PROTEINS),
        "FAMSA",
        partial(beside_peer, False),
        target=1,
        once=True,
        megabytes=2000,
        references=(Workload("family_10000_reference"),),
    ),
    Job(
        "16s-msa",
        (*DEFAULT, GENES),
        (*MAFFT, "--auto", GENES),
        "mafft --auto",
        partial(beside_peer, True),
        target=1,
        once=True,
        megabytes=1000,
        references=(Workload("16s_1000_reference"),),
    ),
]
