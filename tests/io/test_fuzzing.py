"""Damaged files get an answer or one clear message. An exception that escapes fails the test."""

import gzip
import os
import zlib
from random import Random

import pytest
from command_line import aligncli, table, write_fasta
from oracle import random_sequence

from aligncli.search.index.layout import PAGE_BYTES

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "120"))
PIECES = [
    *(bytes([byte]) for byte in b"\n\r\t >@+#;-.,():'/*09AN\0\xff\xa0\x85"),
    b"//\n",
    b"1e999",
]
PIECES += [b"nan", b"9" * 30, b"\xef\xbb\xbf", "\N{LINE SEPARATOR}".encode(), "ß²".encode()]
GENBANK = "LOCUS       a     4 bp    DNA     linear   UNK 01-JAN-1980\nORIGIN\n        1 acgt\n//\n"
EMBL = "ID   a; SV 1; linear; DNA; STD; UNC; 4 BP.\nSQ   Sequence 4 BP;\n     acgt      4\n//\n"
SAMPLES = [
    *(("global {0} {0} -f sam", text) for text in [">a one\nACGT\nAC\n>b\nGGT\n", GENBANK, EMBL]),
    ("msa {}", "@a\nACGT\n+\nIIII\n@b\nGGT\n+\nIII\n"),
    ("lcs --alphabet text {}", ">a\nsome text\n>b\nmore\n"),
    ("score {}", "CLUSTAL W (1.8) multiple sequence alignment\n\na  AC-T\nb  ACGT\n   ** *\n"),
    ("score {}", "# STOCKHOLM 1.0\n#=GS a DE one\na AC.T\nb ACGT\n//\n"),
    ("score {}", " 2 4\na AC-T\nb ACGT\n"),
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
