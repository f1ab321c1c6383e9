import bz2
import gzip
import lzma

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from command_line import aligncli, write_fasta

CLEAN = b">a\nACGT\n>b\nGGT\n"


def written_by_biopython(name):
    records = (
        SeqRecord(Seq(letters), key, key, annotations={"molecule_type": "DNA"})
        for key, letters in [("a", "ACGT"), ("b", "GGT")]
    )
    return "".join(record.format(name) for record in records).encode()


@pytest.fixture
def read(tmp_path):
    """Reads content through a command, which shows each record's name and letters."""

    def run(content, name="in.fa"):
        (tmp_path / name).write_bytes(content)
        target = write_fasta(tmp_path / "target.fa", ["A"])
        options = "--insert 0 --replace 9 --no-header --columns query,qaln"
        outcome = aligncli("editdist", tmp_path / name, target, options)
        return outcome._replace(out=outcome.out.replace("-", ""))

    return run


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        b"\xef\xbb\xbf" + CLEAN,
        *(CLEAN.decode().encode(encoding) for encoding in ["utf-16", "utf-16-le", "utf-16-be"]),
        CLEAN.replace(b"\n", b"\r\n"),
        b">a\rAC\rGT\r>b\rGGT",
        b"My genes\n\n; note\n>a\nAC\n\n# more\nGT\n>b\nGGT\n\n",
        b"  > a first\nACGT\n\t>b\nGGT\n",
        b">a\nA C\tG\xc2\xa0T \n>b\nGG\xa0T\n",
        b">a\n   1 AC GT\n>b\nGGT 3\n",
        gzip.compress(CLEAN[:8], mtime=0) + gzip.compress(CLEAN[8:], mtime=0),
        bz2.compress(CLEAN),
        lzma.compress(CLEAN),
        b"(\xb5/\xfd\x20\x0f\x79\0\0" + CLEAN,  # a zstd frame with one raw block
        *(written_by_biopython(name) for name in ("genbank", "embl")),
        b"@a\nACGT\n+\n@III\n@b one\nGGT\n+\nIII\n",
    ],
)
def test_reads_like_a_clean_file(content, read):
    assert read(content) == (0, "a\tACGT\nb\tGGT\n", "")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_headers_beyond_ascii(encoding, read):
    assert read(">café€\nACGT\n".encode(encoding)).out == "café€\tACGT\n"


@pytest.mark.parametrize(
    ("content", "rows", "remark"),
    [
        (b">a\nAC--G.T\n>b\nG-G\n", "a\tACGT\nb\tGG\n", "gaps are dropped"),
        (b">e\n>t\nGAT\n", "e\t\nt\tGAT\n", "record e is empty"),
        (b">a\nAC\n>a\nGT\n", "a\tAC\na\tGT\n", "repeated"),
        (b"ACGT\nGG\n", "in\tACGTGG\n", "no header"),
    ],
)
def test_read_with_one_note(content, rows, remark, read):
    outcome = read(content)
    assert outcome.out == rows
    assert remark in outcome.err
    assert outcome.err.count("\n") == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b">a\nACGT>b\nGG\n", "record a: a '>'"),
        (b"ACGTACGTACGTACGTACGT\n>a\nGG\n", "line 1: sequence letters"),
        (b">a\nAC?GT\n", "record a, letter 3: '?'"),
        (gzip.compress(CLEAN, mtime=0)[:-6], "cut off"),
        (b"", "no records"),
        (b"\x7fELF\0\1\2", "binary"),
        (b"{\\rtf1 >a\nACGT}", "RTF"),
        (b"Dear colleague, see below\n", "line 1"),
        (b"@a\nACGT\n+\nII\n", "record 1"),
    ],
)
def test_refused(content, cause, read):
    outcome = read(content)
    assert (outcome.status, outcome.out) == (1, "")
    assert "in.fa" in outcome.err
    assert cause in outcome.err
    assert outcome.err.count("\n") == 1


@pytest.mark.parametrize("name", ["clustal", "stockholm", "phylip", "fasta"])
def test_alignment_files_take_blank_lines_tabs_and_either_case(name, tmp_path):
    path = tmp_path / "in"
    text = aligncli("msa -l GATTACAGATTACA GATACAGATTA GTTACAGATACA --width 5 -f", name).out
    scores = []
    for variant in text, text.replace("\n", "\n\n"), text.lower(), text.replace("   ", "\t"):
        path.write_text(variant)
        scores += aligncli("score -f tsv --no-header", path).rows
    assert scores == [scores[0]] * 4
