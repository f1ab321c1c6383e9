from random import Random

import pytest
from command_line import aligncli
from oracle import random_sequence

GRID = "2 2\n1 0 2\n4 6 5\n-\n3 2\n3 2\n0 7\n"


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (GRID, "17\ndown right down right\n"),
        (GRID + "-\n9 0\n0 14.5\n", "23.5\ndiagonal diagonal\n"),
    ],
)
def test_tourist(text, answer, tmp_path):
    (tmp_path / "grid").write_text(text)
    assert aligncli("textbook tourist", tmp_path / "grid").out == answer


def test_a_broken_grid_names_its_line(tmp_path):
    (tmp_path / "grid").write_text(GRID.replace("4 6 5", "4 6"))
    assert (
        "line 3: a line of down weights needs 3"
        in aligncli("textbook tourist", tmp_path / "grid").err
    )


def shared(one, other):
    return max(length for length in range(len(one) + 1) if one[:length] == other[:length])


def test_suffixes_and_transform_equal_plain_sorting():
    random = Random(1)
    for length in range(30):
        text = random_sequence(random, length, "AAB")
        suffixes = sorted((text + "$")[start:] for start in range(length + 1))
        assert aligncli("textbook suffixes", [text]).rows[1:] == [
            [str(length + 2 - len(suffix)), str(shared(above, suffix)), suffix]
            for above, suffix in zip(["", *suffixes], suffixes, strict=False)
        ]
        [[transform]] = aligncli("textbook bwt", [text]).rows
        assert aligncli("textbook bwt --inverse", [transform]).rows == [[text]]


def test_banana():
    assert aligncli("textbook bwt BANANA").out == "ANNB$AA\n"
    assert "not the transform" in aligncli("textbook bwt --inverse A$B").err
    assert aligncli("textbook suffixes BANANA --tree").out.split("\n") == [
        *["root", "├─ $ [7]", "├─ A", "│  ├─ $ [6]", "│  └─ NA", "│     ├─ $ [4]"],
        *["│     └─ NA$ [2]", "├─ BANANA$ [1]", "└─ NA", "   ├─ $ [5]", "   └─ NA$ [3]", ""],
    ]
