"""Another commit of aligncli as the peer, so that both are timed in one run."""

import subprocess
import sys
import venv
from dataclasses import replace
from pathlib import Path

from benchmarks.commands import ROOT
from benchmarks.job import BenchmarkError, Command, Job, Scratch, Verdict

FOLDER = ROOT / "build" / "commits"
NOISE = 0.97  # the least ratio that counts as no loss


def installed(revision: str) -> Path:
    """The Python of a venv that has this commit. It is built once, and kept."""
    found = subprocess.run(
        ["git", "rev-parse", "--verify", "--quiet", f"{revision}^{{commit}}"],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    if found.returncode:
        raise BenchmarkError(f"there is no commit {revision}")
    folder = FOLDER / (commit := found.stdout.strip())
    python = folder / "bin" / "python"
    if not (folder / "bin" / "aligncli").exists():
        print(f"Building {revision} in {folder}", file=sys.stderr)
        venv.create(folder, with_pip=True)
        wanted = f"git+{ROOT.as_uri()}@{commit}", "matplotlib"
        subprocess.run([python, "-m", "pip", "install", "--quiet", *wanted], check=True)
    # Some jobs are programs of ours, which must then import that commit.
    link = next(folder.glob("lib/*/site-packages")) / "benchmarks"
    if not link.exists():
        link.symlink_to(ROOT / "benchmarks")
    return python


def same_output(ours: Path, other: Path, *_: Path) -> Verdict:
    """Says whether a time has changed with its result."""
    return Verdict("the same output" if ours.read_bytes() == other.read_bytes() else "other output")


def beside_commit(job: Job, python: Path, revision: str) -> Job:
    """The job with that Python's aligncli in place of its peer."""

    def theirs(command: Command) -> Command:
        """Each has its own index, as the formats may differ. -P keeps this checkout out."""
        words: list = []
        for at, word in enumerate(command):
            if word == sys.executable:
                words += [str(python), *["-P"] * (command[at + 1 : at + 2] == ("-m",))]
            else:
                words.append(Scratch("their_index") if word == Scratch("index") else word)
        return tuple(words)

    own_setup = [theirs(command) for command in job.setup if Scratch("index") in command]
    return replace(
        job,
        peer=theirs(job.ours),
        peer_name=revision,
        check=same_output,
        target=NOISE,
        peer_copies=1,
        setup=(*job.setup, *own_setup),
    )
