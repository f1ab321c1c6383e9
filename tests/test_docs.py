"""The examples in the README and the docs are run, and their links are followed."""

import doctest
import gzip
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement
from command_line import DATA, ROOT, aligncli, write_fasta

PAGES = [ROOT / "README.md", DATA / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks(language, page):
    text = page.read_text(encoding="utf-8")
    return [block for found, block in FENCED.findall(text) if found == language]


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """The anchors that GitHub and MkDocs give to a page's headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def commands_in_tables(page):
    commands = re.findall(r"\| `aligncli ([^`]+)` \|$", prose(page), re.M)
    assert commands
    return commands


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A working folder that has data/, as a reader's clone does."""
    (tmp_path / "data").symlink_to(DATA)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def shell(command):
    """All that a terminal would show, so notes and errors too."""
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment["LC_ALL"] = "C"
    return subprocess.check_output(
        ["bash", "-c", command], env=environment, stderr=subprocess.STDOUT, text=True
    )


def lines(output):
    """Without the spaces at their ends, which editors remove from a page."""
    return [line.rstrip(" ") for line in output.rstrip().splitlines()]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks("console", page)], ids=name_of)
def test_commands_print_what_is_shown(page, clone):
    for makefile in blocks("make", page):
        name = makefile.splitlines()[0].removeprefix("# ")
        (clone / name).write_text(makefile)
    for block in blocks("console", page):
        for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, _, shown = example.partition("\n")
            assert lines(shell(command)) == lines(shown), command


@pytest.mark.parametrize("command", commands_in_tables(ROOT / "README.md"))
def test_the_commands_of_the_readme(command, clone):
    status, out, err = aligncli(command)
    assert (status, err) == (0, "")
    assert out


@pytest.mark.parametrize("command", commands_in_tables(ROOT / "docs/guide/other-tools.md"))
def test_the_equivalents_of_other_tools(command, clone):
    globins = [str(record.seq) for record in SeqIO.parse(DATA / "globins.fa", "fasta")]
    mrna = SeqIO.read(DATA / "bat5_cdna.fa", "fasta").seq
    write_fasta(clone / "a.fa", {"first": globins[0]})
    write_fasta(clone / "b.fa", globins[1:5])
    write_fasta(clone / "dna.fa", {"piece": mrna[300:600]})
    write_fasta(clone / "genome.fa", {"whole": reverse_complement(mrna)})
    write_fasta(clone / "proteins.fa", {"peptide": mrna[300:600].translate()})
    status, out, err = aligncli(command)
    assert status == 0, err
    assert re.search(r"\bs0\b|Hit 1:|Covered:|Exons:", out)


def test_the_api_examples(clone):
    text = "\n".join(blocks("pycon", ROOT / "docs/reference/api.md"))
    failed, tried = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, "api", None, 0)
    )
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', prose(page)):
        target, _, anchor = link.partition("#")
        path = (page.parent / target if target else page).resolve()
        assert path.exists(), link
        assert not anchor or anchor in anchors(path), link
        if ROOT / "docs" in page.parents:
            assert path.is_relative_to((ROOT / "docs").resolve()), f"the site lacks {link}"


def test_the_reference_is_that_of_the_code():
    pages = runpy.run_path(str(ROOT / "docs/write_reference.py"))["pages"]()
    assert pages
    for path, text in pages.items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name} is stale; run make docs"


def test_the_site_lists_every_page():
    listed = re.findall(r"\S+\.md$", (ROOT / "mkdocs.yml").read_text(), re.M)
    assert {ROOT / "docs" / name for name in listed} == set((ROOT / "docs").rglob("*.md"))


def test_completion():
    words = "COMP_WORDS='aligncli global --free' COMP_CWORD=2"
    assert shell(f"_ALIGNCLI_COMPLETE=bash_complete {words} aligncli") == "plain,--free-ends\n"


def test_the_simulated_samples_are_made_as_their_page_says():
    def read(name):
        with gzip.open(DATA / name, "rt") as text:
            return {record.id: str(record.seq) for record in SeqIO.parse(text, "fasta")}

    [reference], made = read("vdv1_reference.fa.gz").values(), {}
    for name, mutations, unknown in re.findall(
        r"^\| `(sim\d)` \| (.+) \| (.+) \|$", prose(DATA / "README.md"), re.M
    ):
        bases = dict(enumerate(reference, 1))
        for place, base in re.findall(r"(\d+)([ACGT])", mutations):
            bases[int(place)] = base
        for pattern, text, base in (
            (r"(\d+)_(\d+)del", mutations, ""),
            (r"(\d+) to (\d+)", unknown, "N"),
        ):
            for first, last in re.findall(pattern, text):
                bases |= dict.fromkeys(range(int(first), int(last) + 1), base)
        made[name] = "".join(bases[place] for place in range(31, 10_081))
    assert made == read("vdv1_simulated.fa.gz")
