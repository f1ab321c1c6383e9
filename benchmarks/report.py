"""The results as Markdown, with the machine and versions that gave them."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from aligncli import __version__
from benchmarks import versions
from benchmarks.harness import Result


def preamble(runs: int, kernel_sets: Sequence[str]) -> str:
    """The list of the hardware and versions that stands above the table."""
    return (
        f"- Hardware: {processor()}, {os.cpu_count()} logical cores\n"
        f"- aligncli {__version__} with the kernel set {bracketed(reversed(kernel_sets))}, "
        f"Python {platform.python_version()}, {platform.system()}\n"
        f"- Programs: {versions.of_programs()}\n"
        f"- Libraries: {versions.of_libraries()}\n"
        f"- Wall times are medians (--runs {runs}); ratio is peer time / our time; "
        "memory is the peak\n"
    )


def header(kernel_sets: Iterable[str]) -> str:
    """The first two lines of the table."""
    ours = [f"{name} {figure}" for name in kernel_sets for figure in ("time", "ratio")]
    columns = [
        "job",
        "peer",
        "peer time",
        *ours,
        "memory",
        "peer memory",
        "target",
        "met",
        "result",
    ]
    return table_line(columns) + "\n" + table_line(["---"] * len(columns))


def row(result: Result, kernel_sets: Iterable[str]) -> str:
    """The table's line for one job."""
    job, peer = result.job, result.peer
    cells = [
        job.name + " (one run)" * job.once,
        job.peer_name,
        f"{peer.seconds:.2f} s" if peer else "",
    ]
    for cost in map(result.ours.get, kernel_sets):
        cells.append(f"{cost.seconds:.2f} s" if cost else "")
        cells.append(f"{peer.seconds / cost.seconds:.2f}x" if cost and peer else "")
    cells += [f"{cost.megabytes:.0f} MB" if cost else "" for cost in (result.widest, peer)]
    targets = job.target and f"{job.target:.2g}x", job.seconds and f"{job.seconds:g} s"
    cells.append(", ".join([*filter(None, targets), f"{job.megabytes} MB"]))
    cells.append(f"no ({', '.join(result.misses)})" if result.misses else "yes")
    return table_line([*cells, summary_of(result)])


def summary_of(result: Result) -> str:
    """What the check found, and what separate processes gain where threads were timed."""
    if result.copies_speedup is None:
        return result.verdict.summary
    copies = f"{result.job.peer_copies} separate processes give {result.copies_speedup:.2f}x"
    return f"{result.verdict.summary}; {copies}"


def table_line(cells: list[str]) -> str:
    """Cells as a line of a Markdown table."""
    return "| " + " | ".join(cells) + " |"


def bracketed(figures: Iterable[str]) -> str:
    """The first figure, with any others after it in brackets."""
    first, *others = figures
    return f"{first} ({', '.join(others)})" if others else first


def processor() -> str:
    """The model of the CPU, or else its architecture."""
    description = Path("/proc/cpuinfo")
    model = description.exists() and re.search(r"model name\s*: (.+)", description.read_text())
    return model[1] if model else platform.machine()
