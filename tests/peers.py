"""The programs that aligncli is compared with: samtools, BLAST+ and EMBOSS.

`make test` needs none of them installed. It takes samtools from pysam, and the answers of the
others from recorded/. `make test-peers` runs the programs themselves.
"""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

MODES = ("recorded", "live", "record")
ANSWERS = Path(__file__).parent / "recorded" / "answers.json"
# In a process of its own, since pysam catches only a part of what samtools prints.
SAMTOOLS_OF_PYSAM = """
import sys, pysam.samtools
command = getattr(pysam.samtools, sys.argv[1])
sys.stdout.write(command(*sys.argv[2:]))
sys.stderr.write(command.get_messages())
"""


class Peers:
    """What the `peers` fixture gives. `folder` is for the files that the programs need."""

    def __init__(self, mode, folder):
        self._mode, self._folder = mode, folder

    def samtools(self, command, text, *arguments):
        """The output of a samtools command for a SAM text. It must complain of nothing."""
        path = self._folder / "for_samtools.sam"
        path.write_text(text)
        program = [sys.executable, "-c", SAMTOOLS_OF_PYSAM]
        done = _run(
            *(program if self._mode == "recorded" else ["samtools"]), command, path, *arguments
        )
        # These lines only count the reads.
        assert [line for line in done.stderr.splitlines() if not line.startswith("[M::")] == []
        return done.stdout

    def blast(self, command, queries, database):
        """The query, target, score, E-value and bit score of each pair's best hit."""
        command += " -evalue 1e-3 -max_hsps 1"

        def ask():
            kind = "prot" if command.startswith(("blastp", "blastx")) else "nucl"
            formatted = self._folder / "for_blast"
            _run("makeblastdb", "-in", database, "-dbtype", kind, "-out", formatted)
            columns = "6 qseqid sseqid score evalue bitscore"
            done = _run(*command.split(), "-query", queries, "-db", formatted, "-outfmt", columns)
            return done.stdout.splitlines()

        return [line.split("\t") for line in self._answer(command, [queries, database], ask)]

    def emboss_scores(self, command, query, targets):
        """The score that needle or water gives for each target."""

        def ask():
            report = _run(*command.split(), query, targets, "-auto", "-stdout").stdout
            return [line.split()[-1] for line in report.splitlines() if line.startswith("# Score:")]

        return list(map(float, self._answer(command, [query, targets], ask)))

    def _answer(self, command, inputs, ask):
        """A recorded answer holds only for the very command and files that gave it."""
        if self._mode == "live":
            return ask()
        digests = [hashlib.sha256(path.read_bytes()).hexdigest()[:12] for path in inputs]
        question = " ".join([*command.split(), *digests])
        answers = json.loads(ANSWERS.read_text())
        if self._mode == "record":
            answers[question] = ask()
            ANSWERS.write_text(json.dumps(answers, indent=1, sort_keys=True) + "\n")
        if question not in answers:
            pytest.fail(f"no answer is recorded for {question}; run tests/recorded/record.sh")
        return answers[question]


def _run(program, *arguments):
    if not shutil.which(program):
        pytest.fail(f"{program} is not installed; Debian has samtools, ncbi-blast+ and emboss")
    done = subprocess.run([program, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done
