"""Each command prints, in each format, the very bytes that are recorded in golden/.

A file there holds command lines, each followed by its output, its notes and its exit status. To add
a case, append its `$` line and run `pytest --record-golden tests/cli/test_golden.py`.
"""

import re
from pathlib import Path

import pytest
from command_line import DATA, aligncli

from aligncli import __version__
from aligncli.formats.writers.pages.markup import asset

PAGES = sorted((Path(__file__).parent / "golden").glob("*.txt"))
CASE = re.compile(r"^\$ aligncli (.*)\n", re.M)
GENE = (
    "TTGACAGCTAGCATGGCTAAAGGTGAAGAACTGTTCACCGGTGTTGTTCCG"
    "ATCCTGGTTGAACTGGATGGTGATGTTAACGGTCACTAAGGATCCTCGAGT"
)
SMALL_INPUTS = {
    "grid.txt": "1 1\n1 4\n-\n2\n3\n",
    "rows.fa": ">a\nACGTTGCA-CGTA\n>b\nACGTTGCATCGTA\n>c\nACCTTGCA-CGAA\n>d\n-CCTNGCA-CTAA\n",
    "gene.fa": f">gene\n{GENE}\n",
    "gene.gff3": "##gff-version 3\ngene\t.\tCDS\t13\t90\t.\t+\t0\tID=gfp\n",
    "mutants.fa": f">swap\n{GENE[:40]}T{GENE[41:]}\n>loss\n{GENE[:48]}{GENE[51:]}\n",
}


def transcript(arguments):
    status, out, err = aligncli(arguments)
    out = re.sub(rf"(VN:|source=aligncli ){re.escape(__version__)}", r"\1version", out)
    for name in "report.css", "report.js":  # or every report would repeat them
        out = out.replace(asset(name), f"[{name}]")
    return f"$ aligncli {arguments}\n{out}--- stderr\n{err}--- exit {status}\n\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_output_is_as_recorded(page, request, monkeypatch, tmp_path):
    for path in DATA.iterdir():
        (tmp_path / path.name).symlink_to(path)
    for name, text in SMALL_INPUTS.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    recorded = page.read_text(encoding="utf-8")
    found = "".join(map(transcript, CASE.findall(recorded)))
    if request.config.getoption("record_golden"):
        page.write_text(found, encoding="utf-8")
    assert found.split("\n") == recorded.split("\n")
