"""How time and memory grow with the length of a pair and with its divergence."""

from pathlib import Path

from benchmarks.checks import rescored, rows
from benchmarks.job import BenchmarkError, Job, Verdict, Workload, aligncli, table
from benchmarks.workloads import GROWTH_DIVERGENCES, GROWTH_LENGTHS


def counts_its_edits(ours: Path, _: Path) -> Verdict:
    """Checks that the transcript has as many edits as the distance says."""
    [[_, _, distance, transcript]] = rows(ours)
    if int(distance) != len(transcript) - transcript.count("M"):
        raise BenchmarkError(f"the transcript does not have {distance} edits")
    return Verdict(f"distance {int(distance):,}")


JOBS = [
    Job.alone(
        f"{command}-{size}-{percent}%",
        aligncli(command, Workload(f"growth_{size}_{percent}"), *table(columns)),
        check,
    )
    for command, columns, check in [
        ("editdist", "distance,transcript", counts_its_edits),
        ("global", "score,cigar", rescored),
    ]
    for size in GROWTH_LENGTHS
    for percent in GROWTH_DIVERGENCES
]
