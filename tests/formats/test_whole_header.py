"""With --whole-header an ID is all of its header, in every command and through an index."""

import pickle

import pytest
from command_line import aligncli, table, write_fasta

from aligncli.engines.index.file import IndexFile

NAMES = ["flu/Hong Kong/A1", "flu/Hong Kong/B2  2020", "plain"]
SEQUENCES = ["GATTACAGATTACAGG", "GATTACAGATACAGG", "GATTACAGTTACAGG"]


@pytest.fixture
def path(tmp_path):
    return write_fasta(tmp_path / "in.fa", dict(zip(NAMES, SEQUENCES, strict=True)))


@pytest.mark.parametrize("command", ["global", "local", "editdist", "lcs"])
def test_pairs(command, path):
    outcome = aligncli(command, "--whole-header --zip --no-header --columns query", path, path)
    assert (outcome.rows, outcome.err) == ([[name] for name in NAMES], "")


def test_regions_and_plots_name_the_whole_header(path):
    outcome = aligncli("dotplot --whole-header", path, ["--query-region", f"{NAMES[0]}:2-9"])
    assert NAMES[0] in outcome.out


@pytest.mark.parametrize(
    ("built", "searched"),
    [
        (None, "--whole-header"),
        ("", "--whole-header"),
        ("--whole-header", "--whole-header"),
        ("--whole-header", ""),
    ],
)
def test_search(built, searched, path, tmp_path):
    if built is not None:
        aligncli("index", built, path, "-o", tmp_path / "in.idx")
        path = tmp_path / "in.idx"
    rows = table("search -k 0 -L GATTACAG", path, searched, columns="target")
    assert list(dict.fromkeys(name for [name] in rows)) == NAMES


def test_an_index_keeps_its_choice_of_ids_on_the_way_to_a_worker(path, tmp_path):
    aligncli("index", path, "-o", built := tmp_path / "in.idx")
    for whole_header, name in [(True, NAMES[0]), (False, "flu/Hong")]:
        index = pickle.loads(pickle.dumps(IndexFile(str(built), whole_header=whole_header)))
        assert index.without_letters(0).name == name


@pytest.mark.parametrize("name", ["clustal", "stockholm", "phylip"])
def test_alignment_formats_get_underscores(name, path, tmp_path):
    written, reference = tmp_path / "out", tmp_path / "reference.fa"
    aligncli("msa --whole-header", path, "-f", name, "-o", written)
    aligncli("msa --whole-header", path, "-o", reference)
    assert f">{NAMES[1]}\n" in reference.read_text()
    assert "\nflu/Hong_Kong/B2__2020 " in written.read_text()
    assert table("score --whole-header", written, "--reference", reference, columns="tc") == [["1"]]


def test_tables_keep_their_columns(tmp_path):
    path = write_fasta(tmp_path / "in.fa", {"a b\tc": "ACGT", "d": "ACGT"})
    distances = tmp_path / "distances.tsv"
    outcome = aligncli("msa --whole-header -f tsv --no-header --distances-out", distances, path)
    assert outcome.rows == [["a b_c", "ACGT"], ["d", "ACGT"]]
    assert distances.read_text().startswith("id\ta b_c\td\na b_c\t0\t0\n")


def test_ids_that_underscores_make_equal_are_refused(tmp_path):
    path = write_fasta(tmp_path / "in.fa", {"a b": "ACGT", "a_b": "ACGT"})
    assert "a b and a_b become a_b" in aligncli("msa --whole-header -f phylip", path).err
