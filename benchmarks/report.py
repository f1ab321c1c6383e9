"""The results as Markdown, with the machine and versions that gave them."""

import os
import platform
import re
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from aligncli import __version__
from aligncli.native.selection import kernel_set
from benchmarks.harness import Result

COLUMNS = ["job", "peer", "our time", "peer time", "ratio", "target", "met"]
COLUMNS += ["our memory", "peer memory", "result"]


def preamble(runs: int, packages: Iterable[str]) -> str:
    peers = ", ".join(f"{package} {version(package)}" for package in sorted(packages))
    return (
        f"- Hardware: {processor()}, {os.cpu_count()} logical cores\n"
        f"- aligncli {__version__}, {kernel_set()} kernels, "
        f"Python {platform.python_version()}, {platform.system()}\n"
        f"- Peers: {peers}\n"
        f"- Wall times are medians (--runs {runs}); ratio is peer time / our time; "
        "memory is the peak\n"
    )


def header() -> str:
    return table_line(COLUMNS) + "\n" + table_line(["---"] * len(COLUMNS))


def row(result: Result) -> str:
    job, summary = result.job, result.verdict.summary
    if result.copies_speedup is not None:
        summary += f"; {job.peer_copies} separate processes give {result.copies_speedup:.2f}x"
    return table_line(
        [
            job.name,
            job.peer_name,
            f"{result.ours.seconds:.3f} s",
            f"{result.peer.seconds:.3f} s",
            f"{result.ratio:.2f}x",
            f"{job.target:g}x, {job.megabytes} MB",
            f"no ({', '.join(result.misses)})" if result.misses else "yes",
            f"{result.ours.megabytes:.0f} MB",
            f"{result.peer.megabytes:.0f} MB",
            summary,
        ]
    )


def table_line(cells: list[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "(not installed)"


def processor() -> str:
    description = Path("/proc/cpuinfo")
    model = description.exists() and re.search(r"model name\s*: (.+)", description.read_text())
    return model[1] if model else platform.machine()
