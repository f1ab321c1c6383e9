"""Every file that we write, we read back, and samtools, bcftools or HMMER takes it if it is theirs.

A format that cannot hold an input must refuse it, and leave no file.
"""

import json
import re
from html.parser import HTMLParser
from itertools import cycle
from random import Random
from typing import NamedTuple

import pytest
from command_line import aligncli, write_fasta
from oracle import mutate, random_sequence

from aligncli.formats.readers.alignments import read_alignments
from aligncli.formats.readers.records import ReadingOptions

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.Note")

_random = Random(21)
GENE = random_sequence(_random, 75)
COPIES = [mutate(_random, GENE, 0.04) for _ in range(8)]
PROTEIN = random_sequence(_random, 60, "ACDEFGHIKLMNPQRSTVWY")
PAIRWISE = "global", "local", "editdist", "lcs"
SEARCHES = "search", "search -k 8"


class Case(NamedTuple):
    records: list[tuple[str, str]]
    refused_by: str = ""  # the formats that cannot hold them
    alphabet: str = "dna"  # as HMMER calls it
    target: str = GENE
    options: str = ""


def named(*names):
    return list(zip(names, COPIES, strict=False))


CASES = {
    "one record": Case(named("a")),
    "empty records": Case([("e", ""), *named("a"), ("f", "")]),
    "one letter": Case([("a", "A"), ("b", "C")], target="A"),
    "long names": Case(named("x" * 300, "x" * 299 + "y", "abcdefghij"), "sam"),
    "repeated names": Case(named("a", "b", "a"), "stockholm phylip vcf tree"),
    "punctuation": Case(named("it's(a):b,c;[d]", "<b>&amp;\\n", '"q"{0}%s', "a/1-5", "a|b=c", ":")),
    "names like markup": Case(named("#=GF", "//", ">a", "@SQ", "*", ";a", "!a"), "stockholm sam"),
    "names like headers": Case(named("12", "CLUSTAL", "MUSCLE", "LOCUS", "0", "consensus")),
    "beyond ASCII": Case(named("é", "b", "日本"), "sam"),
    "descriptions": Case(named("a one\ttwo <i>", "b # // é")),
    "whole headers": Case(named("a 1", "a 2", "a\t3"), options="--whole-header"),
    "rna": Case([(name, each.replace("T", "U")) for name, each in named(*"abc")], alphabet="rna"),
    "lower case": Case([("a", COPIES[0].lower()), ("b", COPIES[1])], target=GENE.capitalize()),
    "ambiguity codes": Case([("a", GENE[:30] + "NNRY" + GENE[34:]), ("b", COPIES[1])]),
    "protein": Case(
        [("a", PROTEIN + "*"), ("b", PROTEIN[:20] + "UOBZJX" + PROTEIN[26:])],
        "vcf",
        "amino",
        PROTEIN,
    ),
}


class Files:
    """The inputs of a case, and what commands write for them."""

    def __init__(self, case, folder):
        self.case, self.folder = case, folder
        self.queries = folder / "queries.fa"
        self.queries.write_text("".join(f">{n}\n{each}\n" for n, each in case.records), "utf-8")
        self.target = write_fasta(folder / "target.fa", {"chr1": case.target})
        self.names = [name if case.options else name.split()[0] for name, _ in case.records]

    def run(self, command, *arguments):
        inputs = [self.queries] if command.startswith("msa") else [self.queries, self.target]
        inputs[1:1] = ["-r"] * command.startswith("compare")
        return aligncli(command, *inputs, self.case.options, *arguments)

    def written(self, command, file_format, *arguments, name="out"):
        """The path, or None if the format is one that must refuse."""
        (path := self.folder / name).unlink(missing_ok=True)
        status, _, message = self.run(command, "-f", file_format, "-o", path, *arguments)
        if status and file_format in self.case.refused_by.split():
            assert message.count("Error: ") == 1
            assert not path.exists()
            return None
        assert status == 0, message
        return path

    def results(self, command, columns=""):
        path = self.written(command, "jsonl", f"--columns {columns}" if columns else "")
        return [tuple(json.loads(line).values()) for line in lines_of(path)]


@pytest.fixture(params=CASES)
def files(request, tmp_path):
    return Files(CASES[request.param], tmp_path)


def lines_of(path):
    return path.read_text("utf-8").split("\n")[:-1]


def cells_of(path):
    return [line.split("\t") for line in lines_of(path)]


def one_word(name):
    return re.sub(r"\s", "_", str(name))


def rows_in(path, whole_header=False):
    alignments = read_alignments(str(path), ReadingOptions(whole_header=whole_header))
    return [
        (one_word(record.name), row)
        for each in alignments
        for record, row in zip(each.source.sample, each.rows, strict=True)
    ]


def text_in(path):
    parser, pieces = HTMLParser(), []
    parser.handle_data = pieces.append
    parser.feed(path.read_text("utf-8"))
    return "".join(pieces)


@pytest.mark.parametrize("file_format", ["clustal", "fasta", "stockholm", "phylip"])
def test_multiple_alignments_come_back(file_format, files):
    rows = [(one_word(name), row) for name, row in files.results("msa")]
    given = zip(files.names, files.case.records, strict=True)
    assert [(name, row.replace("-", "")) for name, row in rows] == [
        (one_word(name), letters) for name, (_, letters) in given
    ]
    if path := files.written("msa --width 30", file_format):
        assert rows_in(path, bool(files.case.options)) == rows


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_compressed_files_come_back(suffix, tmp_path):
    files = Files(CASES["beyond ASCII"], tmp_path)
    assert rows_in(files.written("msa", "fasta", name=f"a.{suffix}")) == files.results("msa")


@pytest.mark.parametrize("file_format", ["clustal", "stockholm"])
def test_an_alignment_of_no_columns_is_refused(file_format, tmp_path):
    files = Files(Case([("a", ""), ("b", "")], file_format), tmp_path)
    assert files.written("msa", file_format) is None


def test_the_other_files_of_msa(files):
    tree, tables = files.folder / "tree", [files.folder / name for name in ("one", "other")]
    options = "--guide-tree-out", tree, "--distances-out", tables[0], "--identities-out", tables[1]
    page = text_in(files.written("msa", "html", *options))
    assert all(name in page for name in files.names)
    labels = [name.replace("\t", "_") for name in files.names]
    for header, *rows in map(cells_of, tables):
        assert header[1:] == [row[0] for row in rows] == labels
        assert {len(row) for row in rows} == {len(header)}
    if "tree" not in files.case.refused_by:
        assert files.results(f"msa --tree-in {tree}") == files.results("msa")


@pytest.mark.parametrize(
    ("name", "command"),
    # The pairwise commands share their writers, and so do the searches, so they take turns.
    [*zip(CASES, cycle(PAIRWISE)), *zip(CASES, cycle(SEARCHES))],
)
def test_pairs_come_back(name, command, tmp_path):
    files = Files(CASES[name], tmp_path)
    results = files.results(command, "query,qaln,target,taln")
    aligned = [each for each in results if each[1]]
    assert aligned or files.case.target == "A"  # which is too short for a hit
    names = [one_word(each[0]) for each in aligned]
    for file_format, pairs in ("fasta", results), ("clustal", aligned):
        path = files.written(command, file_format)
        as_id = one_word if file_format == "clustal" else lambda header: header.split()[0]
        if rows := [(as_id(each[at]), each[at + 1]) for each in pairs for at in (0, 2)]:
            assert rows_in(path) == rows
    paf = cells_of(files.written(command, "paf"))
    assert [(row[0], row[5]) for row in paf] == [(name, "chr1") for name in names]
    for file_format, width, place in ("blast6", 12, 0), ("bed", 6, 3):
        if command == {"blast6": "search", "bed": "search -k 8"}[file_format]:
            rows = cells_of(files.written(command, file_format))
            assert [(row[place], len(row)) for row in rows] == [(name, width) for name in names]
    header, *rows = cells_of(files.written(command, "tsv"))
    assert [len(row) for row in rows] == [len(header)] * len(results)
    page = text_in(files.written(command, "html"))
    assert all(part in page for each in aligned for part in each[0].split("\t"))


def test_an_index_gives_back_its_records(files):
    index = files.folder / "index"
    assert aligncli("index", files.queries, files.case.options, "-o", index).status == 0
    search = "search --method sw --evalue 100 --columns target,tlen,taln", files.case.options
    ours, plain = (aligncli(*search, files.target, each).rows for each in (index, files.queries))
    assert ours == plain
    assert len(ours) > 1


def test_samtools_takes_our_sam(files, peers):
    texts = [
        path.read_text() for each in PAIRWISE + SEARCHES if (path := files.written(each, "sam"))
    ]
    if not texts:
        assert "sam" in files.case.refused_by
        return
    # One header serves them all, which spares starting samtools for each.
    [header] = {"".join(re.findall(r"^@.*\n", text, re.M)) for text in texts}
    body = "".join(text.removeprefix(header) for text in texts)
    command = ["view", "-h"] if files.case.alphabet == "amino" else ["calmd", files.target]
    back = peers.samtools(command[0], header + body, command[1])
    ours, theirs = (re.findall(r"^[^@\t]+(?:\t\S+){8}", text, re.M) for text in (body, back))
    assert ours == theirs
    assert {line.split("\t")[0] for line in ours} == set(map(one_word, files.names))


def test_bcftools_takes_our_vcf(files, peers):
    if path := files.written("compare --samples records", "vcf"):
        back = peers.htslib("bcftools", "norm", "-c", "e", "-f", files.target, path)
        ours, theirs = (
            [line.upper() for line in text.splitlines() if not line.startswith("##")]
            for text in (path.read_text("utf-8"), back)
        )
        assert ours == theirs


@pytest.mark.parametrize("name", ["punctuation", "long names", "beyond ASCII", "protein"])
def test_samtools_indexes_our_fasta(name, peers, tmp_path):
    files = Files(CASES[name], tmp_path)
    peers.htslib("samtools", "faidx", files.written("msa", "fasta"))
    lengths = [(row[0], int(row[1])) for row in cells_of(tmp_path / "out.fai")]
    assert lengths == [(name, len(row)) for name, row in files.results("msa")]


def test_hmmer_takes_our_alignments(files, peers):
    formats = {"stockholm": "stockholm", "fasta": "afa"}
    if "".join(files.names).isascii():  # we line up CLUSTAL's rows by characters, HMMER by bytes
        formats["clustal"] = "clustal"
    for ours, theirs in formats.items():
        if path := files.written("msa", ours):
            assert peers.hmmbuild(path, theirs, files.case.alphabet) == [("out", len(files.names))]
