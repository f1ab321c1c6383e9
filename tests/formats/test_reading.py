import bz2
import gzip
import lzma
import re
from random import Random

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from command_line import DATA, aligncli, table, write_fasta
from sample_files import read_records

from aligncli import Note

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
        *(f"\ufeff{CLEAN.decode()}".encode(encoding) for encoding in ["utf-16-le", "utf-16-be"]),
        b"\xef\xbb\xbf" + CLEAN[:8] + b"\xef\xbb\xbf" + CLEAN[8:],
        CLEAN.replace(b"\n", b"\r\n"),
        b">a\rAC\rGT\r>b\rGGT",
        b"My genes\n\n; note\n>a\nAC\n\n# more\nGT\n>b\nGGT\n\n",
        b"  > a first\nACGT\n\t>b\nGGT\n",
        b">a\nA C\tG\xc2\xa0T \n>b\nGG\xa0T\n",
        b"! first\n>a\nAC\n! more\nGT\n>b\nGGT\n",
        b"!TODO\n>a\nAC\n!check\n!\n#-----\n# DNA of E. coli\nGT\n>b\nGGT\n",
        b">a\n5'-AC\nGT-3'\n>b\n5\x92 GGT 3\x92\n",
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
        (b">a\nAC\n#GGTT\nGT\n;TT\n", "a\tACGT\n", "line 3, '#GGTT', is skipped as a comment"),
        (b">a\nAC\n! ACGT ACGT\n", "a\tAC\n", "line 3, '! ACGT ACGT', is skipped"),
        (b">a\nAC\n;>b\nGT\n", "a\tACGT\n", "line 3, ';>b', is skipped"),
        (b"@a\n.C.T\n+\n!I!I\n@b\n..\n+\n!!\n", "a\tNCNT\nb\tNN\n", "'.' is read as N"),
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
        (b"MKWV\n>a\nAC\n", "line 1: sequence letters"),
        (b">a\n3'-ACGT-5'\n", "record a: it is written from its 3' end"),
        (b">a\nAC%GT\n", "record a, letter 3: '%'"),
        (CLEAN.decode().encode("utf-16-le"), "save it as UTF-8"),
        (CLEAN.decode().encode("utf-32"), "save it as UTF-8"),
        (CLEAN.decode().encode("utf-16")[:-1], "UTF-16 text is cut off"),
        (b"CLUSTAL W\n\n", "it has no rows"),
        (gzip.compress(CLEAN, mtime=0)[:-6], "cut off"),
        (b">a\nMKWVTF.ISLLH.\n", "record a: a '.' among its letters may be a gap or a stop"),
        (b"", "no records"),
        (b"\x7fELF\0\1\2", "binary"),
        (b"{\\rtf1 >a\nACGT}", "RTF"),
        (b"Dear colleague, see below\n", "line 1"),
        (b"@a\nACGT\n+\nII\n", "record 1"),
        (b"@a\nAC\n+\nII\n@b\nACG\n+\nI I\n", "record 2: its qualities"),
        (b"@a\nAC1T\n+\nIIII\n", "record a, letter 3: '1'"),
        (b">a\n40 40 38 12\n", "numbers in place of letters"),
        (b">a\nACGT\n\0\0\0\0", "binary or damaged"),
        (b">a\nACGT\n\0CGT\n", "binary or damaged"),
        (b"ACGT\n" * 40 + b">a\nGG\n", "line 1: sequence letters"),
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


@pytest.mark.parametrize(
    "words",
    [
        "Error 404 not found",
        "Error 404",
        "Sequence unavailable",
        "NOT FOUND",
        "access denied",
        "no sequence",
        "Met Lys Trp",
        "error code: 1020",
        "502 Bad Gateway",
        "rate limit",
        "try again",
        "bad data",
    ],
)
@pytest.mark.parametrize("records_above", [1, 9000])
def test_words_among_the_letters_are_refused_with_their_line(words, records_above, read):
    outcome = read(b">a\nMKWVTFISLL\n" * records_above + f"{words}\n>b\nMKWVTF\n".encode())
    assert outcome.status == 1
    assert f"in.fa, line {2 * records_above + 1}: {words!r}" in outcome.err


@pytest.mark.parametrize(
    "line",
    [
        "MKW VTFISLL FL",
        "m k w v e a i",
        "  61 Mkwvtfisll flfsuaysro gv",
        "121 sgug",
        "mkwvtfisllflfssaeaieaie aie",
        "Aug gcu ua 9",
        "gtn aar gay tg",
        "mkw eai eai fl",
    ],
)
def test_spaced_letters_are_not_taken_for_words(line, tmp_path):
    path = write_fasta(tmp_path / "in.fa", [line])
    [record] = read_records(path)
    assert record.letters == "".join(filter(str.isalpha, line))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("@HD\tVN:1.6\n@SQ\tSN:c\tLN:9\n", "SAM"),
        ("r\t0\tc\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n", "SAM"),
        ("##fileformat=VCFv4.2\n#CHROM\tPOS\n", "VCF"),
        ("##gff-version 3\nc\t.\tgene\t1\t9\t.\t+\t.\tID=g\n", "GFF"),
        ('c\thavana\texon\t1\t9\t.\t+\t.\tgene_id "g";\n', "GTF"),
        ("<!DOCTYPE html>\n<pre>\n>a\nACGT\n", "HTML"),
        ('{"error": "no such ID"}\n', "JSON"),
        ("BLASTP 2.12.0+\n\nQuery= q\n\n>hit\nLength\n", "BLAST"),
        ("# hmmsearch :: search profile(s)\n>> hit\nMKWL\n", "HMMER"),
        ("#mega\n!Title x;\n#a\nACGT\n", "MEGA"),
        ("##gff-version 3\n##FASTA\nACGT\n>c\nACGT\n", "above the first header"),
        ("HMMER3/f [3.3]\nNAME  globin\n", "HMMER"),
        ("name,sequence\nalpha,ACGT\n", "table"),
        ("alpha;ACGT\n", "table"),
        ("alpha\tACGTACGTACGTACGTACGTACGT\n", "table"),
        ("chr1\t100\t200\n", "table"),
        ("((a,b),c);\n", "line 1"),
        ("seq1\nMKWVTF\n", "neither a sequence"),
        ("HBA MKVLAAGIVGMKVLAAGIVG\n", "neither a sequence"),
    ],
)
def test_other_formats_are_refused_by_name(content, cause, read):
    outcome = read(content.encode())
    assert (outcome.status, outcome.out) == (1, "")
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("content", "letters", "remark"),
    [
        (">a\nMKWL.\n", ["MKWL*"], "read as a stop"),
        (">a\nAC?GT\n", ["ACNGT"], "'?' is read as N"),
        (">a\nMKW.L\n>b\nMK-EL\n", ["MKWL", "MKEL"], "gaps are dropped"),
        (">a\nAC.GT.\n>b\nACG\n", ["ACGT", "ACG"], "gaps are dropped"),
        (">a\nAC??????\n>b\nACGTACGT\n", ["ACNNNNNN", "ACGTACGT"], "'?' is read as N"),
        (">a\n!!GATGAAACCC\nGGG!TT\n!A\n", ["GATGAAACCCGGGTTA"], "'!' is read as a gap"),
        (">a\n!MKW\nL!E\n", ["XMKWLXE"], "'!' is read as X"),
        (" 2 4\na MK?L\nb MKWL\n", ["MKXL", "MKWL"], "'?' is read as X"),
        ("##gff-version 3\nc\t.\tgene\n##FASTA\n>c\nACGT\n", ["ACGT"], "##FASTA"),
        (">x/Hong Kong/A1\nAC\n>x/Hong Kong/B2\nGT\n", ["AC", "GT"], "--whole-header"),
    ],
)
def test_letters_that_need_a_note(content, letters, remark, tmp_path):
    (path := tmp_path / "in").write_text(content)
    with pytest.warns(Note) as notes:
        assert [record.letters for record in read_records(path)] == letters
    assert sum(remark in str(each.message) for each in notes) == 1


def test_the_frameshifts_of_macse_keep_their_columns(tmp_path):
    path = write_fasta(tmp_path / "in.fa", ["!!GATGAAA\nCC!", "ATGATGAAA\nCCC"])
    assert table("score", path, columns="length") == [["12"]]


@pytest.mark.parametrize(
    "typed",
    [
        "5'-GTA AAA CGA CGG-3'",
        "5' - gta aaa cga cgg - 3'",
        "5\u2032\u2013GTAAAACGACGG\u20133\u2032",
        "5\u2019GTA\xa0AAA CGA CGG",
        "GTA AAA CGA CGG 3'",
        "5'-KYM AAM SKW SSS-3'",
        "5'-GTI AAA CGI CGG-3'",
    ],
)
def test_a_primer_as_order_forms_have_it(typed, tmp_path):
    target = "TTGTAAAACGACGGCC"
    primer = write_fasta(tmp_path / "primer.fa", [typed])
    plasmid = write_fasta(tmp_path / "plasmid.fa", [target])
    for given in ["-l", typed, target], ["-L", typed, plasmid], [primer, plasmid]:
        outcome = aligncli("search -k 0 --no-header --columns tstart,tend,qlen", given)
        assert outcome == (0, "3\t14\t12\n", "")


def test_the_dye_on_a_probe_is_not_taken_for_bases(read):
    outcome = read(b">a\n5'-ACGTACGTACGTACGT-TAMRA-3'\n")
    assert (outcome.status, outcome.out) == (1, "")
    assert "record a, letter 1" in outcome.err


def test_the_marks_of_a_primer_declare_dna_unless_text_is_asked_for():
    pair = ["5'-RYK MSW-3'", "rykmsw"]
    assert table("global --strand both -l", pair, columns="qlen,strand") == [["6", "+"]]
    assert table("editdist --alphabet text -l", pair, columns="qlen") == [["13"]]
    for text in "GTA AAA", "5' tall", "5'10", "5-ACGT-3":
        assert table("editdist -l", [text, "ACGT"], columns="qlen") == [[str(len(text))]]


def test_a_final_stop_is_a_letter(tmp_path):
    path = write_fasta(tmp_path / "in.fa", ["MKWL*", "MKWL"])
    assert table("global", path, columns="qlen,cigar") == [["5", "4=1I"]]


def test_a_named_alphabet_decides_what_a_question_mark_is(tmp_path):
    path = write_fasta(tmp_path / "in.fa", ["GA?C", "GATC"])
    assert table("global --alphabet protein", path, columns="qaln") == [["GAXC"]]


@pytest.mark.parametrize("options", ["", "--method sw", "-k 1"])
def test_an_empty_query_file_finds_nothing(options, tmp_path):
    (empty := tmp_path / "empty.fa").touch()
    outcome = aligncli("search", empty, DATA / "16s.fa", options, "-f tsv --no-header")
    assert outcome == (0, "", f"Note: {empty}: there are no records in it\n")
    assert aligncli("search", DATA / "16s.fa", empty, options).status == 1


def test_records_stay_whole_across_blocks(tmp_path):
    random = Random(3)
    lengths = [random.choice([1, 70, 900, 70_000]) for _ in range(40)]
    sequences = [random.choice("ACGT") * length for length in lengths]
    path = tmp_path / "in.fa"
    path.write_text(
        "".join(
            f">s{number} about\n" + "\n".join(re.findall(".{1,60}", letters)) + "\n\n"
            for number, letters in enumerate(sequences)
        )
    )
    assert [record.letters for record in read_records(path)] == sequences


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("x.bam", gzip.compress(b"BAM\x01\x00\x00", mtime=0), "BAM; samtools fastq"),
        ("x.cram", b"CRAM\x03\x00", "CRAM; samtools fastq"),
        ("x.hmm", b"HMMER3/f [3.3.2 | Nov 2020]\nNAME  x\n", "hmmemit -c"),
        ("x.nwk", b"((a:0.1,b:0.2):0.1,c:0.3);\n", "a Newick tree"),
        ("x.nwk", b"(a,b,c);\n", "a Newick tree"),
        ("db.pin", b"\0\0\0\5", "blastdbcmd -db"),
    ],
)
def test_other_programs_files_are_named(name, content, advice, tmp_path):
    (path := tmp_path / name).write_bytes(content)
    assert advice in aligncli("msa", path).err


def test_a_blast_database_is_known_by_its_stem(tmp_path):
    (tmp_path / "nt.nin").write_bytes(b"\0")
    assert "a BLAST database" in aligncli("search", DATA / "16s.fa", tmp_path / "nt").err


def test_an_endless_id_is_refused(tmp_path):
    (path := tmp_path / "x.fa").write_text(f">a\nACGT\n>{'b' * 10_001}\nACGT\n")
    assert "record 2: its ID has 10,001 characters" in aligncli("msa", path).err


def test_nexus_is_never_run_as_python(tmp_path):
    (path := tmp_path / "x.nex").write_text(
        "#NEXUS\nbegin data; dimensions ntax=2 nchar=2*2; format datatype=dna;\n"
        "matrix\na ACGT\nb ACGA\n;\nend;\n"
    )
    assert aligncli("view", path).status == 1
