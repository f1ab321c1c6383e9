"""--max-memory stops the reading of a record that is too large, long before its end."""

import gzip
import re
import struct

import pytest
from command_line import DATA, aligncli, table
from sample_files import GENBANK, snapgene

ROW = b"ACGT" * 250 + b"\n"
# How each file begins, and what then comes over and over.
ENDLESS = {
    "fasta": (b">a\n", ROW),
    "header": (b">a", b"x"),
    "bare": (b"", ROW * 50 + b"\n" * 10_000),
    "fastq": (b"@a\n", ROW),
    "genbank": (b"LOCUS       a 5 bp\nORIGIN\n", ROW),
    "embl": (b"ID   a; SV 1; linear; DNA; STD; UNC; 5 BP.\n", ROW),
    "pir": (b">P1;a\nits name\n", ROW),
    "stockholm": (b"# STOCKHOLM 1.0\n", b"a " + ROW),
    "clustal": (b"CLUSTAL\n\n", b"a " + ROW),
    "phylip": (b"2 4\n", b"a " + ROW),
    "msf": (b"PileUp\n MSF: 4 Type: N\n Name: a Len: 4\n//\n", b"a " + ROW),
    "nexus": (b"#NEXUS\n", b"a " + ROW),
    "ab1": (struct.pack(">4sH4sI2H4I", b"ABIF", 101, b"tdir", 1, 1023, 28, 1, 28, 2**31, 0), ROW),
    "snapgene": (snapgene("")[:20] + struct.pack(">I", 2**31), ROW),
}


def archive(tmp_path, start, repeated, megabytes=50):
    megabyte = gzip.compress(repeated * (10**6 // len(repeated)), 1)
    (path := tmp_path / "in.gz").write_bytes(gzip.compress(start) + megabyte * megabytes)
    return path


def refused_at(*arguments):
    status, out, message = aligncli(*arguments)
    assert (status, out) == (1, "")
    found = re.search(r"in\S*, byte ([\d,]+): .* too large to read .* --max-memory", message)
    assert found, message
    return int(found[1].replace(",", ""))


@pytest.mark.parametrize("name", ENDLESS)
def test_every_format(name, tmp_path):
    assert refused_at("global --max-memory 93M", archive(tmp_path, *ENDLESS[name])) < 11.2e6


@pytest.mark.parametrize("command", ["msa", "score", "index -o out", "search -k 0 -L ACGT"])
def test_every_kind_of_job(command, tmp_path):
    (path := tmp_path / "in.fa").write_bytes(b">a\n" + ROW * 15_000)
    assert (
        12e6
        < refused_at(command.replace("out", str(tmp_path / "out")), path, "--max-memory 99M")
        < 14e6
    )


def test_short_lines_count_for_more_than_their_letters(tmp_path):
    assert refused_at("score --max-memory 93M", archive(tmp_path, b"CLUSTAL\n", b"a A\n")) < 2e6


def test_an_alignment_of_endless_rows(tmp_path):
    assert refused_at("score --max-memory 93M", archive(tmp_path, b"", b">a\n" + ROW)) < 17e6


@pytest.mark.parametrize(
    ("start", "repeated", "end"),
    [
        (b"", b">x\n" + ROW, b">pDemo\nACGT\n"),
        (
            b"",
            GENBANK.replace("pDemo", "x").replace("not a", "long " * 9999).encode(),
            GENBANK.encode(),
        ),
        (b"##gff-version 3\n", b"c\t.\tgene\t" + ROW, b"##FASTA\n>pDemo\nACGT\n"),
    ],
    ids=["records", "annotation", "features"],
)
def test_what_is_not_held_does_not_count(start, repeated, end, tmp_path):
    path = archive(tmp_path, start, repeated, megabytes=15)
    path.write_bytes(path.read_bytes() + gzip.compress(end))
    options = "--max-memory 93M --target-region pDemo"
    assert table("lcs", DATA / "primers.fa", path, options, columns="target")[0] == ["pDemo"]


@pytest.mark.parametrize(
    ("option", "start", "repeated"),
    [
        ("-r", b"", b">a\n" + ROW),
        ("-r", b">a\n", ROW),
        ("-r ref.fa --annotation", b"", b"ref\t.\tgene\t1\t9\t.\t+\t.\tName=g\n"),
    ],
)
def test_an_endless_reference_or_annotation(option, start, repeated, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ref.fa").write_bytes(b">ref\n" + ROW)
    path = archive(tmp_path, start, repeated, 500)
    status, out, message = aligncli("compare ref.fa --max-memory 120M", option, path)
    assert (status, out) == (1, "")
    assert "--max-memory" in message
