"""--identities-out, beside a count of each pair's columns."""

from random import Random

import pytest
from Bio.Data.IUPACData import ambiguous_dna_values as bases_of
from command_line import DATA, aligncli, table, write_fasta
from oracle import random_sequence

from aligncli.engines.msa import identities


def matrix(path):
    return [list(map(float, line.split("\t")[1:])) for line in path.read_text().splitlines()[1:]]


def plain_identity(one, other):
    def is_neutral(pair):
        meanings = [set(bases_of.get(letter, "")) for letter in pair]
        return max(map(len, meanings)) > 1 and set.intersection(*meanings)

    start = max(len(row) - len(row.lstrip("-")) for row in (one, other))
    end = min(len(row.rstrip("-")) for row in (one, other))
    pairs = zip(one.upper()[start:end], other.upper()[start:end], strict=True)
    columns = [pair for pair in pairs if pair != ("-", "-") and not is_neutral(pair)]
    return round(100 * sum(x == y for x, y in columns) / (len(columns) or 1), 2)


def test_each_pair_is_counted_by_itself(monkeypatch, tmp_path):
    monkeypatch.setattr(identities, "_COLUMNS_AT_A_TIME", 16)
    random = Random(1)
    rows = [random_sequence(random, 70, "AAAAAaaCCGGTTNRY---") for _ in range(7)] + ["-" * 70]
    path, out = write_fasta(tmp_path / "in.fa", rows), tmp_path / "out.tsv"
    assert aligncli("score --alphabet dna", path, "--identities-out", out).status == 0
    assert matrix(out) == [[plain_identity(one, other) for other in rows] for one in rows]


@pytest.mark.parametrize("name", ["globins.fa", "16s.fa"])
def test_msa_and_score_agree(name, tmp_path):
    aligned, first, second = (tmp_path / each for each in ("out.afa", "first", "second"))
    assert (
        aligncli("msa --method fast", DATA / name, "-o", aligned, "--identities-out", first)[0] == 0
    )
    assert aligncli("score", aligned, "--identities-out", second).status == 0
    assert first.read_text() == second.read_text()


@pytest.mark.parametrize("command", ["msa", "view", "score"])
def test_an_exact_half_is_identical_to_its_whole(command, tmp_path):
    whole = random_sequence(Random(2), 100, "ACDEFGHIKLMNPQRSTVWY")
    path, out = (
        write_fasta(tmp_path / "in.fa", [whole, whole[:50] + "-" * 50]),
        tmp_path / "out.tsv",
    )
    assert aligncli(command, path, "--identities-out", out).status == 0
    assert matrix(out) == [[100, 100], [100, 100]]


@pytest.mark.parametrize("pair", ["GATTNCAGG GATACRGTG", "HEAGAWGHEE HAWHEAE", "vintnérs vritérs"])
def test_a_pair_has_the_identity_of_global(pair, tmp_path):
    aligned, out = tmp_path / "pair.afa", tmp_path / "out.tsv"
    aligncli("global -l", pair, "-o", aligned)
    [[identity]] = table("global -l", pair, columns="identity")
    aligncli("score", aligned, "--identities-out", out, "--alphabet text" * pair.islower())
    assert matrix(out) == [[100, float(identity)], [float(identity), 100]]
