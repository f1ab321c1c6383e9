"""Programs can do what the commands do, and get tables, text and pages of the results."""

import html
import io
import json
import pickle
import re
import sys

import numpy as np
import pandas as pd
import pytest
from Bio import AlignIO, Phylo, SeqIO
from Bio.Align import substitution_matrices
from command_line import DATA, aligncli

import aligncli as api

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.Note")

GLOBINS, HBB, HBA = (DATA / f"{name}.fa" for name in ("globins", "hbb_human", "hba_macfa"))
PRIMERS, GENES = DATA / "primers.fa", DATA / "16s.fa"
VIRUS, SAMPLES = DATA / "vdv1_reference.fa.gz", DATA / "vdv1_simulated.fa.gz"
RECORDS = list(SeqIO.parse(GLOBINS, "fasta"))[:5]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SeqIO.write(RECORDS, "five.fa", "fasta")
    assert aligncli("msa five.fa -o rows.fa").status == 0
    return tmp_path


def runs(folder):
    """For each command with rows: a function that runs its job, and its words."""
    five, rows = folder / "five.fa", folder / "rows.fa"
    return {
        "global": (lambda: api.Global().run(five), ["global", five]),
        "local": (lambda: api.Local(top=2).run(HBB, HBA), ["local --top 2", HBB, HBA]),
        "editdist": (lambda: api.EditDistance().run(five), ["editdist", five]),
        "lcs": (lambda: api.Lcs().run(five), ["lcs", five]),
        "search": (lambda: api.Search().run(HBB, five), ["search", HBB, five]),
        "search -k": (
            lambda: api.Occurrences(0, misses=True).run(PRIMERS, GENES),
            ["search -k 0 --misses", PRIMERS, GENES],
        ),
        "compare": (
            lambda: api.Compare(reference=VIRUS).run(SAMPLES),
            ["compare -r", VIRUS, SAMPLES],
        ),
        "summary": (
            lambda: api.Compare(reference=VIRUS, summary=True).run(SAMPLES),
            ["compare --summary -r", VIRUS, SAMPLES],
        ),
        "msa": (lambda: api.Msa().run(five), ["msa", five]),
        "view": (lambda: api.View(max_gaps=0).run(rows), ["view --max-gaps 0", rows]),
        "score": (lambda: api.Score(reference=rows).run(rows), ["score --reference", rows, rows]),
    }


@pytest.mark.parametrize("name", runs(DATA))
def test_a_table_has_the_columns_and_values_of_the_command(name, files):
    run, words = runs(files)[name]
    expected = list(map(json.loads, aligncli(*words, "-f jsonl").out.splitlines()))
    frame = run().to_pandas()
    assert list(frame) == list(expected[0])
    assert frame.astype(object).where(frame.notna(), None).to_dict("records") == expected


@pytest.mark.parametrize("name", runs(DATA))
def test_text_is_what_the_command_prints_in_every_format(name, files):
    run, words = runs(files)[name]
    assert run().text() == aligncli(*words).out
    for chosen in set(run().job.formats) - {"png", "pdf", "svg"}:
        outcome = aligncli(*words, "-f", chosen)
        if outcome.status:
            with pytest.raises(api.UsageError):
                run().text(chosen)
        else:
            assert run().text(chosen) == outcome.out


@pytest.mark.parametrize(
    "job",
    [
        *(api.Global(), api.Global(splice=True), api.Lcs(), api.EditDistance()),
        *(api.Search(best_per_locus=True), api.Occurrences(2, best_per_locus=True)),
    ],
)
def test_every_column_has_the_type_of_its_values(job):
    inputs = "GATTACAGGCTTAACCGT", "TTGATTACAGCTTAACCGTT"
    left_out = ["status", "frameshifts", "stops"] if job == api.Global() else []
    left_out += ["count"] if job == api.Global(splice=True) else []
    columns = [name for name in job.columns if name not in left_out]
    [first, *_] = map(json.loads, job.run(*inputs).text("jsonl", columns=columns).splitlines())
    for name, dtype in job.run(*inputs).to_pandas(*columns).dtypes.items():
        is_share = name in ("identity", "pident", "qcover", "tcover", "evalue", "bitscore")
        assert dtype.kind == ("O" if isinstance(first[name], str) else "f" if is_share else "i"), (
            name
        )


def test_types_of_unusual_values():
    halves = api.Global(api.Scoring(gap=0.5)).run("GATTACA", "GATACA").to_pandas("score")
    assert halves.score.tolist() == [11.5]
    misses = api.Occurrences(0, misses=True).run(["GATT", "CCCC"], "GATTACA").to_pandas()
    assert (misses.tstart.dtype, misses.tstart.isna().tolist()) == ("Int64", [False, True])
    none = api.EditDistance(max_distance=0).run("A", "C").to_pandas("distance", "identity")
    assert (len(none), none.dtypes.tolist()) == (0, ["int64", "float64"])
    many = api.EditDistance().run("A" * 200, "A" * 100)
    assert many.to_pandas("count")["count"][0] == next(many.select("count")).count > 2**64
    compared = api.Compare(reference=VIRUS).run(SAMPLES).to_pandas("position", "frequency")
    assert compared.dtypes.tolist() == ["int64", "float64"]
    assert api.Suffixes().run("BANANA").to_pandas().start.tolist() == [7, 6, 4, 2, 1, 5, 3]
    with pytest.raises(api.UsageError, match="no column 'evalue'"):
        api.Global().run("A", "C").to_pandas("evalue")


def test_without_pandas_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(api.DataError, match="pip install pandas"):
        api.Global().run("A", "C").to_pandas()


def test_an_alignment_prints_as_its_command_does(files):
    for found, words in [
        (api.Global().align("GATTACA", "GATCA"), ["global -l GATTACA GATCA"]),
        (api.Local().align("HEAGAWGHEE", "PAWHEAE"), ["local -l HEAGAWGHEE PAWHEAE"]),
        (api.EditDistance().align("kitten", "sitting"), ["editdist -l kitten sitting"]),
        (api.Lcs().align(HBB, HBA), ["lcs", HBB, HBA]),
        (api.Search().find(HBB, GLOBINS)[0], ["search --max-hits 1", HBB, GLOBINS]),
        (api.Msa().run(RECORDS).with_confidence(), ["msa five.fa"]),
        (api.View(range=(3, 90)).run(files / "rows.fa").alignment, ["view rows.fa --range 3-90"]),
    ]:
        assert str(found) == str(pickle.loads(pickle.dumps(found))) == aligncli(*words).out
        assert found.text("fasta", width=20) == aligncli(*words, "-f fasta --width 20").out
        assert len(repr(found)) < 70
        frame = re.fullmatch(
            r'<iframe sandbox="allow-scripts" [^<>]* srcdoc="([^"<>]*)"></iframe>',
            found._repr_html_(),
        )
        page = html.unescape(frame[1]).replace('<base href="about:srcdoc">', "")
        assert page == aligncli(*words, "-f html").out


def test_what_has_no_page_falls_back_on_repr():
    [found] = api.Global().run("GATTACA", "GATCA").select("score")
    assert (found._repr_html_(), repr(found)) == (
        None,
        "<Alignment of query with target, score 1>",
    )


def test_results_go_to_open_files_and_leave_them_open(tmp_path):
    results, expected = api.Search().run(HBB, GLOBINS), aligncli("search -f paf", HBB, GLOBINS).out
    with open(tmp_path / "hits.paf", "w") as file:
        file.write("# é\n")
        results.write(file, hits_out=(hits := io.BytesIO()))
        file.write("# end\n")
    assert (tmp_path / "hits.paf").read_text() == f"# é\n{expected}# end\n"
    assert hits.getvalue().count(b">") == expected.count("\n")


def test_binary_results_need_a_binary_file(tmp_path):
    api.Index().run(GLOBINS).write(index := io.BytesIO())
    assert aligncli("index", GLOBINS, "-o", tmp_path / "globins.idx").status == 0
    assert index.getvalue() == (tmp_path / "globins.idx").read_bytes()
    api.Dotplot().run(HBB).write(picture := io.BytesIO(), format="png")
    assert picture.getvalue().startswith(b"\x89PNG")
    for call in api.Index().run(HBB).text, lambda: api.Dotplot().run(HBB).text("png"):
        with pytest.raises(api.UsageError):
            call()


def test_the_other_files_of_every_command_go_to_memory(files):
    for results, words, keyword in [
        (
            api.Compare(reference=VIRUS).run(SAMPLES),
            ["compare -r", VIRUS, SAMPLES],
            "consensus_out",
        ),
        (
            api.Search(iterations=2).run(HBB, RECORDS),
            ["search --iterations 2", HBB, "five.fa"],
            "alignment_out",
        ),
        (
            api.Msa(reference=HBA, keep_length=True).run(RECORDS),
            ["msa five.fa --keep-length --reference", HBA],
            "insertions_out",
        ),
        (api.Score().run(files / "rows.fa"), ["score rows.fa"], "identities_out"),
    ]:
        results.text(**{keyword: (file := io.StringIO())})
        assert aligncli(*words, f"--{keyword.replace('_', '-')} other").status == 0
        assert file.getvalue() == (files / "other").read_text()


def test_trees_and_square_tables_equal_the_files(files):
    aligncli("msa five.fa --tree-out t --guide-tree-out g --distances-out d --identities-out i")
    aligncli("view rows.fa --snps-out s")
    results = api.Msa().run(RECORDS)
    viewed = api.View().run(results.alignment)
    assert results.tree() == viewed.tree() == (files / "t").read_text()
    assert results.guide_tree() == (files / "g").read_text()
    for name, frame in (
        ("d", results.distances()),
        ("i", results.identities()),
        ("s", viewed.snps()),
    ):
        expected = pd.read_csv(files / name, sep="\t", index_col="id")
        pd.testing.assert_frame_equal(frame, expected, check_dtype=name == "s", rtol=1e-4)


@pytest.mark.parametrize("keep_length", [False, True])
def test_options_take_sequences_where_they_take_files(keep_length, files):
    def rows(inputs, **options):
        return api.Msa(keep_length=keep_length, **options).align(inputs).rows

    record, old = SeqIO.read(HBA, "fasta"), api.Msa().align(RECORDS)
    assert (
        rows(RECORDS, reference=record)
        == rows(RECORDS, reference=record.seq)
        == rows(RECORDS, reference=str(HBA))
    )
    assert rows(old, add=record) == rows(old, add={"new": record.seq}) == rows(old, add=HBA)
    for second in old, old.to_biopython(), AlignIO.read("rows.fa", "fasta"):
        assert rows(old, add=second) == rows(old, add="rows.fa")
    assert [each["q"] for each in api.Score(reference=old).run(files / "rows.fa")] == [1]


def test_a_guide_tree_may_be_text_or_biopythons(files):
    text = "(({0},{4}),({1},({3},{2})));".format(*(each.id for each in RECORDS))
    (files / "tree.nwk").write_text(text)
    trees = "tree.nwk", text, Phylo.read("tree.nwk", "newick")
    [names] = {tuple(api.Msa(tree_in=each, order="tree").align(RECORDS).names) for each in trees}
    assert names == tuple(RECORDS[number].id for number in (0, 4, 1, 3, 2))


def test_biopythons_matrices_score_as_the_named_ones():
    given, named = (
        api.Scoring(matrix=each) for each in (substitution_matrices.load("BLOSUM62"), "BLOSUM62")
    )
    for job in api.Global, api.Search:
        pd.testing.assert_frame_equal(
            *(job(each).run(HBB, GLOBINS).to_pandas() for each in (given, named))
        )
    lopsided = substitution_matrices.Array("AB", 2, np.array([[1, 0.5], [-1, 1]]))
    assert api.Global(api.Scoring(matrix=lopsided, gap=9)).align("A", "B").score == 0.5
    for other in substitution_matrices.load("SCHNEIDER"), np.eye(4):
        with pytest.raises(api.UsageError, match="pairs of letters"):
            api.Scoring(matrix=other)
    assert api.Scoring.matrix_names() == aligncli("global --list-matrices").out.split()


def test_numpys_numbers_are_numbers():
    scoring = api.Scoring(match=np.int8(2), mismatch=np.float32(-0.1), gap_log=np.array([4, 1]))
    assert scoring == api.Scoring(match=2, mismatch=-0.1, gap_log=(4, 1))
    job = api.Search(
        max_hits=np.int64(2), threads=np.uint8(2), evalue=np.float32(0.5), misses=np.True_
    )
    assert len(job.find(HBB, GLOBINS)) == 2
    assert len(api.Occurrences(np.int32(1)).find("GATTACA", "GATTCA")) == 1
    with pytest.raises(api.UsageError, match="whole number"):
        api.Search(max_hits=np.float64(1.5))
