"""The index command, and what search makes of files that are damaged or old."""

import io
import os
import pickle
import struct
import zlib
from pathlib import Path
from random import Random

import pytest
from command_line import DATA, aligncli, write_fasta

from aligncli import Occurrences
from aligncli.core.alphabets import DNA, PROTEIN
from aligncli.core.errors import DataError
from aligncli.core.records import Record
from aligncli.engines.index import file
from aligncli.engines.index.building import write_index
from aligncli.engines.index.file import IndexFile, is_index
from aligncli.engines.index.layout import PAGE_BYTES
from aligncli.engines.similarity.statistics import SetSize
from aligncli.engines.similarity.targets import blocks_of

FORMATS = [Path(__file__).parent / f"format{number}.idx" for number in (1, 2, 3)]
RECORDS_OF_FORMATS = [
    Record("first", "ACGTTGCAgattacaggcNNNNRYCCATGGAUUACAGGCTA", "two  words"),
    Record("empty", ""),
    Record("żółw", "TTGCCTGTAATCTT"),
]
KINDS = ["", "--similarity-only"]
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


def built(records, alphabet, **settings):
    stream = io.BytesIO()
    write_index(records, alphabet, stream, **settings)
    return stream.getvalue()


def with_checksums(body):
    pages = (body[at : at + PAGE_BYTES] for at in range(0, len(body), PAGE_BYTES))
    return body + b"".join(struct.pack("<I", zlib.crc32(page)) for page in pages)


@pytest.mark.parametrize("path", FORMATS, ids=lambda path: path.stem)
def test_every_format_still_opens(path, kernel_set, tmp_path):
    assert path.read_bytes()[8] == int(path.stem[-1])
    assert next(IndexFile(str(path)).chunks()) == RECORDS_OF_FORMATS
    same = write_fasta(
        tmp_path / "same.fa", {each.title: each.letters for each in RECORDS_OF_FORMATS}
    )
    for method in ("sw", "blast"):
        command = f"search -L CCATGGATTACAGGCTA --method {method} -f paf"
        assert "first\t41\t24" in aligncli(command, path).out
        assert aligncli(command, path).out == aligncli(command, same).out
    arguments = "search -k 0 -L GATTACAGGC", path, "--no-header --columns target,strand,tstart"
    assert aligncli(*arguments).rows == [
        ["first", "+", "9"],
        ["first", "+", "30"],
        ["żółw", "-", "3"],
    ]


@pytest.mark.parametrize("alphabet", [DNA, PROTEIN], ids=lambda alphabet: alphabet.name)
@pytest.mark.parametrize("is_plain", [False, True])
def test_letters_come_back_as_given_and_as_codes(alphabet, is_plain, kernel_set):
    random = Random(3)
    characters = alphabet.letters if is_plain else "".join(alphabet.groups)
    sizes = [*range(10), 0, 31, 64, 5000, 9001]
    records = [Record(f"r{size}", "".join(random.choices(characters, k=size))) for size in sizes]
    index = IndexFile("in memory", built(records, alphabet, has_fm_index=False))
    assert next(index.chunks()) == records
    for number, record in enumerate(records):
        size = len(record.letters)
        assert index.codes(number, len(records)).codes(0, 0, size) == alphabet.encode(
            record.letters
        )
        for _ in range(20):
            start, end = sorted(random.choices(range(size + 1), k=2))
            assert index.letters(number, start, end) == record.letters[start:end]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", ["", "--method sw", "--translate"])
def test_similar_sequences_are_those_of_the_file(kind, options, tmp_path):
    targets = [TEXT[:700].lower(), "", TEXT[300:601] + TEXT[601:900].replace("T", "U")]
    fasta, index = write_fasta(tmp_path / "in.fa", targets), tmp_path / "in.idx"
    assert aligncli(f"index {kind}", fasta, "-o", index).status == 0
    command = f"search -L {TEXT[500:680]} -f plain {options}"
    assert aligncli(command, fasta).out.count("\n") > 10
    assert aligncli(command, index).out == aligncli(command, fasta).out


def test_blocks_travel_by_the_path_of_their_index(index, tmp_path):
    blocks = list(blocks_of(IndexFile(str(index)), DNA, SetSize(1, 1), 0))
    assert blocks[1].codes.codes(0, 0, 5000) == DNA.encode(TEXT[7000:])
    sent, original = pickle.dumps(blocks[1]), index.read_bytes()
    assert len(sent) < 1000
    aligncli("index", write_fasta(tmp_path / "other.fa", [TEXT[::-1]]), "-o", index)
    with pytest.raises(DataError, match="a worker has another index"):
        pickle.loads(sent)
    (tmp_path / "original").write_bytes(original)
    (tmp_path / "original").replace(index)
    assert pickle.loads(sent).codes.codes(0, 0, 5000) == DNA.encode(TEXT[7000:])


def test_many_patterns_without_an_fm_index(tmp_path):
    genome = "".join(Random(4).choices("ACGT", k=120_000))
    fasta, index = write_fasta(tmp_path / "in.fa", [genome]), tmp_path / "in.idx"
    reads = write_fasta(tmp_path / "reads.fa", [genome[at:][:30] for at in range(0, 60_000, 100)])
    aligncli("index --similarity-only", fasta, "-o", index)
    assert index.stat().st_size < 1.2 * len(genome)
    scanned, indexed = (aligncli("search -k 1", reads, each, "-f sam") for each in (fasta, index))
    assert scanned.out.count("\n") > 600
    assert indexed == scanned


@pytest.mark.parametrize("path", FORMATS, ids=lambda path: path.stem)
def test_damage_that_the_checksums_hide(path, tmp_path):
    contents, random, statuses = path.read_bytes(), Random(5), set()
    body = contents[: len(contents) // (PAGE_BYTES + 4) * PAGE_BYTES]
    used = [at for at, byte in enumerate(body) if byte and at >= PAGE_BYTES]
    for _ in range(100):
        changed = bytearray(body)
        for at in random.sample(used, 2):
            changed[at + random.randrange(8)] = random.choice([0, 255, random.randrange(256)])
        (tmp_path / "changed.idx").write_bytes(with_checksums(changed))
        for options in ("-k 1 -f paf", "--method sw -f plain", "--method blast", "--translate"):
            outcome = aligncli(f"search {options} -L CCATGGATTACAGGCTA", tmp_path / "changed.idx")
            assert outcome.status == 0 or "changed.idx: this index is damaged" in outcome.err
            statuses.add(outcome.status)
    assert statuses == {0, 1}


def test_a_similarity_search_checks_every_letter_that_it_reads(index, monkeypatch):
    monkeypatch.setattr(file, "_CHECKED_AT_ONCE", PAGE_BYTES)
    contents = index.read_bytes()
    first = contents.index(DNA.encode(TEXT))
    for offset in (first, first + 5000, first + len(TEXT) - 1):
        index.write_bytes(flipped(contents, offset))
        assert "fails its checksum" in aligncli("search -L", TEXT[8000:8040], index).err


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("output", ["plain", "tsv", "sam", "paf", "bed"])
def test_output_is_that_of_the_scan(output, kind, tmp_path):
    genes, index = DATA / "16s.fa", tmp_path / "16s.idx"
    assert aligncli(f"index {kind}", genes, "-o", index).status == 0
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
    index.write_bytes(contents[:8] + struct.pack("<I", 4) + contents[12:])
    assert "has format 4" in find(index).err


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
    bad = write_fasta(tmp_path / "bad.fa", ["ACGT", "AC%T"])
    assert aligncli("index --alphabet dna", bad, "-o", index).status == 1
    assert index.read_bytes() == contents
    assert not list(tmp_path.glob(".*"))


def test_refusals(index, tmp_path):
    reference = tmp_path / "reference.fa"
    many = write_fasta(tmp_path / "many.fa", ["".join(map(chr, range(0x4E00, 0x4F00)))])
    for arguments, status, words in [
        ([reference], 2, "which -o must name"),
        ([reference, "-o", reference], 2, "is an input"),
        ([reference, "-o", tmp_path / "index.gz"], 2, "cannot be compressed"),
        ([index, "--check", "--similarity-only"], 2, "--check does not go with --similarity-only"),
        ([index, "-o", tmp_path / "again"], 2, "an index already"),
        ([many, "--alphabet", "text", "-o", tmp_path / "text"], 1, "254 different"),
    ]:
        outcome = aligncli("index", arguments)
        assert outcome.status == status
        assert words in outcome.err


@pytest.mark.parametrize("is_in_place", [True, False])
def test_an_index_may_be_replaced_during_a_search_but_not_rewritten(is_in_place, tmp_path):
    old, new = tmp_path / "old.idx", tmp_path / "new.idx"
    for path, letters in (old, "TTGATTACATT"), (new, "GATTACATTTT"):
        assert aligncli("index", write_fasta(tmp_path / "a.fa", [letters]), "-o", path).status == 0
    os.utime(old, (0, 0))
    hits = Occurrences().run("GATTACA", old)
    if is_in_place:
        old.write_bytes(new.read_bytes())
        with pytest.raises(DataError, match="was changed while it was in use"):
            list(hits)
    else:
        new.replace(old)
        assert [hit.target_span for hit in hits] == [(2, 9)]
