"""Only a perfect fit prints as 100, or passes a filter of 100, and N covers nothing."""

import json
from random import Random

import pytest
from command_line import aligncli, table, write_fasta
from oracle import random_sequence

GENOME = random_sequence(Random(1), 30_000)
SHORT = GENOME[:60]
MASKED = SHORT[:25] + "N" * 10 + SHORT[35:]


def changed_at(letters, place):
    return letters[:place] + ("C" if letters[place] == "A" else "A") + letters[place + 1 :]


@pytest.fixture
def files(tmp_path):
    """A genome, and a copy with one mismatch that lacks the last base."""
    sample = write_fasta(tmp_path / "sample.fa", {"sample": changed_at(GENOME, 15_000)[:-1]})
    return sample, write_fasta(tmp_path / "genome.fa", {"genome": GENOME})


def test_a_near_copy_does_not_pass_for_a_perfect_one(files):
    def hits(*arguments):
        return len(table("search --evalue 1e-50", *arguments, columns="target"))

    assert hits(*files, "--min-identity 99.996 --min-query-cover 100") == 1
    assert hits(*files, "--min-identity 100") == 0
    assert hits(*files, "--min-target-cover 100") == 0
    assert hits(*files[::-1], "--min-query-cover 100") == 0


def test_a_near_copy_does_not_print_as_100(files):
    columns = "identity,qcover,tcover"
    assert table("local", *files, columns=columns) == [["99.99", "100", "99.99"]]
    found = json.loads(aligncli("local -f jsonl --columns", columns, *files[::-1]).out)
    assert found == {"identity": 99.99, "qcover": 99.99, "tcover": 100}
    for command in "local", "local -f html", "search --evalue 1e-50":
        assert "29998/29999 (99.9%)" in aligncli(command, *files).out


def test_nor_does_it_in_blast6(tmp_path):
    genome = random_sequence(Random(2), 210_000)
    files = (
        write_fasta(tmp_path / f"{number}.fa", [letters])
        for number, letters in enumerate([genome, changed_at(genome, 1000)])
    )
    assert aligncli("search -f blast6 --max-hits 1", *files).rows[0][2:5] == [
        "99.999",
        "210000",
        "1",
    ]


def test_nor_among_the_figures_of_score(tmp_path):
    others = changed_at(GENOME, 9) + "-", GENOME + "A"
    trusted = write_fasta(tmp_path / "trusted.fa", [GENOME + "-", *others])
    rows = write_fasta(tmp_path / "rows.fa", [GENOME[:-1] + "-" + GENOME[-1], *others])
    out = tmp_path / "identities.tsv"
    figures = table("score", rows, "--reference", trusted, columns="q,tc")
    assert figures == [["0.9999", "0.9999"]]
    assert aligncli("score", trusted, "--identities-out", out).status == 0
    assert out.read_text().split("\n")[1].split("\t") == ["s0", "100", "99.99", "100"]


@pytest.mark.parametrize(
    ("pair", "figures"),
    [
        ((SHORT, MASKED), "83.333 60 10"),
        ((MASKED, SHORT), "83.333 60 10"),
        ((MASKED, MASKED), "100.000 60 0"),
    ],
)
def test_blast6_counts_n_as_blastn_does(pair, figures):
    assert aligncli("search -f blast6 -l", *pair).rows[0][2:5] == figures.split()


@pytest.mark.parametrize("command", ["search --max-hits 1", "local", "global"])
@pytest.mark.parametrize(
    ("pair", "covers"),
    [
        ((SHORT, MASKED), "83.33 83.33"),
        ((MASKED.lower(), SHORT), "83.33 83.33"),
        ((MASKED, MASKED), "83.33 83.33"),
        ((MASKED.replace("N", "NNNN", 1), SHORT), "79.37 83.33"),
        ((SHORT[:30] + {"A": "R", "G": "R"}.get(SHORT[30], "Y") + SHORT[31:], SHORT), "100 100"),
    ],
)
def test_n_covers_nothing(command, pair, covers):
    assert table(command, "-l", *pair, columns="qcover,tcover") == [covers.split()]


@pytest.mark.parametrize("side", ["query", "target"])
def test_n_does_not_help_a_hit_through_a_cover_filter(side):
    command = f"search --evalue 1e-5 -l {SHORT} {MASKED} --min-{side}-cover"
    assert [len(table(command, least, columns="score")) for least in (83, 84)] == [1, 0]
