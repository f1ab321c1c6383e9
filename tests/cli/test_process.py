"""How the program behaves as a process: pipes, signals, terminals and start-up."""

import fcntl
import os
import pty
import resource
import signal
import struct
import subprocess
import sys
import termios
import time
from functools import partial
from random import Random

import pytest
from command_line import DATA, PROGRAM, aligncli, write_fasta
from oracle import random_sequence

DISTANCE = "editdist", "-l", "AC", "AG", "--columns", "distance"


class Process(subprocess.Popen):
    def __exit__(self, *fault):
        self.kill()  # or a failed test would wait for an endless job
        super().__exit__(*fault)


def start(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return Process([*PROGRAM, *map(str, arguments)], **options)


def wait_for_output(process, folder):
    while not list(folder.glob(".aligncli-*")) and process.poll() is None:
        time.sleep(0.01)


def terminal():
    reader, writer = pty.openpty()
    fcntl.ioctl(writer, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 100, 0, 0))
    return reader, writer


@pytest.fixture
def endless_job(tmp_path):
    random = Random(1)
    return write_fasta(tmp_path / "long.fa", [random_sequence(random, 2_000_000) for _ in "ab"])


def test_standard_input():
    process = start("editdist", "-", "--columns", "distance", stdin=subprocess.PIPE)
    assert process.communicate(b">a\nACGT\n>b\nAGT\n") == (b"distance\n1\n", b"")


def test_a_closed_pipe_ends_the_run_quietly():
    with start("global", DATA / "globins.fa") as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait() == 128 + signal.SIGPIPE


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_keeps_the_earlier_output(number, endless_job, tmp_path):
    output = tmp_path / "out.tsv"
    output.write_text("earlier")
    not_ignored = partial(signal.signal, number, signal.SIG_DFL)
    with start("local", endless_job, "-o", output, preexec_fn=not_ignored) as process:
        wait_for_output(process, tmp_path)
        process.send_signal(number)
        assert process.communicate(timeout=30) == (b"", b"")
    assert process.returncode == -number  # a shell's loop goes on after any mere exit status
    assert sorted(tmp_path.iterdir()) == [endless_job, output]
    assert output.read_text() == "earlier"


def test_an_ignored_interrupt_stays_ignored(endless_job, tmp_path):
    ignored = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
    with start("local", endless_job, "-o", tmp_path / "out", preexec_fn=ignored) as process:
        wait_for_output(process, tmp_path)
        process.send_signal(signal.SIGINT)
        process.send_signal(signal.SIGTERM)
        assert process.wait(30) == -signal.SIGTERM


@pytest.mark.parametrize(
    "name", ["/proc/self/fd/1", "/proc/thread-self/fd/1", "/dev/./stdout", "/dev/stderr", "link"]
)
def test_a_redirected_descriptor_is_written_in_place(name, tmp_path):
    (tmp_path / "link").symlink_to("/dev/stdout")
    with open(tmp_path / "log", "wb", buffering=0) as log:
        log.write(b"before\n")
        assert start(*DISTANCE, "-o", name, stdout=log, stderr=log, cwd=tmp_path).wait() == 0
        log.write(b"after\n")
    assert (tmp_path / "log").read_text() == "before\ndistance\n1\nafter\n"


def test_another_process_keeps_the_file_behind_its_descriptor(tmp_path):
    with open(tmp_path / "log", "ab", buffering=0) as log:
        log.write(b"before\n")
        name = f"/proc/{os.getpid()}/fd/{log.fileno()}"
        assert start(*DISTANCE, "-o", name).wait() == 0
    assert (tmp_path / "log").read_text() == "before\ndistance\n1\n"


@pytest.mark.parametrize("options", [["-k", "1", "-j", "2"], ["-j", "1"]])
def test_an_index_that_is_cut_short_gives_a_message(options, tmp_path):
    index, queries = tmp_path / "lambda.idx", tmp_path / "queries"
    assert aligncli("index", DATA / "lambda.fa.gz", "-o", index).status == 0
    os.mkfifo(queries)
    with start("search", *options, queries, index, "-o", tmp_path / "hits.tsv") as process:
        with open(queries, "w") as pipe:  # which the search opens after the index
            os.truncate(index, 4096)
            pipe.write(">q\n" + "GATTACAGGCTCCAGTTAGCATCGGATC" * 2)
        _, message = process.communicate(timeout=60)
    assert (process.returncode, message.count(b"\n")) == (1, 1)
    assert f"{index}: this index was cut short".encode() in message
    assert sorted(tmp_path.iterdir()) == [index, queries]


def test_a_full_disk_is_one_message():
    with open("/dev/full", "w") as full:
        process = start("lcs", "-l", "AC", "AC", stdout=full)
    message = b"Error: cannot write standard output: No space left on device\n"
    assert (process.communicate()[1], process.returncode) == (message, 1)


@pytest.mark.parametrize("command", ["local", "search --translate --method sw"])
def test_progress_shows_on_a_terminal(command, endless_job):
    reader, writer = terminal()
    # A result that came before the bar would fill a pipe that no one reads.
    with start(
        *command.split(), endless_job, endless_job, stdout=subprocess.DEVNULL, stderr=writer
    ):
        os.close(writer)
        while (shown := os.read(reader, 1000)).endswith(b"\n"):
            assert b"Note:" in shown or len(shown) <= 2
    assert b"%|" in shown


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal(no_color, coloured):
    reader, writer = terminal()
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    start("global", "-l", "ACGT", "AGGT", stdout=writer, env=environment).communicate()
    assert (b"\x1b[" in os.read(reader, 5000)) == coloured


@pytest.mark.parametrize(("options", "columns"), [("", 80), ("--width 60", 60), ("-f clustal", 0)])
def test_an_alignment_fills_a_terminal(tmp_path, options, columns):
    reader, writer = terminal()
    environment = os.environ | {"NO_COLOR": "", "TERM": "xterm", "COLUMNS": ""}
    rows = write_fasta(tmp_path / "rows.fa", ["A" * 200] * 2)
    start("view", rows, *options.split(), stdout=writer, env=environment).communicate()
    shown = os.read(reader, 5000).decode()
    assert (f"m{'A' * columns}\x1b[0m {columns}" if columns else "CLUSTAL") in shown


@pytest.mark.parametrize("arguments", [["--help"], ["local", "-l", "HEAGAWGHEE", "PAWHEAE"]])
def test_quick_commands_import_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], *arguments]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "click" in imported
    assert not imported & {"Bio", "numpy", "tqdm", "xopen"}
    assert not imported & {"json", "aligncli.engines.pairwise.substrings"}


def test_a_disk_that_fills_up_keeps_the_earlier_output(tmp_path):
    output = tmp_path / "out.txt"
    output.write_text("earlier")
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (5000, 5000))
    process = start("global", DATA / "globins.fa", "-o", output, preexec_fn=limit)
    assert b"cannot write" in process.communicate()[1]
    assert (process.returncode, list(tmp_path.iterdir())) == (1, [output])
    assert output.read_text() == "earlier"


def test_standard_input_is_left_alone():
    with open(DATA / "globins.fa") as unnamed:
        start("lcs", DATA / "hbb_human.fa", DATA / "hba_macfa.fa", stdin=unnamed).communicate()
        assert os.lseek(unnamed.fileno(), 0, os.SEEK_CUR) == 0


def test_a_cap_on_memory_is_the_default_limit(endless_job):
    limit = partial(resource.setrlimit, resource.RLIMIT_AS, (9 * 10**8,) * 2)
    process = start("global", endless_job, "--gap-log", "4,1", preexec_fn=limit)
    assert b"of memory, and the limit is 720 MB" in process.communicate()[1]
