"""Running aligncli from a test, inside this process or as one of its own."""

import io
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from aligncli.cli.main import run

ROOT = Path(__file__).parent.parent
DATA = ROOT / "data"
PROGRAM = [sys.executable, "-m", "aligncli"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return [line.split("\t") for line in self.out.split("\n")[:-1]]


def _words(arguments):
    words = []
    for argument in arguments:
        if isinstance(argument, str):
            words += shlex.split(argument)
        else:
            words += map(str, argument if isinstance(argument, list) else [argument])
    return words


def aligncli(*arguments):
    """Strings are split into words as a shell would; paths, numbers and lists are not."""
    out, err = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = run(_words(arguments))
    out.flush()
    return Outcome(status, out.buffer.getvalue().decode(), err.getvalue())


def table(*arguments, columns):
    """The rows of a run that must succeed."""
    return aligncli(*arguments, "--no-header --columns", [columns]).rows


def peak_memory(*arguments):
    """The most bytes that a run holds, in a process of its own. It must succeed."""
    # A process that is started straight from pytest would inherit pytest's peak.
    watcher = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = subprocess.check_output([sys.executable, "-c", watcher, *PROGRAM, *_words(arguments)])
    return int(peak) * (1 if sys.platform == "darwin" else 1024)


def write_fasta(path, sequences):
    """`sequences` maps names to letters, or is a list whose names become s0, s1 and so on."""
    if not isinstance(sequences, dict):
        sequences = {f"s{index}": letters for index, letters in enumerate(sequences)}
    text = "".join(f">{name}\n{letters}\n" for name, letters in sequences.items())
    path.write_text(text, encoding="utf-8")
    return path
