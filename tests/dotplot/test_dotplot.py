import sys
from itertools import product
from random import Random
from xml.etree import ElementTree

import pytest
from command_line import DATA, aligncli, write_fasta
from oracle import random_sequence

from aligncli.dotplot.dots import Axis, shared_words
from aligncli.records import Record, reverse_complement
from aligncli.scoring.alphabets import DNA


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
    grids = shared_words(*axes, DNA, size, "+-", cells)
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
    monkeypatch.delitem(sys.modules, "aligncli.dotplot.picture", raising=False)
    status, _, message = aligncli("dotplot -l ACGT -f svg")
    assert status == 1
    assert "aligncli[plot]" in message
