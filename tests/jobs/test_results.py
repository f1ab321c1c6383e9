"""A Python program can do whatever the command line can, and gets the same bytes."""

import io
from contextlib import redirect_stdout

import pytest
from command_line import DATA, aligncli

import aligncli as api
from aligncli import Output, native

HBB, GLOBINS, PRIMERS, RRNA = (
    DATA / f"{name}.fa" for name in ("hbb_human", "globins", "primers", "16s")
)


@pytest.mark.parametrize(
    ("command", "job", "inputs", "output"),
    [
        (
            "global --query-region 27F:2-9 --strand both --shard 1/2 -f sam",
            api.Global(query_regions="27F:2-9", strand="both", shard="1/2"),
            [PRIMERS, PRIMERS],
            {"format": "sam"},
        ),
        (
            "editdist --zip --all --limit 2 --table --steps --whole-header --max-memory 1G",
            api.EditDistance(
                zipped=True, all=True, limit=2, table=True, whole_header=True, max_memory="1G"
            ),
            [PRIMERS, PRIMERS],
            {"steps": True},
        ),
        (
            "search --no-mask --method blast --columns target,evalue --no-header",
            api.Search(masking=False, method="blast"),
            [HBB, GLOBINS],
            {"columns": ["target", "evalue"], "header": False},
        ),
        ("search -k 1 -f bed", api.Occurrences(1), [PRIMERS, RRNA], {"format": "bed"}),
        (
            "msa --order tree --width 30 --color always -f plain",
            api.Msa(order="tree"),
            [PRIMERS],
            {"format": "plain", "width": 30, "color": "always"},
        ),
        ("score -f jsonl", api.Score(), [HBB], {"format": "jsonl"}),
        ("dotplot --path", api.Dotplot(global_path=True), [HBB], {}),
        ("index", api.Index(), [PRIMERS], {}),
        ("textbook suffixes --tree", api.Suffixes(tree=True), [HBB], {}),
    ],
    ids=lambda value: value.split()[0] if isinstance(value, str) else "",
)
def test_a_job_writes_what_its_command_does(command, job, inputs, output, tmp_path):
    ours, theirs = tmp_path / "ours", tmp_path / "theirs"
    job.run(*inputs).write(Output(ours, **output))
    assert aligncli(command, inputs, "-o", theirs).status == 0
    assert ours.read_bytes() == theirs.read_bytes() != b""


def test_a_path_alone_chooses_the_format(tmp_path):
    api.Local().run("GATTACA", "GATTACA").write(tmp_path / "pair.paf")
    assert (tmp_path / "pair.paf").read_text().startswith("query\t7\t0\t7\t+\ttarget")


def test_results_print_where_standard_output_takes_only_text():
    with redirect_stdout(io.StringIO()) as printed:
        api.Bwt().run("BANANA").write()
    assert printed.getvalue() == "ANNB$AA\n"


def test_an_input_is_not_overwritten(tmp_path):
    path = tmp_path / "a.fa"
    path.write_text(">a\nAC\n>b\nAG\n")
    with pytest.raises(api.UsageError, match="is an input"):
        api.Global().run(path).write(path)


def test_select_counts_the_optima_on_request():
    [counted] = api.EditDistance().run("CAN", "ANN").select("count")
    assert counted.count == 3


@pytest.mark.parametrize(("column", "cigar"), [("score", ""), ("cigar", "7=")])
def test_select_asks_the_kernel_for_a_path_only_if_a_column_needs_it(column, cigar, monkeypatch):
    asked, align_batch = [], native.align_batch

    def watched(pairs, scoring, mode, wants_path, *rest):
        asked.append(wants_path)
        return align_batch(pairs, scoring, mode, wants_path, *rest)

    monkeypatch.setitem(vars(native), "align_batch", watched)
    [found] = api.Global().run("GATTACA", "GATTACA").select(column)
    assert (found.score, found.query.name, asked) == (14, "query", [bool(cigar)])
    if cigar:
        assert (found.cigar, found.identity) == (cigar, 100)
    for name in () if cigar else ("identity", "cigar", "query_span", "query_row", "query_cover"):
        with pytest.raises(api.UsageError, match="select"):
            getattr(found, name)


def test_score_takes_alignments_from_python():
    expected = [{"sequences": 2, "length": 7, "score": 5}]
    assert list(api.Score().run(["GATTACA", "GATT-CA"])) == expected
    assert list(api.Score().run(api.Msa().align(["GATTACA", "GATTCA"]))) == expected


def test_a_format_must_suit_the_job():
    with pytest.raises(api.UsageError, match="format must be one of"):
        api.Global().run("AC", "AC").write(Output(format="blast6"))
    with pytest.raises(api.UsageError, match="needs `splice`"):
        api.Global().run("AC", "AC").write(Output(format="bed"))
