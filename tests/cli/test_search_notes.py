"""A search that probably answers another question than the user's says so, once."""

import pytest
from command_line import DATA, aligncli

GLOBINS = DATA / "hbb_human.fa", DATA / "globins.fa"
PRIMERS, GENES = DATA / "primers.fa", DATA / "16s.fa"


def notes(*arguments):
    outcome = aligncli("search", *arguments, "--columns query")
    assert outcome.status == 0, outcome.err
    return outcome.err.splitlines()


def test_an_inclusion_evalue_is_noted_where_no_hit_is_included(tmp_path):
    family = tmp_path / "family.fa"
    assert aligncli("msa", GLOBINS[1], "-o", family).status == 0
    search = "--profile --inclusion-evalue 1e-5", family, GLOBINS[0]
    [note] = notes(*search)
    assert "--inclusion-evalue has no effect" in note
    assert notes(*search, "--iterations 2") == []
    assert notes(*search, "--alignment-out", tmp_path / "more.fa") == []


def test_swapped_files_are_noted(tmp_path):
    assert aligncli("index", PRIMERS, "-o", tmp_path / "primers.idx").status == 0
    for database in PRIMERS, tmp_path / "primers.idx":
        [note] = notes("-k 2", GENES, database)
        assert "-k takes the patterns first" in note
    assert notes("-k 2 -l GATTACAGG GATTACA") == []
    assert notes("-k 0", GENES, GENES) == []


@pytest.mark.parametrize("flag", ["--min-identity", "--min-query-cover", "--min-target-cover"])
@pytest.mark.parametrize("inputs", [GLOBINS, ("-k 1", PRIMERS, GENES)])
def test_a_fraction_for_a_percentage_is_noted(flag, inputs):
    assert notes(*inputs, flag, 0.9) == [f"Note: {flag} 0.9 means 0.9%; for 90%, write {flag} 90"]
    assert notes(*inputs, flag, 90) == []


@pytest.mark.parametrize("options", ["", "--method sw", "--method fast --iterations 2"])
def test_no_mask_is_noted_where_nothing_is_masked(options):
    [note] = notes(*GLOBINS, options, "--no-mask")
    assert "--no-mask has no effect" in note
    assert notes(*GLOBINS, options) == []


@pytest.mark.parametrize("method", ["blast", "fast"])
def test_no_mask_is_not_noted_with_seeds(method):
    assert notes(*GLOBINS, "--no-mask --method", method) == []
