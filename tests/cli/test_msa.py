"""The msa command's formats and options. tests/engines/msa/ checks its methods."""

import io
from html.parser import HTMLParser
from random import Random

import pytest
from Bio import AlignIO, Phylo, SeqIO
from command_line import DATA, aligncli, write_fasta
from oracle import mutate, random_sequence

from aligncli.core.alphabets import reverse_complement

AWKWARD_NAMES = ["it's(a):b,c;[d]", "<script>&amp;", "café" * 50, '"quoted"', "12"]


def rows_of(*arguments):
    return dict(aligncli("msa -f tsv --no-header", *arguments).rows)


def without_gap_columns(rows):
    return [column for column in zip(*rows, strict=True) if set(column) != {"-"}]


@pytest.fixture
def genes():
    random = Random(7)
    parent = random_sequence(random, 150)
    return {name: mutate(random, parent, 0.06) for name in AWKWARD_NAMES}


@pytest.fixture
def path(genes, tmp_path):
    return write_fasta(tmp_path / "genes.fa", genes)


@pytest.mark.parametrize("name", ["clustal", "fasta", "stockholm", "phylip"])
def test_biopython_and_score_read_it_back(name, path, tmp_path):
    output = tmp_path / f"out.{name}"
    assert aligncli("msa", path, "-o", output) == (0, "", "")
    with output.open(encoding="utf-8") as handle:
        alignment = AlignIO.read(handle, name.replace("phylip", "phylip-relaxed"))
    assert [(row.id, str(row.seq)) for row in alignment] == list(rows_of(path).items())
    assert "Sequences: 5\n" in aligncli("score", output).out


def test_the_page_keeps_names_as_text(path):
    texts, tags = [], set()
    parser = HTMLParser()
    parser.handle_data, parser.handle_starttag = texts.append, lambda tag, _: tags.add(tag)
    parser.feed(aligncli("msa -f html", path).out)
    shown = [name for name, row in rows_of(path).items() if name + row in "".join(texts)]
    assert shown == AWKWARD_NAMES
    assert not tags & {"script", "link", "img"}


def test_plain():
    assert aligncli("msa -l GAUUACA gauuaca GAUUCA --method exact -f plain").out.endswith(
        "seq1       GAUUACA 7\nseq2       gauuaca 7\nseq3       GAUU-CA 6\nconsensus  GAUUaCA\n\n"
    )


@pytest.mark.parametrize("method", ["fast", "accurate", "exact"])
@pytest.mark.parametrize(
    "sequences", [["MKWLEF"], ["MKWLEF", "mkwlef"], ["MKWLEFAGHUO*", "", "LEFAG"], ["", ""]]
)
def test_small_inputs(method, sequences, tmp_path):
    rows = list(rows_of("--method", method, write_fasta(tmp_path / "in.fa", sequences)).values())
    assert [row.replace("-", "") for row in rows] == sequences
    assert len(without_gap_columns(rows)) == max(map(len, sequences))


@pytest.mark.parametrize("method", ["fast", "accurate"])
def test_threads_change_no_byte(method):
    command = f"{DATA}/globins.fa --method {method}"
    rows = rows_of(command, "-j 1")
    assert len(rows) == 45
    assert list(rows_of(command, "-j 3").items()) == list(rows.items())


@pytest.mark.parametrize("method", ["fast", "accurate"])
@pytest.mark.parametrize("tree", ["single", "upgma", "nj"])
def test_a_tree_goes_out_and_comes_back(method, tree, path, tmp_path):
    options, saved = f"--order tree --method {method}", tmp_path / "tree.nwk"
    rows = rows_of(path, options, "--tree", tree, "--guide-tree-out", saved)
    leaves = Phylo.read(io.StringIO(saved.read_text(encoding="utf-8")), "newick").get_terminals()
    assert sorted(rows) == sorted(AWKWARD_NAMES)
    assert [leaf.name for leaf in leaves] == list(rows)
    assert list(rows_of(path, options, "--tree-in", saved).items()) == list(rows.items())


@pytest.mark.parametrize(
    ("text", "status", "remark"),
    [
        ("(seq3,\r\n(seq1:1,x)0.9,seq2);", 0, "'x'"),
        ("(seq1,seq2);", 1, "no leaf for the record seq3"),
        ("(seq1,seq2,seq3,seq1);", 1, "seq1 is repeated"),
        ("((seq1,seq2,seq3);", 1, "not a Newick tree"),
    ],
)
def test_trees_of_other_shapes(text, status, remark, tmp_path):
    (tmp_path / "tree.nwk").write_text(text)
    outcome = aligncli("msa -l ACGT ACT AGT --tree-in", tmp_path / "tree.nwk")
    assert outcome.status == status
    assert remark in outcome.err


def test_distances(path, tmp_path):
    aligncli("msa", path, "--distances-out", tmp_path / "distances.tsv")
    lines = (tmp_path / "distances.tsv").read_text(encoding="utf-8").splitlines()
    table = [tuple(line.split("\t")) for line in lines]
    assert table == list(zip(*table, strict=True))
    assert [row.index("0") for row in table[1:]] == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("is_aligned", [False, True])
def test_add_keeps_columns_together(is_aligned, tmp_path):
    globins = [(each.id, str(each.seq)) for each in SeqIO.parse(DATA / "globins.fa", "fasta")]
    old = rows_of(write_fasta(tmp_path / "old.fa", dict(globins[0:20:3])))
    new = dict(globins[20::5])
    if is_aligned:
        new = rows_of(write_fasta(tmp_path / "new.fa", new))
    joined = rows_of(
        write_fasta(tmp_path / "old.afa", old), "--add", write_fasta(tmp_path / "add.fa", new)
    )
    assert list(joined) == [*old, *new]
    assert {(name, row.replace("-", "")) for name, row in joined.items()} == {
        *globins[0:20:3],
        *globins[20::5],
    }
    for part in [old, new] if is_aligned else [old]:
        assert without_gap_columns(map(joined.get, part)) == without_gap_columns(part.values())


@pytest.mark.parametrize("options", ["", "--keep-length"])
def test_a_stray_gap_does_not_make_an_alignment(options, genes, tmp_path):
    one, two, three, *_ = genes.values()
    old = write_fasta(tmp_path / "old.fa", {"old": one})
    clean = write_fasta(tmp_path / "clean.fa", [two, three[:90]])
    stray = write_fasta(tmp_path / "stray.fa", [two[:9] + "-" + two[9:], three[:90]])
    assert rows_of(old, options, "--add", stray) == rows_of(old, options, "--add", clean)
    assert ("rows of different lengths" in aligncli("msa", old, options, "--add", stray).err) == (
        not options
    )


@pytest.mark.parametrize(
    "option", ["", "--add", "--keep-length --add", "--reference", "--keep-length --reference"]
)
def test_an_id_in_two_inputs_keeps_its_rows_and_gets_one_note(option, tmp_path):
    one = write_fasta(tmp_path / "one.fa", {"a": "GATTACA"})
    other = write_fasta(tmp_path / "other.fa", {"b": "GATTACA", "a": "GATTACA"})
    inputs = [other, one] if "reference" in option else [one, other]
    outcome = aligncli("msa -f tsv --no-header", inputs[0], option, inputs[1])
    assert [name for name, _ in outcome.rows] == ["a", "b", "a"]
    assert outcome.err == "Note: the ID a is in more than one input; all its rows are kept\n"


def test_adjust_direction(genes, path, tmp_path):
    flipped = genes | {"12": reverse_complement(genes["12"])}
    outcome = aligncli(
        "msa --adjust-direction -f tsv --no-header", write_fasta(tmp_path / "mixed.fa", flipped)
    )
    assert {name: row.replace("-", "") for name, row in outcome.rows} == genes
    assert dict(outcome.rows) == rows_of(path)
    assert outcome.err == "Note: reverse-complemented 12\n"


def test_repeated_names_only_where_the_format_allows(tmp_path):
    (tmp_path / "in.fa").write_text(">a\nACGT\n>a\nACT\n")
    assert aligncli("msa -f fasta", tmp_path / "in.fa").out.count(">a") == 2
    assert "unique IDs" in aligncli("msa -f stockholm", tmp_path / "in.fa").err
