"""The index command, and what search makes of files that are damaged or old."""

import struct
import zlib
from pathlib import Path
from random import Random

import pytest
from command_line import DATA, aligncli, write_fasta

from aligncli.core.errors import DataError
from aligncli.core.records import Record
from aligncli.engines.index import file
from aligncli.engines.index.file import IndexFile, is_index
from aligncli.engines.index.layout import PAGE_BYTES

FORMAT_1 = Path(__file__).parent / "format1.idx"
TEXT = "".join(Random(1).choices("ACGT", k=12_000))


@pytest.fixture
def index(tmp_path):
    reference = write_fasta(tmp_path / "reference.fa", [TEXT[:7000], TEXT[7000:]])
    assert aligncli("index", reference, "-o", tmp_path / "reference.idx").status == 0
    return tmp_path / "reference.idx"


def find(database, pattern=TEXT[8000:8040]):
    return aligncli("search -k 1 -L", pattern, database, "-f sam")


def flipped(contents, offset):
    return contents[:offset] + bytes([contents[offset] ^ 4]) + contents[offset + 1 :]


def test_format_1_still_opens(kernel_set):
    assert next(IndexFile(str(FORMAT_1)).chunks()) == [
        Record("first", "ACGTTGCAgattacaggcNNNNRYCCATGGAUUACAGGCTA", "two  words"),
        Record("empty", ""),
        Record("żółw", "TTGCCTGTAATCTT"),
    ]
    arguments = "search -k 0 -L GATTACAGGC", FORMAT_1, "--no-header --columns target,strand,tstart"
    assert aligncli(*arguments).rows == [
        ["first", "+", "9"],
        ["first", "+", "30"],
        ["żółw", "-", "3"],
    ]


@pytest.mark.parametrize("output", ["plain", "tsv", "sam", "paf", "bed"])
def test_output_is_that_of_the_scan(output, tmp_path):
    genes, index = DATA / "16s.fa", tmp_path / "16s.idx"
    assert aligncli("index", genes, "-o", index).status == 0
    scanned, indexed = (
        aligncli("search -k 2", DATA / "primers.fa", database, "-f", output)
        for database in (genes, index)
    )
    assert scanned.out.count("\n") > 10
    assert indexed == scanned


def test_dna_takes_under_three_bytes_a_base(tmp_path):
    reference = write_fasta(tmp_path / "reference.fa", [TEXT * 10])
    aligncli("index", reference, "-o", tmp_path / "index")
    assert (tmp_path / "index").stat().st_size < 3 * 10 * len(TEXT)


def test_damage_anywhere_in_a_small_file_is_reported(index):
    contents = index.read_bytes()
    for offset in [*range(0, 60, 3), *range(60, len(contents), 997), len(contents) - 1]:
        index.write_bytes(flipped(contents, offset))
        outcome = find(index)
        assert (outcome.status, outcome.out) == (1, ""), offset
        assert str(index) in outcome.err


def test_damage_in_a_large_file_is_reported_or_does_not_matter(index, monkeypatch):
    monkeypatch.setattr(file, "_CHECKED_AT_ONCE", PAGE_BYTES)
    contents, intact = index.read_bytes(), find(index)
    statuses = set()
    for offset in range(PAGE_BYTES, len(contents), 1999):
        index.write_bytes(flipped(contents, offset))
        outcome = find(index)
        assert outcome == intact or (outcome.status == 1 and "is damaged" in outcome.err)
        statuses.add(outcome.status)
        assert "is damaged" in aligncli("index --check", index).err
    assert statuses == {0, 1}


@pytest.mark.parametrize("size", [3, 8, 100, PAGE_BYTES, 20_000, -1])
def test_a_cut_off_file(index, size):
    index.write_bytes(index.read_bytes()[:size])
    outcome = find(index)
    assert outcome.status == 1
    assert "it is cut off" in outcome.err


def test_a_newer_format(index):
    contents = index.read_bytes()
    index.write_bytes(contents[:8] + struct.pack("<I", 2) + contents[12:])
    assert "has format 2" in find(index).err


def test_the_checksums_are_those_of_zlib(index):
    contents = index.read_bytes()
    pages = len(contents) // (PAGE_BYTES + 4)
    expected = [zlib.crc32(contents[page * PAGE_BYTES :][:PAGE_BYTES]) for page in range(pages)]
    assert list(struct.unpack(f"<{pages}I", contents[-4 * pages :])) == expected
    assert "intact" in aligncli("index --check", index).err


def test_other_files_are_not_indexes(tmp_path):
    (tmp_path / "empty").touch()
    for path in (DATA / "16s.fa", tmp_path / "empty", tmp_path / "missing", tmp_path):
        assert not is_index(str(path))
        with pytest.raises(DataError, match=path.name):
            IndexFile(str(path))


def test_a_failed_build_keeps_the_old_index(index, tmp_path):
    contents = index.read_bytes()
    bad = write_fasta(tmp_path / "bad.fa", ["ACGT", "AC!T"])
    assert aligncli("index --alphabet dna", bad, "-o", index).status == 1
    assert index.read_bytes() == contents
    assert not list(tmp_path.glob(".*"))


def test_refusals(index, tmp_path):
    reference = tmp_path / "reference.fa"
    many = write_fasta(tmp_path / "many.fa", ["".join(map(chr, range(0x4E00, 0x4F00)))])
    for arguments, status, words in [
        ([reference], 2, "-o FILE"),
        ([reference, "-o", reference], 2, "is an input"),
        ([reference, "-o", tmp_path / "index.gz"], 2, "cannot be compressed"),
        ([index, "-o", tmp_path / "again"], 2, "an index already"),
        ([many, "--alphabet", "text", "-o", tmp_path / "text"], 1, "254 different"),
    ]:
        outcome = aligncli("index", arguments)
        assert outcome.status == status
        assert words in outcome.err
