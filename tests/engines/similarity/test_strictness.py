"""A search for strong hits asks more of its seeds, and still finds clear relatives."""

from random import Random

import pytest
from command_line import table, write_fasta
from oracle import coding_dna, mutate, random_sequence

from aligncli.engines.similarity.seeded import SeededMethod

LETTERS = "ARNDCQEGHILKMFPSTWYV"


@pytest.mark.parametrize("word_size", [2, 3, 4, 5])
def test_a_low_evalue_keeps_the_alignments_of_clear_relatives(word_size, tmp_path):
    random = Random(word_size)
    query = random_sequence(random, 300, LETTERS)
    targets = {f"t{index}": mutate(random, query, 0.25, LETTERS) for index in range(20)}
    files = write_fasta(tmp_path / "q.fa", {"q": query}), write_fasta(tmp_path / "t.fa", targets)

    def best_hits(evalue):
        options = f"--method blast --word-size {word_size} --top 1 --evalue {evalue}"
        return table("search", *files, options, columns="target,score")

    assert len(best_hits(1e-3)) == len(targets)
    assert best_hits(1e-3) == best_hits(10)


@pytest.mark.parametrize("is_translated", [False, True])
def test_a_low_evalue_extends_far_fewer_chance_seeds(is_translated, monkeypatch, tmp_path):
    random, extended = Random(1), []
    query = random_sequence(random, 300, LETTERS)
    files = (
        write_fasta(tmp_path / "q.fa", [coding_dna(random, query) if is_translated else query]),
        write_fasta(tmp_path / "t.fa", [random_sequence(random, 400, LETTERS) for _ in range(300)]),
    )

    def counting(*arguments):
        kernel, seeded = seed(*arguments)
        extended.append(sum(len(each.listed()) for each in seeded))
        return kernel, seeded

    seed = SeededMethod.ungapped_hsps
    monkeypatch.setattr(SeededMethod, "ungapped_hsps", counting)
    for evalue in 2e-3, 1e-3:
        table("search -j 1 --method blast --evalue", [evalue], *files, columns="target")
    lenient, strict = extended
    assert 0 < strict < lenient / 2
