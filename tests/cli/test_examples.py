from pathlib import Path

import pytest
from command_line import aligncli

FOLDER = Path(__file__).parent
LINES = (FOLDER / "examples.tsv").read_text().split("\n")
CASES = [line.split("\t") for line in LINES if line and not line.startswith("#")]


@pytest.mark.parametrize(("arguments", "expected"), CASES)
def test_example(arguments, expected, kernel_set, monkeypatch):
    monkeypatch.chdir(FOLDER)
    wanted = [row.split() for row in expected.split(";") if row]
    assert sorted(aligncli(arguments, "--no-header").rows) == sorted(wanted)
