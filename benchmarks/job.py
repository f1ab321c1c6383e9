"""What a suite declares: two commands, the check of their results, and the targets."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from pathlib import Path


class BenchmarkError(Exception):
    """A command failed or gave a wrong result, so its time means nothing."""


@dataclass(frozen=True)
class Workload:
    """Stands in a command for the path of a file that `workloads` makes."""

    name: str


@dataclass(frozen=True)
class Scratch:
    """Stands in a command for the path of a file that lasts as long as its job."""

    name: str


@dataclass(frozen=True)
class Kept:
    """Stands in a command for the output of a slow one, which is kept beside the workloads."""

    name: str
    command: "Command"


@dataclass(frozen=True)
class Given:
    """Stands in a command for a path within the folder that an option names, such as --scop."""

    option: str
    name: str


@dataclass(frozen=True)
class Verdict:
    """What a check found, such as a recall, and whether that reaches the job's target."""

    summary: str
    met: bool = True


Command = tuple[str | Path | Workload | Scratch | Kept | Given, ...]
# Takes our output, the peer's and the job's references.
# Raises BenchmarkError when a result is wrong.
Check = Callable[..., Verdict]


@dataclass(frozen=True)
class Job:
    """One row of the benchmark: our command, the peer's, their check and the targets."""

    name: str
    ours: Command
    peer: Command
    peer_name: str
    check: Check
    target: float = 0  # the least peer time / our time
    seconds: float | None = None  # the most that ours may take
    megabytes: int = 300
    repeats: int = 1  # multiplies --runs, for jobs so short that a few runs are noise
    once: bool = False  # for jobs so long that --runs would take hours
    peer_copies: int = 1  # above 1, also measure the throughput of so many peers at once
    setup: tuple[Command, ...] = ()  # run once and not timed, such as building an index
    references: Command = ()  # files that the check needs
    service: Command = ()  # runs beside the job: from its first line until its input is closed

    @classmethod
    def alone(
        cls,
        name: str,
        ours: Command,
        check: Check,
        seconds: float | None = None,
        megabytes: int = 300,
    ) -> "Job":
        """A job that has no peer."""
        return cls(name, ours, (), "", check, seconds=seconds, megabytes=megabytes)

    @property
    def needed_options(self) -> set[str]:
        """The options without whose folders the job cannot run."""
        words = chain(self.ours, self.peer, self.references, *self.setup)
        return {word.option for word in words if isinstance(word, Given)}


def aligncli(
    *arguments: str | Path | Workload | Scratch | Given, threads: int | None = 1
) -> Command:
    """The command that runs aligncli, on one thread unless told otherwise."""
    limit = () if threads is None else ("--threads", str(threads))
    return (sys.executable, "-m", "aligncli", *arguments, *limit)


def library_peer(function: Callable[..., object], *inputs: Workload | Scratch) -> Command:
    """The command that runs a function, such as one of `peers`, as a process of its own."""
    return (sys.executable, "-m", function.__module__, function.__name__, *inputs)


def table(columns: str) -> tuple[str, ...]:
    """The options that print the two names and these columns, with no header."""
    return "--no-header", "--columns", f"query,target,{columns}"
