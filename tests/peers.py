"""The programs that aligncli is compared with, such as samtools, HMMER, BLAST+ and EMBOSS.

`make test` needs none of them installed. It takes samtools and bcftools from pysam, HMMER from
pyhmmer, and the answers of the others from recorded/. `make test-peers` runs the programs
themselves.
"""

import hashlib
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

MODES = ("recorded", "live", "record")
ANSWERS = Path(__file__).parent / "recorded" / "answers.json"
# In a process of its own, since pysam catches only a part of what samtools prints.
TOOL_OF_PYSAM = """
import importlib, sys
command = getattr(importlib.import_module(f"pysam.{sys.argv[1]}"), sys.argv[2])
sys.stdout.write(command(*sys.argv[3:]))
sys.stderr.write(command.get_messages())
"""


class Peers:
    """What the `peers` fixture gives. `folder` is for the files that the programs need."""

    def __init__(self, mode, folder):
        self._mode, self._folder = mode, folder

    def samtools(self, command, text, *arguments):
        """The output of a samtools command for a SAM text. It must complain of nothing."""
        (path := self._folder / "for_samtools.sam").write_text(text)
        return self.htslib("samtools", command, path, *arguments)

    def htslib(self, tool, command, *arguments):
        """The output of a command of samtools or bcftools. It must complain of nothing."""
        stand_in = [sys.executable, "-c", TOOL_OF_PYSAM] if self._mode == "recorded" else []
        done = _run(*stand_in, tool, command, *arguments)
        # These lines only count the records.
        assert all(
            line.startswith(("[M::", "Lines ", "Applied ")) for line in done.stderr.splitlines()
        ), done.stderr
        return done.stdout

    def hmmbuild(self, path, file_format, alphabet):
        """The name and the number of rows of each alignment that HMMER makes a profile of.

        The format and the alphabet are named as HMMER does, such as afa and amino.
        """
        if self._mode == "recorded":
            return list(_profiles_by_pyhmmer(path, file_format, alphabet))
        profiles = self._folder / "from_hmmbuild"
        _run("hmmbuild", "--cpu", "0", f"--{alphabet}", "--informat", file_format, profiles, path)
        found = re.findall(r"^NAME +(.*?)$.*?^NSEQ +(\d+)", profiles.read_text(), re.M | re.S)
        return [(name, int(rows)) for name, rows in found]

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

    def snp_sites(self, alignment):
        """The rows of the columns that snp-sites keeps."""
        return self._answer(
            "snp-sites", [alignment], lambda: _run("snp-sites", alignment).stdout.split()[1::2]
        )

    def lines(self, command, inputs, pattern):
        """What matches in the output of a program, which runs in the folder of its inputs."""

        def ask():
            done = _run(*shlex.split(command), cwd=self._folder)
            return re.findall(pattern, done.stdout + done.stderr)

        return self._answer(command, inputs, ask)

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


def _profiles_by_pyhmmer(path, file_format, alphabet_name):
    from pyhmmer import easel, plan7

    alphabet = getattr(easel.Alphabet, alphabet_name)()
    with easel.MSAFile(path, format=file_format, digital=True, alphabet=alphabet) as file:
        alignments = list(file)
    for alignment in alignments:
        assert alignment.name or len(alignments) == 1, "hmmbuild needs a name for each of several"
        alignment.name = alignment.name or path.stem
        profile, *_ = plan7.Builder(alphabet).build_msa(alignment, plan7.Background(alphabet))
        yield profile.name, profile.nseq


def _run(program, *arguments, cwd=None):
    if not shutil.which(program):
        pytest.fail(f"{program} is not installed; .ci/run names its Debian package")
    done = subprocess.run([program, *arguments], capture_output=True, text=True, cwd=cwd)
    assert done.returncode == 0, done.stderr or done.stdout
    return done
