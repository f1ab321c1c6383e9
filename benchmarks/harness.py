"""Measure a job: whole processes, alternating runs, medians, and checked results."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks import stopwatch, workloads
from benchmarks.job import BenchmarkError, Command, Given, Job, Kept, Scratch, Verdict, Workload

# NumPy must not start threads, and Python must cache bytecode as it does once installed.
ENVIRONMENT = os.environ | {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONDONTWRITEBYTECODE": "",
}


@dataclass(frozen=True)
class Cost:
    """The wall time and the peak memory of a command."""

    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Result:
    """What was measured for one job."""

    job: Job
    ours: dict[str, Cost]  # by kernel set, the widest last
    peer: Cost | None
    verdict: Verdict
    copies_speedup: float | None  # the throughput of job.peer_copies processes over that of one

    @property
    def widest(self) -> Cost:
        """Our cost with the widest kernel set."""
        return list(self.ours.values())[-1]

    @property
    def ratio(self) -> float:
        """The peer's time over ours, with the widest kernel set."""
        return self.peer.seconds / self.widest.seconds

    @property
    def misses(self) -> list[str]:
        """The kinds of target that the job did not reach."""
        job, seconds = self.job, self.widest.seconds
        reached = {
            "speed": self.peer is None or self.ratio >= job.target,
            "time": job.seconds is None or seconds < job.seconds,
            "memory": self.widest.megabytes < job.megabytes,
            "quality": self.verdict.met,
        }
        return [name for name, met in reached.items() if not met]


def measure(
    job: Job, runs: int, kernel_sets: Sequence[str], workload_folder: Path, given: dict[str, Path]
) -> Result:
    """Runs our command and the peer's in turn, and checks each of our results."""
    ours, peer, together = {name: [] for name in kernel_sets}, [], []
    with TemporaryDirectory() as scratch, serving(job.service):
        our_command, peer_command, references, *setup = (
            resolve(command, workload_folder, Path(scratch), given)
            for command in (job.ours, job.peer, job.references, *job.setup)
        )
        for command in setup:
            run(command, Path(scratch, "setup"))
        our_output, peer_output = Path(scratch, "ours"), Path(scratch, "peer")
        for _ in range(1 if job.once else runs * job.repeats):
            if peer_command:
                peer.append(run(peer_command, peer_output, kernel_sets[-1]))
            for name, costs in ours.items():
                costs.append(run(our_command, our_output, name))
                verdict = job.check(our_output, peer_output, *map(Path, references))
            if job.peer_copies > 1:
                together.append(run_copies(peer_command, job.peer_copies, Path(scratch)))
    peer_cost = summarise(peer) if peer else None
    speedup = job.peer_copies * peer_cost.seconds / median(together) if together else None
    return Result(job, {name: summarise(ours[name]) for name in ours}, peer_cost, verdict, speedup)


@contextmanager
def serving(command: Command) -> Iterator[None]:
    """Keeps a job's service running, if it has one."""
    if not command:
        yield
        return
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        if not process.stdout.readline():
            raise BenchmarkError(f"{shlex.join(command)} did not start")
        yield


def resolve(command: Command, folder: Path, scratch: Path, given: dict[str, Path]) -> list[str]:
    """The words of a command, with paths in place of what stands for them."""

    def spelled(word: object) -> object:
        if isinstance(word, Workload):
            return workloads.path(word.name, folder)
        if isinstance(word, Kept):
            if not (file := folder / word.name).exists():
                run(resolve(word.command, folder, scratch, given), file.with_suffix(".partial"))
                file.with_suffix(".partial").replace(file)
            return file
        if isinstance(word, Given):
            return given[word.option] / word.name
        return scratch / word.name if isinstance(word, Scratch) else word

    return [str(spelled(word)) for word in command]


def run(command: list[str], output: Path, kernel_set: str = "") -> Cost:
    """Times one command, whose standard output goes to a file."""
    process = subprocess.run(
        [sys.executable, "-I", "-S", stopwatch.__file__, str(output), *command],
        env=ENVIRONMENT | {"ALIGNCLI_SIMD": kernel_set},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if process.returncode:
        raise BenchmarkError(
            f"{shlex.join(command)} exited with {process.returncode}\n{process.stderr}"
        )
    seconds, peak_bytes = map(float, process.stdout.split())
    return Cost(seconds, peak_bytes / 1e6)


def run_copies(command: list[str], copies: int, scratch: Path) -> float:
    """The seconds until the last of several simultaneous runs is done."""
    with ThreadPoolExecutor(copies) as pool:
        costs = pool.map(lambda copy: run(command, scratch / f"copy{copy}"), range(copies))
        return max(cost.seconds for cost in costs)


def summarise(costs: list[Cost]) -> Cost:
    """The median time and the highest memory of several runs."""
    return Cost(median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))
