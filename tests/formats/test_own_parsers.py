"""Matrices, gap tables, regions, Newick and the index: odd forms, cuts and changed bytes."""

import gzip
import subprocess
from pathlib import Path
from random import Random

import pytest
from command_line import PROGRAM, aligncli, table, write_fasta

from aligncli.core.errors import DataError
from aligncli.core.trees import Merge
from aligncli.formats.newick import read_tree
from aligncli.formats.readers.scoring_files import load_matrix, read_gap_table

MATRIX = b"# DNA\n A C G T\nA 5 -4 -1.5 -4\nC -4 5 -4 -1.5\nG -1.5 -4 5 -4\nT -4 -1.5 -4 5\n"
GAP_TABLE = b"1\t5\n2\t6.5\n3\t7\n4\t9\n"
TREE = b"((seq1:0.1,'seq2':[&r=1]2e-1)95:0.3,seq3:4);\n"
PAIR = "GATTACAGGCTTAGGATCCAT GATACAGGTAGGAT"
TELLING_BYTES = b"\0\n\t #-+.,:;()[]{}'\"eE019Aa\x80\xff"


def damaged(contents, count):
    """Copies with a few bytes changed, added or taken out."""
    random = Random(contents)
    for _ in range(count):
        copy = bytearray(contents)
        for _ in range(random.choice([1, 1, 2, 4])):
            at = random.randrange(len(copy))
            copy[at : at + random.randrange(2)] = random.choices(
                TELLING_BYTES, k=random.randrange(2)
            )
        yield bytes(copy)


def written(path, contents):
    path.write_bytes(contents)
    return str(path)


def tree_of(text, tmp_path):
    return read_tree(written(tmp_path / "tree", text.encode()), ["a", "b", "c_d"])


@pytest.mark.parametrize(
    ("command", "contents"),
    [
        (f"global -l {PAIR} --matrix", MATRIX),
        (f"editdist -l {PAIR} --costs", MATRIX.replace(b"-", b"").replace(b" 5", b" 0")),
        (f"global -l {PAIR} --gap-table", GAP_TABLE),
        ("msa -l ACGT ACT AGT --tree-in", TREE),
    ],
    ids=["matrix", "costs", "gap table", "tree"],
)
def test_a_changed_file_works_or_is_named_in_an_error(command, contents, tmp_path):
    path, statuses = tmp_path / "damaged.txt", set()
    for copy in damaged(contents, 200):
        path.write_bytes(copy)
        outcome = aligncli(command, path)
        statuses.add(outcome.status)
        assert outcome.out if outcome.status == 0 else path.name in outcome.err, (copy, outcome)
    assert {0, 1} <= statuses <= {0, 1, 2}


@pytest.mark.parametrize(
    "contents",
    [
        b",A,C\nA,5,-1.5\nC,-4,5\n,,\n",
        b'"","A","C"\n"A",5,-1.5\n"C",-4,5\n',
        b'"A" "C"\n"A" 5 -1.5\n"C" -4 5\n',
        b'""\t"A"\t"C"\n"A"\t"5"\t"-1.5"\n"C"\t"-4"\t"5"\n',
        b";A;C;\nA;5;-1.5;\nC;-4;5;\n",
        b", A, C\nA, 5, -1.5\nC, -4, 5\n",
    ],
)
def test_matrices_from_spreadsheets_and_r(contents, tmp_path):
    matrix = [written(tmp_path / "matrix", contents)]
    assert table("global -l AAC ACC --gap 9 --matrix", matrix, columns="score") == [["8.5"]]


def test_commas_and_quotes_can_be_letters_of_a_matrix(tmp_path):
    matrix = [written(tmp_path / "matrix", b', "\n, 3 0\n" 0 4\n')]
    assert table("global -l", [',"', ',"'], "--matrix", matrix, columns="score") == [["7"]]


def test_a_cut_matrix_is_refused(tmp_path):
    for size in range(len(MATRIX) - 1):
        with pytest.raises(DataError, match=r"cut\.mat"):
            load_matrix(written(tmp_path / "cut.mat", MATRIX[:size]))


def test_a_letter_in_place_of_a_digit_is_refused(tmp_path):
    def read_guide_tree(path):
        return read_tree(path, ["a", "b"])

    readers = {MATRIX: load_matrix, GAP_TABLE: read_gap_table, b"(a:0.12,b:34);": read_guide_tree}
    for contents, read in readers.items():
        for at in (at for at, byte in enumerate(contents) if chr(byte).isdigit()):
            with pytest.raises(DataError, match="changed"):
                read(written(tmp_path / "changed", contents[:at] + b"x" + contents[at + 1 :]))


@pytest.mark.parametrize("contents", [b"1\t5\n2\t6\n3", b"1\t\n2\t6\n", b"1\t#DIV/0!\n2\t6\n"])
def test_a_length_is_not_taken_for_a_missing_cost(contents, tmp_path):
    with pytest.raises(DataError, match=r"line \d: the length \d has no cost"):
        read_gap_table(written(tmp_path / "gaps", contents))


@pytest.mark.parametrize("contents", [b'"1"\t"5"\n"2"\t"6"\n', b"1;5\n2;6\n", b"1,5\n2,6\n"])
def test_a_gap_table_is_not_csv(contents, tmp_path):
    with pytest.raises(DataError, match="gaps, line 1"):
        read_gap_table(written(tmp_path / "gaps", contents))


def test_a_gap_table_from_numpy(tmp_path):
    gaps = read_gap_table(written(tmp_path / "gaps", b"1.0 5.0\n2.0 6.0\n"))
    assert [gaps.cost(length) for length in (1, 2, 3)] == [5, 6, 7]


@pytest.mark.parametrize(
    "text",
    [
        "((a:2,b:[&r=1]1):3,c_d:4);",
        "((a:2,b:  1):3,c_d:4);",
        "[&R] ( ( a [it's] : 2. , b[&x={1,2}]:\n\t1e0 ) 0.9/95 : +3 , 'c d' : 4 ) root : 0 ; [end]",
        "((a:2,b:1)'x[;':3,c d:4)",
        "(a:2,b:1):3,c_\nd:4;",
    ],
)
def test_forms_of_newick(text, tmp_path):
    assert tree_of(text, tmp_path).merges == [Merge(0, 1, 2, 1), Merge(3, 2, 3, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "(a,b:1.2.3,c_d);",
        "(a,b:1:2,c_d);",
        "(a,b:1 2,c_d);",
        "(a(b,c_d));",
        "((a,b)(c_d));",
        "(a,b),c_d);",
        "(a,b,c_d);(a,b,c_d);",
        "(a,b,c_d)[" + "\\" * 5000,
        "(a,b,c_d)'" + "\\" * 5000,
    ],
    ids=lambda text: text[:22],
)
def test_what_is_not_newick(text, tmp_path):
    with pytest.raises(DataError, match="not a Newick tree"):
        tree_of(text, tmp_path)


def test_a_cut_tree_is_refused(tmp_path):
    for size in range(TREE.rindex(b")") + 1):
        with pytest.raises(DataError, match=r"cut\.nwk"):
            read_tree(written(tmp_path / "cut.nwk", TREE[:size]), ["seq1", "seq2"])


def test_a_very_deep_tree(tmp_path):
    assert tree_of("(" * 20_000 + "a,b" + ")" * 19_999 + ",c_d);", tmp_path).leaves() == [0, 1, 2]


def test_a_changed_region_gives_its_letters_or_an_error(tmp_path):
    letters = "".join(Random(1).choices("ACGT", k=1500))
    path, statuses = write_fasta(tmp_path / "in.fa", {"chr1": letters}), set()
    for copy in [*damaged(b"chr1:1,001-1,200", 150), *damaged(b"{chr1}:15-", 100)]:
        region = copy.decode("latin-1")
        outcome = aligncli("msa -f tsv --no-header", path, [f"--region={region}"])
        statuses.add(outcome.status)
        if outcome.status:
            assert "in.fa" in outcome.err, region
            continue
        [(name, row)] = outcome.rows
        start, end = map(int, (name.partition("/")[2] or "1-1500").split("-"))
        assert row == letters[start - 1 : end], region
        assert start == 1 or str(start) in region.replace(",", ""), region
    assert statuses == {0, 1}


@pytest.fixture
def index(tmp_path):
    genome = write_fasta(tmp_path / "genome.fa", ["CCGATTACAGG" + "ACGT" * 50, "TTGACA"])
    assert aligncli("index", genome, "-o", tmp_path / "genome.idx").status == 0
    assert table("search -k 0 -L GATTACA", tmp_path / "genome.idx", columns="tstart") == [["3"]]
    return tmp_path / "genome.idx"


@pytest.mark.parametrize("number", [1, 2])
def test_every_cut_or_change_of_an_index_is_refused(number, tmp_path):
    kept = Path(__file__).parents[1] / "engines" / "index" / f"format{number}.idx"
    index, contents, random = tmp_path / kept.name, kept.read_bytes(), Random(1)
    places = [*range(16), *random.sample(range(len(contents)), 60)]
    changed = [
        contents[:at] + bytes([contents[at] ^ random.randrange(1, 256)]) + contents[at + 1 :]
        for at in places
    ]
    for copy in [*changed, *(contents[:at] for at in places if at), contents + b"\n"]:
        index.write_bytes(copy)
        outcome = aligncli("search -k 0 -L GATTACA", index)
        assert (outcome.status, outcome.out) == (1, "")
        assert index.name in outcome.err


def test_a_compressed_index_is_called_one(index):
    index.write_bytes(gzip.compress(index.read_bytes()))
    outcome = aligncli("search -k 0 -L GATTACA", index)
    assert outcome.status == 1
    assert "this is an aligncli index" in outcome.err
    assert "not compressed" in outcome.err


def test_an_index_on_a_pipe_is_called_one(index):
    command = [*PROGRAM, "search", "-k", "0", "-L", "GATTACA", "-"]
    run = subprocess.run(command, input=index.read_bytes(), capture_output=True, check=False)
    assert run.returncode == 1
    assert b"this is an aligncli index" in run.stderr
    assert b"pipe" in run.stderr
