import gzip
import os

import pytest
from command_line import aligncli, write_fasta

JOB = "editdist -l ACGT AGT"


@pytest.mark.parametrize(
    ("name", "start"), [("a.tsv", "query\t"), ("a.ALN", "CLUSTAL"), ("a.fa", ">"), ("a", "Query:")]
)
def test_the_extension_picks_the_format(name, start, tmp_path):
    assert aligncli(JOB, "-o", tmp_path / name) == (0, "", "")
    assert (tmp_path / name).read_text().startswith(start)
    assert len(list(tmp_path.iterdir())) == 1


def test_compressed_output(tmp_path):
    aligncli(JOB, "-o", tmp_path / "a.tsv.gz")
    text = gzip.decompress((tmp_path / "a.tsv.gz").read_bytes()).decode()
    assert text == aligncli(JOB, "-f tsv").out


def test_a_failed_run_leaves_no_file(tmp_path):
    assert aligncli(JOB, "--hamming -o", tmp_path / "a.tsv").status == 1
    assert list(tmp_path.iterdir()) == []


def test_a_missing_folder_is_named(tmp_path):
    outcome = aligncli(JOB, "-o", tmp_path / "missing" / "a.tsv")
    assert outcome.status == 1
    assert "missing/a.tsv: No such file" in outcome.err


def test_an_input_is_not_overwritten(tmp_path):
    path = write_fasta(tmp_path / "a.fa", ["AC", "AG"])
    before = path.read_text()
    assert aligncli("global", path, "-o", path).status == 2
    assert path.read_text() == before


def test_a_symlink_is_followed(tmp_path):
    (tmp_path / "link.tsv").symlink_to("real")
    aligncli(JOB, "-o", tmp_path / "link.tsv")
    assert (tmp_path / "link.tsv").is_symlink()
    assert (tmp_path / "real").read_text() == aligncli(JOB, "-f tsv").out


def test_a_fifo_and_standard_output(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    aligncli(JOB, "-o", tmp_path / "pipe")
    assert os.read(reader, 5000).decode() == aligncli(JOB, "-o /dev/stdout").out != ""
    os.close(reader)


def test_a_matrix_is_an_input_too(tmp_path):
    (tmp_path / "matrix").write_text("A\nA 1\n")
    assert (
        aligncli("global -l A A --matrix", tmp_path / "matrix", "-o", tmp_path / "matrix").status
        == 2
    )
