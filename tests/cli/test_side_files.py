"""A run leaves all of its files, or none."""

import os

import pytest
from command_line import DATA, aligncli

GLOBINS = DATA / "globins.fa"
RUNS = {
    "search": ("search", DATA / "hbb_human.fa", GLOBINS, ["--hits-out"]),
    "profile": ("search --iterations 2", DATA / "hbb_human.fa", GLOBINS, ["--alignment-out"]),
    "msa": ("msa", GLOBINS, ["--tree-out", "--guide-tree-out", "--identities-out"]),
    "view": ("view", "rows.fa", ["--tree-out", "--snps-out", "--identities-out"]),
    "figure": ("view -f svg", "rows.fa", ["--tree-out", "--snps-out"]),
}


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("name", RUNS)
def test_no_file_is_left_or_replaced_if_one_fails(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    *arguments, flags = RUNS[name]
    aligncli("msa", GLOBINS, "-o rows.fa")
    (tmp_path / "old").write_text("as before")
    flags = ["-o", *flags]
    for failing in flags:
        others = iter(["old", "new1", "new2"])
        files = [f"{flag} {'/dev/full' if flag == failing else next(others)}" for flag in flags]
        outcome = aligncli(*arguments, *files)
        assert outcome.status == 1, outcome.err
        assert "No space left" in outcome.err
        assert sorted(os.listdir()) == ["old", "rows.fa"]
        assert (tmp_path / "old").read_text() == "as before"
