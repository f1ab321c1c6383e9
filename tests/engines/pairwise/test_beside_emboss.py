"""The scores of --preset emboss beside those of needle and water."""

from random import Random

import pytest
from command_line import DATA, table, write_fasta
from oracle import random_sequence


def our_scores(command, query, targets):
    rows = table(command, "--preset emboss", query, targets, columns="score")
    return [float(score) for [score] in rows]


@pytest.mark.parametrize(("command", "peer"), [("global", "needle"), ("local", "water")])
@pytest.mark.parametrize(("name", "kind"), [("globins.fa", "protein"), ("16s.fa", "nucleotide")])
def test_the_preset_gives_the_scores_of_emboss(command, peer, name, kind, peers, tmp_path):
    first = tmp_path / "first.fa"
    first.write_text(">" + (DATA / name).read_text().split(">")[1].replace("KHG", "UOJ", 1))
    theirs = peers.emboss_scores(f"{peer} -s{kind}", first, DATA / name)
    assert our_scores(command, first, DATA / name) == theirs


def test_needle_allows_a_gap_beside_an_overhang_only_at_the_left_end(peers, tmp_path):
    found = []
    for direction in (1, -1):
        query = write_fasta(tmp_path / "query.fa", ["ATTATAATTACCCC"[::direction]])
        target = write_fasta(tmp_path / "target.fa", ["ATTATAATTAGGGG"[::direction]])
        found += peers.emboss_scores("needle -snucleotide", query, target)
        assert our_scores("global", query, target) == [38.5]
    assert found == [35, 38.5]


def test_needle_is_lower_only_where_our_alignment_ends_in_a_gap(peers, tmp_path):
    random = Random(4)
    shared = random_sequence(random, 20)
    query = write_fasta(tmp_path / "query.fa", [shared + "CCCCCC"])
    tails = [random_sequence(random, random.randrange(12)) for _ in range(60)]
    targets = write_fasta(tmp_path / "targets.fa", [shared + tail for tail in tails])
    theirs = peers.emboss_scores("needle -snucleotide", query, targets)
    rows = table("global --preset emboss", query, targets, columns="score,cigar")
    differing = [
        (float(score) > their_score, cigar[-1] in "ID")
        for (score, cigar), their_score in zip(rows, theirs, strict=True)
        if float(score) != their_score
    ]
    assert set(differing) == {(True, True)}
