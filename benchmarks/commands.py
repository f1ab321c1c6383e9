"""A job's commands as a reader would type them, with no path of the machine that ran them."""

import re
import shlex
import sys
from collections.abc import Iterable
from pathlib import Path

from benchmarks.job import Command, Given, Job

ROOT = Path(__file__).parents[1]


def listing(jobs: Iterable[Job]) -> str:
    """A Markdown block with the commands of each job: its setup, then ours, then the peer's."""
    paragraphs = []
    for job in jobs:
        setup = [f"{typed(command)}  # not timed" for command in job.setup]
        timed = [typed(command) for command in (job.ours, job.peer) if command]
        paragraphs.append("\n".join([f"# {job.name}", *setup, *timed]))
    return "```text\n" + "\n\n".join(paragraphs) + "\n```\n"


def typed(command: Command) -> str:
    """The command on one line. Files appear by their names."""
    line = shlex.join(map(word_of, command))
    line = re.sub(r"(\w)\1{99,}", lambda run: f"<{len(run[0]):,} {run[1]}>", line)
    return line.replace("python -m aligncli", "aligncli")


def word_of(word: object) -> str:
    """A word of a command, or the name of what it stands for."""
    if isinstance(word, Given):
        return f"{word.option}/{word.name}"
    if isinstance(word, Path):
        return str(word.relative_to(ROOT))
    if isinstance(word, str):
        return "python" if word == sys.executable else word
    return word.name or "."
