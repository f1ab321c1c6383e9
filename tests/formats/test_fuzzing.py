"""Damaged files get an answer or one clear message. An exception that escapes fails the test."""

import gzip
import os
import zlib
from random import Random

import pytest
from command_line import aligncli, table, write_fasta
from oracle import random_sequence
from sample_files import (
    A3M,
    ALIGNMENTS,
    COMPRESSORS,
    EMBL,
    FASTQ,
    GENBANK,
    PIR,
    UNIPROT,
    read_records,
    snapgene,
    trace,
)

from aligncli import DataError
from aligncli.engines.index.layout import PAGE_BYTES
from aligncli.formats.readers.streams import read_bytes

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "120"))
PIECES = [
    *(bytes([byte]) for byte in b"\n\r\t >@+#;-.,():'/*09AN\0\xff\xa0\x85"),
    b"//\n",
    b"1e999",
]
PIECES += [b"nan", b"9" * 30, b"\xef\xbb\xbf", "\N{LINE SEPARATOR}".encode(), "ß²".encode()]
SAMPLES = [
    ("global {0} {0} -f sam", ">a one\nACGT\nAC\n>b\nGGT\n"),
    *(("global {0} {0} -f sam", text) for text in [GENBANK, EMBL, UNIPROT, PIR, FASTQ]),
    ("lcs --alphabet text {}", ">a\nsome text\n>b\nmore\n"),
    *(("score {}", text) for text in [*ALIGNMENTS.values(), A3M]),
    (
        "score {}",
        "#NEXUS\nbegin data; dimensions ntax=2 nchar=3;\nformat datatype=mixed(dna:1-2,dna:3) "
        "missing=X;\nmatrix\na {AG}XM\nb A(C,T)-\n;\nend;\n",
    ),
    ("local -l ab ba --matrix {}", "# note\n a b -\na 1 -1 -2\nb -1 2.5 -1\n- -1 -1 0\n"),
    ("editdist -l ab ba --costs {}", " a b\na 0 1\nb 2 0\n"),
    ("global -l ACGT AT --gap-table {}", "1 3\n2 4.5\n3 5\n"),
    ("msa -l ACGT ACT AGT --tree-in {}", "((seq1:0.1,'seq2':2)0.9:1,seq3:3);\n"),
    ("textbook tourist {}", "1 1\n1 2\n-\n3\n4\n-\n5\n"),
]


def damaged(random, content):
    content = bytearray(content)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(content) + 1)
        copied = content[random.randrange(len(content) + 1) :][:20]
        content[at : at + random.choice([0, 0, 1, 5, 99])] = random.choice([b"", copied, *PIECES])
    return bytes(content)


@pytest.mark.parametrize(("command", "text"), SAMPLES, ids=range(len(SAMPLES)))
def test_damaged_text(command, text, tmp_path):
    random, path = Random(text), tmp_path / "sample.in"
    path.write_text(text)
    assert aligncli(command.format(path)).status == 0
    for _ in range(ROUNDS):
        packed = random.choice([str.encode] * 4 + [lambda text: text.encode("utf-16")])(text)
        path.write_bytes(
            damaged(random, gzip.compress(packed) if random.random() < 0.1 else packed)
        )
        status, _, message = aligncli(command.format(path))
        assert status == 0 or message.count("Error: ") == 1, path.read_bytes()


def records_or_none(path, content):
    """None if the content is refused, which must be with one line that names the file."""
    path.write_bytes(content)
    try:
        return read_records(path)
    except DataError as error:
        message = str(error)
    assert str(path) in message
    assert "\n" not in message
    return None


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["genbank", "embl", "uniprot", "pir", "fastq", *ALIGNMENTS])
def test_a_cut_never_shortens_a_record(name, tmp_path):
    texts = {"genbank": GENBANK, "embl": EMBL, "uniprot": UNIPROT, "pir": PIR, "fastq": FASTQ}
    content, path = (texts | ALIGNMENTS)[name].encode(), tmp_path / "cut"
    whole = records_or_none(path, content)
    assert whole
    # CLUSTAL states no size, so a cut shows only once the first row is whole.
    start = content.index(b"beta") if name == "clustal" else content.index(b"\n")
    for end in range(start, len(content)):
        records = records_or_none(path, content[:end]) or []
        assert records == whole[: len(records)], content[:end]
        if name in ALIGNMENTS and name != "clustal":
            assert len(records) in (0, len(whole))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("content", "whole_at"),
    [(trace("ACGTNACGT", range(9), "well"), None), (snapgene("ACGT"), 29)],
    ids=["ab1", "snapgene"],
)
def test_damaged_binary_files(content, whole_at, tmp_path):
    path = tmp_path / "in"
    for end in range(5, len(content)):
        assert (records_or_none(path, content[:end]) is not None) == (end == whole_at)
    for at in range(len(content)):
        for byte in (0, 0x7F, 0xFF):
            changed = content[:at] + bytes([byte]) + content[at + 1 :]
            for record in records_or_none(path, changed) or []:
                assert len(record.qualities) in (0, len(record.letters))


@pytest.mark.parametrize("name", COMPRESSORS)
def test_a_damaged_archive_is_whole_or_refused(name, tmp_path):
    random, path = Random(name), tmp_path / "in"
    # No frame is 2**n bytes long, or one bit could make a valid pzstd file that skips it.
    parts = [f">{key}\n{random_sequence(random, 70)}\n".encode() for key in "ab"]
    first, second = map(COMPRESSORS[name], parts)
    archive = first + second
    whole = records_or_none(path, archive)
    assert [record.name for record in whole] == ["a", "b"]
    for at in range(6, len(archive)):
        assert records_or_none(path, archive[:at]) == (whole[:1] if at == len(first) else None), at
        flipped = bytearray(archive)
        flipped[at] ^= 1 << random.randrange(8)
        assert records_or_none(path, flipped) in (None, whole), at


@pytest.mark.parametrize("name", ["bzip2", "xz"])
def test_long_joined_archives(name, tmp_path):
    parts = [Random(4).randbytes(150_000), b"", b"A" * 300_000, b"C"]
    (path := tmp_path / "in").write_bytes(b"".join(map(COMPRESSORS[name], parts)))
    assert b"".join(read_bytes(str(path))) == b"".join(parts)


def test_shuffled_lines_of_all_formats(tmp_path):
    random, path = Random(5), tmp_path / "mixed"
    lines = [line for _, text in SAMPLES for line in text.splitlines(keepends=True)]
    for _ in range(3 * ROUNDS):
        path.write_text("".join(random.choices(lines, k=random.randint(1, 8))))
        status, _, message = aligncli("score", path)
        assert status == 0 or message.count("Error: ") == 1, path.read_text()


def test_untidy_fasta_reads_like_the_tidy_one(tmp_path):
    random, path = Random(1), tmp_path / "untidy.fa"
    for _ in range(ROUNDS):
        records = {name: random_sequence(random, random.randint(1, 30), "ACGTu") for name in "abé"}
        lines = random.choice([[], ["My genes"], ["; note", ""]])
        for name, letters in records.items():
            lines.append(f"{random.choice(['>', ' >', '> '])}{name}{random.choice(['', ' one'])}")
            for start in range(0, len(letters), width := random.randint(1, 12)):
                spaced = random.choice(["", " ", "\t", "\xa0"]).join(letters[start : start + width])
                lines += [random.choice(["", f" {start} "]) + spaced]
                lines += random.choice([[], [], [""], ["# remark"]])
        text = random.choice(["\n", "\r\n", "\r"]).join(lines)
        path.write_bytes(text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
        rows = table("lcs --zip", path, path, columns="query,lcs")
        assert dict(rows) == records, path.read_bytes()


def test_an_index_whose_checksums_hide_the_damage(tmp_path, kernel_set):
    random, path = Random(2), tmp_path / "genome.idx"
    genome = [random_sequence(random, 700) for _ in range(3)]
    aligncli("index", write_fasta(tmp_path / "genome.fa", genome), "-o", path)
    intact = path.read_bytes()
    body = intact[: len(intact) // (PAGE_BYTES + 4) * PAGE_BYTES]
    used = [at for at, byte in enumerate(body) if byte]
    for _ in range(ROUNDS):
        changed = bytearray(body)
        for at in random.sample(used, 8):
            changed[at + random.randrange(4)] = random.choice([0, 255, random.randrange(256)])
        pages = (changed[at : at + PAGE_BYTES] for at in range(0, len(body), PAGE_BYTES))
        path.write_bytes(
            changed + b"".join(zlib.crc32(page).to_bytes(4, "little") for page in pages)
        )
        status, _, message = aligncli("search -k 1 -L", genome[1][100:140], path)
        assert status == 0 or "genome.idx" in message
