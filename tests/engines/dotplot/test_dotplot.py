import subprocess
import sys
from itertools import product
from random import Random
from xml.etree import ElementTree

import matplotlib
import pytest
from command_line import DATA, PROGRAM, aligncli, write_fasta
from oracle import random_sequence

from aligncli.core.alphabets import DNA, reverse_complement
from aligncli.core.records import Record
from aligncli.engines.dotplot import Axis, shared_kmers


@pytest.mark.parametrize(("size", "cells"), [(1, 100), (2, 100), (3, 7), (5, 100), (70, 100)])
def test_dots_equal_comparing_every_word(size, cells):
    random = Random(size)
    sides = [[random_sequence(random, n, "AAAATTTtCGN") for n in (30, 4, 25)] for _ in "qt"]
    axes = [Axis("", [Record("", letters) for letters in side]) for side in sides]

    def words(side):
        return [
            (before + start, letters[start : start + size].upper())
            for before, letters in zip((0, 30, 34), side, strict=True)
            for start in range(len(letters) - size + 1)
        ]

    expected, scale = {"+": set(), "-": set()}, min(cells, 59)
    for (row, one), (column, other) in product(*map(words, sides)):
        for sign, word, place in ("+", one, row), ("-", reverse_complement(one), row + size - 1):
            if word == other and "N" not in word:
                expected[sign].add((place * scale // 59, column * scale // 59))
    grids = shared_kmers(*axes, DNA, size, "+-", cells)
    assert {
        sign: set(zip(*grid.nonzero(), strict=True)) for sign, grid in grids.items()
    } == expected


def test_text():
    assert aligncli("dotplot -l AACG AAGTT --word-size 2").out.endswith(
        "  AAGTT\nA \\....\nA .../.\nC ../..\nG .....\n"
    )
    assert aligncli("dotplot -l MKW MAW --word-size 1 --path").out.endswith("M #..\nK .o.\nW ..#\n")


@pytest.mark.parametrize(("name", "magic"), [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_pictures(name, magic, tmp_path):
    assert aligncli("dotplot", DATA / "16s.fa", "-o", tmp_path / name) == (0, "", "")
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_names_stay_text_in_svg(tmp_path):
    name = "<script>$\\frac{$&é"
    picture = aligncli("dotplot --path -f svg", write_fasta(tmp_path / "a.fa", {name: "GATTACA"}))
    assert name in ElementTree.fromstring(picture.out).itertext()


def test_a_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "aligncli.formats.writers.dotplot.picture", raising=False)
    monkeypatch.delitem(sys.modules, "aligncli.formats.writers.pictures", raising=False)
    status, _, message = aligncli("dotplot -l ACGT -f svg")
    assert status == 1
    assert "aligncli[plot]" in message
    assert message.endswith("pip install matplotlib\n")


def test_the_local_path_covers_only_the_shared_part():
    def path_cells(option):
        rows = aligncli("dotplot -l CCCGATTA TTGATTAGG --word-size 1", option).out.splitlines()[-8:]
        return [
            (row, column)
            for row, line in enumerate(rows)
            for column, mark in enumerate(line[2:])
            if mark in "#o"
        ]

    assert path_cells("--local-path") == [(3, 2), (4, 3), (5, 4), (6, 5), (7, 6)]
    assert len(path_cells("--path")) > 5


@pytest.mark.parametrize("flag", ["--path", "--local-path"])
def test_a_path_through_several_records_is_refused_with_advice(flag, tmp_path):
    records = write_fasta(tmp_path / "a.fa", ["GATTACA", "GATCA"])
    status, _, message = aligncli("dotplot", records, flag)
    assert status == 2
    assert f"{flag} needs one record" in message
    assert aligncli("dotplot", records, flag, "--query-region s0 --target-region s1").status == 0


def test_of_two_paths_the_local_one_is_drawn_with_a_note():
    command = "dotplot -l CCCGATTA TTGATTAGG --local-path"
    alone, both = aligncli(command), aligncli(command, "--path")
    assert (both.status, both.out, alone.err) == (0, alone.out, "")
    assert "--path has no effect" in both.err


@pytest.mark.parametrize("chosen", ["png", "svg", "pdf"])
def test_a_matplotlibrc_changes_no_byte(chosen, tmp_path):
    settings = ["image.origin: lower", "text.usetex: True", "font.size: 20", "savefig.dpi: 30"]
    settings += ["savefig.bbox: tight", "axes.facecolor: black", "svg.image_inline: False"]
    (tmp_path / "matplotlibrc").write_text("\n".join(settings))
    arguments = ["dotplot", "-l", "GATTACAGGC", "TTACAGAT", "--path", "-f", chosen]
    assert aligncli(arguments, "-o", tmp_path / "expected") == (0, "", "")
    found = subprocess.check_output([*PROGRAM, *arguments], cwd=tmp_path)
    assert found == (tmp_path / "expected").read_bytes()


def test_a_picture_leaves_the_settings_of_the_process_alone():
    with matplotlib.rc_context({"image.origin": "lower"}):
        assert aligncli("dotplot -l GATTACA -f svg").status == 0
        assert matplotlib.rcParams["image.origin"] == "lower"


def test_an_unknown_backend_does_no_harm(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "unknown")
    picture = subprocess.check_output([*PROGRAM, "dotplot", "-l", "GATTACA", "-f", "png"])
    assert picture.startswith(b"\x89PNG")
