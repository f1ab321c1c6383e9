from itertools import combinations
from random import Random

import pytest
from command_line import DATA, aligncli, table, write_fasta
from oracle import random_sequence, rescore


def every_alignment(sequences):
    if not any(sequences):
        yield [""] * len(sequences)
    present = [index for index, letters in enumerate(sequences) if letters]
    for size in range(1, len(present) + 1):
        for chosen in combinations(present, size):
            steps = [int(index in chosen) for index in range(len(sequences))]
            heads = [letters[:step] or "-" for letters, step in zip(sequences, steps, strict=True)]
            rests = [letters[step:] for letters, step in zip(sequences, steps, strict=True)]
            for rows in every_alignment(rests):
                yield list(map(str.__add__, heads, rows))


def sum_of_pairs(rows, gap_open, gap_extend):
    total = 0
    for pair in combinations(rows, 2):
        columns = [column for column in zip(*pair, strict=True) if column != ("-", "-")]
        total += rescore(
            [one for one, _ in columns],
            [other for _, other in columns],
            lambda one, other: 2 if one == other else -3,
            lambda length: gap_open + (length - 1) * gap_extend,
        )
    return total


@pytest.mark.parametrize("gaps", [(2, 2), (3, 0.5), (1, 0), (1, 3)])
@pytest.mark.parametrize("lengths", [(3, 2, 3), (1, 4, 2), (2, 1, 2, 1), (3, 0, 2), (4,)])
def test_exact_against_enumeration(gaps, lengths, kernel_set, tmp_path):
    random = Random(str((gaps, lengths)))
    sequences = [random_sequence(random, length, "AC") for length in lengths]
    options = "--method exact -f tsv --no-header --gap-open {} --gap-extend {}".format(*gaps)
    found = aligncli("msa", write_fasta(tmp_path / "in.fa", sequences), options).rows
    rows = [row for _, row in found]
    assert [row.replace("-", "") for row in rows] == sequences
    best = max(sum_of_pairs(each, *gaps) for each in every_alignment(sequences))
    assert sum_of_pairs(rows, *gaps) == best


def test_exact_on_two_sequences_is_global(tmp_path):
    pair = DATA / "hbb_human.fa", DATA / "hba_macfa.fa"
    aligncli("msa --method exact", *pair, "-o", tmp_path / "pair.aln")
    expected = table("global", *pair, columns="score")
    assert table("score", tmp_path / "pair.aln", columns="score") == expected


@pytest.mark.parametrize(("count", "reason"), [(4, "GB"), (6, "at most 5 sequences")])
def test_exact_refuses_what_would_not_fit(count, reason):
    outcome = aligncli("msa --method exact -l", ["ACGT" * 100] * count)
    assert outcome.status == 1
    assert reason in outcome.err


@pytest.mark.parametrize("seed", range(5))
def test_score_against_every_pair(seed, tmp_path):
    random = Random(seed)
    rows = [random_sequence(random, 30, "ACGT----") for _ in range(6)]
    path = write_fasta(tmp_path / "in.fa", rows)
    ((score,),) = table("score --gap-open 4.5 --gap-extend 1", path, columns="score")
    assert float(score) == sum_of_pairs(rows, 4.5, 1)


@pytest.mark.parametrize("command", ["global", "local"])
def test_score_of_each_pair_in_a_clustal_stream(command, tmp_path):
    pairs = DATA / "hbb_human.fa", DATA / "globins.fa"
    aligncli(command, *pairs, "-o", tmp_path / "all.aln")
    outcome = aligncli("score --no-header --columns score,length", tmp_path / "all.aln")
    assert (outcome.rows, outcome.err) == (table(command, *pairs, columns="score,length"), "")


@pytest.mark.parametrize(
    ("free", "score"), [("none", "-10"), ("query", "-3"), ("target", "-1"), ("both", "6")]
)
def test_free_ends(free, score, tmp_path):
    path = write_fasta(tmp_path / "in.fa", ["--ACGT", "TTACG."])
    assert table("score --free-ends", free, path, columns="score") == [[score]]


def test_q_and_tc_count_the_upper_case_columns(tmp_path):
    reference = write_fasta(tmp_path / "ref.fa", {"a": "ACgT", "b": "ACgT", "c": "AC.T"})
    rows = {"c": "A-CT-", "other": "AAAAA", "b": "AC-GT", "a": "AC-GT"}
    test = write_fasta(tmp_path / "test.fa", rows)
    assert table("score", test, "--reference", reference, columns="q,tc") == [["0.5556", "0.3333"]]


def test_score_refuses_what_is_no_alignment_or_another_one(tmp_path):
    assert "not an alignment" in aligncli("score", DATA / "globins.fa").err
    one = write_fasta(tmp_path / "one.fa", ["ACGT", "ACGT"])
    other = write_fasta(tmp_path / "other.fa", ["ACGT", "ACGA"])
    assert "the letters of s1" in aligncli("score", one, "--reference", other).err
