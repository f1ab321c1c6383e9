"""--cluster, against a real Dask scheduler and two workers on loopback."""

import json
import logging
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from random import Random

import pytest
from command_line import DATA, PROGRAM, ROOT, aligncli, write_fasta
from oracle import random_sequence

from aligncli.runtime import cluster

GLOBINS, GENES = DATA / "globins.fa", DATA / "16s.fa"


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """The scheduler's address, its process, and those of the workers."""
    file = tmp_path_factory.mktemp("dask") / "scheduler.json"
    with ExitStack() as stack:

        def start(role, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--host", "127.0.0.1"]
            command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command += ["--scheduler-file", file, *options]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        deadline = time.monotonic() + 60
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        from distributed import Client

        with Client(address) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, scheduler, workers


@pytest.fixture
def long_job(tmp_path):
    random = Random(1)
    path = write_fasta(tmp_path / "long.fa", [random_sequence(random, 7000) for _ in range(26)])
    return [*PROGRAM, "local", str(path), "--columns", "query,target,score,cigar"]


def assert_same_results(arguments, address, monkeypatch):
    """The run must succeed, print results, and really send its work to the cluster."""
    sent, submit = [], cluster.DaskCluster.submit

    def counting(self, work, task):
        sent.append(task)
        return submit(self, work, task)

    monkeypatch.setattr(cluster.DaskCluster, "submit", counting)
    outcome = aligncli(*arguments, "--cluster", address)
    assert len([row for row in outcome.rows if not row[0].startswith("@")]) > 10
    assert sent
    assert outcome == aligncli(*arguments)


@pytest.mark.parametrize(
    "arguments",
    [
        ["global", GENES],
        ["editdist --all --limit 3 -f tsv --shard 2/3", GLOBINS],
        ["local --top 2 -f sam", DATA / "hbb_human.fa", GLOBINS],
        ["global --splice -f gff3", DATA / "bat5_cdna.fa", DATA / "bat5_gene.fa"],
        ["search -f blast6", GLOBINS, GLOBINS],
        ["search -f tsv", GENES, GENES],
        ["search --no-self --min-identity 90 --misses --max-targets 2 -f tsv", GLOBINS, GLOBINS],
        ["search --evalue 100 --top 2 --method sw -f blast6", GLOBINS, GENES],
        ["search --translate --max-hits 3 -f tsv", GENES, GENES],
        ["search -k 1 -L MKVLA", DATA / "lambda.fa.gz"],
        ["msa --keep-length -f tsv --reference", DATA / "hbb_human.fa", GLOBINS],
        ["search --iterations 3 -f tsv", DATA / "hbb_human.fa", GLOBINS],
        ["search --method fast --max-hits 5 -f blast6", GLOBINS, GLOBINS],
        ["search --method fast --iterations 2 -f tsv", DATA / "hbb_human.fa", GLOBINS],
        ["search -k 2", DATA / "primers.fa", GENES],
    ],
)
def test_the_outcome_is_that_of_threads(arguments, dask, monkeypatch):
    assert_same_results(arguments, dask[0], monkeypatch)


def test_a_fault_in_a_worker_is_the_message_of_threads(dask):
    outcome = aligncli("editdist --hamming", GLOBINS, "--cluster", dask[0])
    assert outcome == aligncli("editdist --hamming", GLOBINS)
    assert outcome.status == 1
    assert "length" in outcome.err


def test_the_library_leaves_logging_on(dask):
    logging.disable(logging.NOTSET)  # the command lines that ran in this process turned it off
    cluster.DaskCluster(dask[0]).close()
    assert logging.getLogger().isEnabledFor(logging.CRITICAL)


def test_samples_are_placed_on_workers(dask, monkeypatch):
    genomes = DATA / "vdv1_reference.fa.gz", DATA / "vdv1_simulated.fa.gz"
    assert_same_results(("compare -f tsv -r", *genomes), dask[0], monkeypatch)


@pytest.mark.parametrize("search", ["search -k 1", "search"])
def test_workers_open_an_index_by_its_path(dask, tmp_path, monkeypatch, search):
    aligncli("index", GENES, "-o", tmp_path / "genes.idx")
    arguments = search, "-f sam", DATA / "primers.fa", tmp_path / "genes.idx"
    assert_same_results(arguments, dask[0], monkeypatch)


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as ours:  # bound, so no one else has the port, but not listening
        ours.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{ours.getsockname()[1]}"
        status, out, message = aligncli("lcs -l A C --cluster", address)
    assert (status, out, message.count("\n")) == (1, "", 1)
    assert f"cannot reach a Dask scheduler at {address}" in message


def run_and_kill(command, victim):
    """Kills it once the first results are out."""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0
    ) as run:
        first = run.stdout.readline()
        victim.kill()
        assert run.poll() is None
        rest, message = run.communicate(timeout=120)
    return run.returncode, first + rest, message


# These two come last, since they take the cluster apart.
def test_a_killed_worker_changes_nothing(dask, long_job):
    found = run_and_kill([*long_job, "--cluster", dask[0]], dask[2][0])
    assert found == (0, subprocess.check_output(long_job), b"")


def test_a_killed_scheduler_is_one_message(dask, long_job):
    status, _, message = run_and_kill([*long_job, "--cluster", dask[0]], dask[1])
    assert (status, message.count(b"\n")) == (1, 1), message.decode()
    assert b"the cluster at" in message
