"""Options declare what they need and exclude, and every misplaced one is refused alike."""

import re

import pytest
from command_line import DATA, aligncli

import aligncli as api
from aligncli.core.options import Options

KINDS = [getattr(api, name) for name in api.__all__]
KINDS = [kind for kind in KINDS if issubclass(kind, Options)]
GLOBINS = DATA / "globins.fa"


@pytest.mark.parametrize("kind", KINDS)
def test_conditions_name_only_what_exists(kind):
    """A condition on an option that no one has would wait for ever."""
    partners = KINDS if kind is api.Output else [kind, api.Output]
    known = {name: each for one in partners for name, _, each in one.declarations()}
    formats = {name for one in KINDS for name in getattr(one, "formats", ())}
    for _, _, declared in kind.declarations():
        for term in re.findall(r"[^ |]+", f"{declared.needs} {declared.excludes}"):
            name, _, values = term.partition("=")
            choices = {"format": formats, "columns": getattr(kind, "columns", ())}
            assert set(filter(None, values.split(","))) <= set(
                choices.get(name, known[name].choices)
            )


@pytest.mark.parametrize(
    ("call", "keywords", "command", "flags"),
    [
        (
            lambda: api.Global(limit=2),
            "`limit` needs `all`",
            "global --limit 2",
            "--limit needs --all",
        ),
        (
            lambda: api.Scoring(gap=1, gap_log=(1, 2)),
            "`gap` does not go with `gap_log`",
            "local --gap 1 --gap-log 1,2",
            "--gap does not go with --gap-log",
        ),
        (
            lambda: api.Msa(keep_length=True),
            "`keep_length` needs `reference` or `add`",
            "msa --keep-length",
            "--keep-length needs --reference or --add",
        ),
        (
            lambda: api.Msa(add="more.fa", method="exact"),
            "`add` does not go with `method='exact'`",
            "msa --add more.fa --method exact",
            "--add does not go with --method exact",
        ),
        (
            lambda: api.Msa().run(GLOBINS).write(api.Output(insertions_out="-")),
            "`insertions_out` needs `keep_length`",
            "msa --insertions-out -",
            "--insertions-out needs --keep-length",
        ),
        (
            lambda: api.Local(top=2).run(GLOBINS).select("count"),
            "`top` does not go with `columns='count'`",
            "local --top 2 --columns query,count",
            "--top does not go with --columns count",
        ),
        (
            lambda: api.Lcs(table=True).run(GLOBINS).write(api.Output(format="sam")),
            "`table` needs `format='plain'`",
            "lcs --table -f sam",
            "--table needs -f plain",
        ),
        (
            lambda: api.Global(zipped=True).run(GLOBINS),
            "`zipped` pairs",
            "global --zip",
            "--zip pairs",
        ),
    ],
)
def test_python_is_told_keywords_and_the_shell_flags(call, keywords, command, flags):
    with pytest.raises(api.UsageError, match=re.escape(keywords)):
        call()
    outcome = aligncli(command, GLOBINS)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith(f"Error: {flags}")


def test_a_default_needs_and_excludes_nothing():
    api.EditDistance(hamming=True, insert=1.0, table=False)
    api.Msa(reference="reference.fa", order="input", genetic_code="1")


def test_an_output_option_of_another_job_is_refused(tmp_path):
    with pytest.raises(api.UsageError, match="`tree_out` is not for the results of Global"):
        api.Global().run("AC", "AC").write(api.Output(tree_out=tmp_path / "tree.nwk"))
