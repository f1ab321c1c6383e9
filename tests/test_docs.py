"""The commands that the README and the recipes show, and the examples of the API, are run."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from command_line import DATA, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, *pages):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.M | re.S)
    return [block for page in pages for block in pattern.findall((ROOT / page).read_text())]


EXAMPLES = [
    example.partition("\n")[::2]
    for block in blocks("console", *PAGES)
    for example in re.split(r"^\$ ", block, flags=re.M)[1:]
]


@pytest.fixture
def shell(tmp_path):
    (tmp_path / "data").symlink_to(DATA)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    return lambda command: subprocess.check_output(
        ["bash", "-c", command], cwd=tmp_path, env=environment | {"PATH": path}, text=True
    )


@pytest.mark.parametrize(("command", "shown"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_a_command_prints_what_is_shown(command, shown, shell):
    assert shell(command).rstrip() == shown.rstrip()


def test_the_equivalents_of_other_tools(shell):
    commands = re.findall(r"\| `(aligncli [^`]+)` \|", (ROOT / "docs/recipes.md").read_text())
    shell("cp data/hbb_human.fa a.fa; cp data/globins.fa b.fa")
    shell("zcat data/lambda.fa.gz >dna.fa; cp data/globins.fa proteins.fa")
    assert len(commands) >= 5
    assert all(map(shell, commands))


def test_the_batch_makefile(shell, tmp_path):
    [makefile] = blocks("make", "docs/recipes.md")
    (tmp_path / "Makefile").write_text(makefile)
    shell("make -j2")
    whole = shell("aligncli global data/16s.fa --columns query,target,identity")
    assert (tmp_path / "identities.tsv").read_text() == whole


def test_the_api_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    text = "\n".join(blocks("pycon", "docs/api.md"))
    failed, tried = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, "api", None, 0)
    )
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists()
        if heading:
            assert f"# {heading.replace('-', ' ')}\n" in path.read_text().lower()


def test_completion(shell):
    words = "COMP_WORDS='aligncli global --free' COMP_CWORD=2"
    assert shell(f"_ALIGNCLI_COMPLETE=bash_complete {words} aligncli") == "plain,--free-ends\n"
