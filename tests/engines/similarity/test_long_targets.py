"""Several alignments of one pair, and long targets, which are searched in chunks."""

from itertools import pairwise
from random import Random

import pytest
from command_line import table, write_fasta
from oracle import AMINO_ACIDS, mutate, random_sequence

from aligncli.engines.similarity import tuning

COLUMNS = "score,qstart,qend,tstart,tend,cigar"
alphabets = pytest.mark.parametrize("letters", ["ACGT", AMINO_ACIDS], ids=["dna", "protein"])


def domain_and_repeats(letters, copies, spacing, folder):
    random = Random(1)
    domain = random_sequence(random, 70, letters)
    target = "".join(
        random_sequence(random, random.randrange(spacing), letters)
        + mutate(random, domain, 0.06, letters, 2)
        for _ in range(copies)
    )
    return write_fasta(folder / "domain.fa", [domain]), write_fasta(folder / "long.fa", [target])


@alphabets
def test_top_is_that_of_local(letters, tmp_path):
    files = domain_and_repeats(letters, 5, 30, tmp_path)
    arguments = "search --method sw --no-composition --evalue 1e-6", *files
    expected = table("local --top 5", *files, columns=COLUMNS)
    assert table(*arguments, columns=COLUMNS) == expected
    assert table(*arguments, "--top 1", columns=COLUMNS) == expected[:1]
    assert table(*arguments, "--top 3", columns=COLUMNS) == expected[:3]
    assert table(*arguments, "--top 9", columns=COLUMNS) == expected


@alphabets
@pytest.mark.parametrize("method", ["sw", "blast"])
def test_each_copy_has_its_own_evalue(letters, method, tmp_path):
    files = domain_and_repeats(letters, 5, 30, tmp_path)
    arguments = "search --no-composition --evalue 1e-6 --method", method, *files
    rows = table(*arguments, "--top 9", columns="evalue,tstart,tend")
    evalues = [float(row[0]) for row in rows]
    assert len(rows) == 5
    assert evalues == sorted(evalues)
    assert len(set(evalues)) > 2
    spans = sorted((int(start), int(end)) for _, start, end in rows)
    assert all(first[1] < second[0] + 5 for first, second in pairwise(spans))
    assert table(*arguments, "--top 2", columns="evalue,tstart,tend") == rows[:2]


@alphabets
@pytest.mark.parametrize("method", ["--method sw", "--method sw --top 99", "--method blast"])
def test_chunks_and_threads_change_nothing(letters, method, monkeypatch, tmp_path):
    files = domain_and_repeats(letters, 60, 400, tmp_path)
    arguments = "search --evalue 1e-6", method, *files
    whole = table(*arguments, "-j 1", columns=COLUMNS)
    assert len(whole) == 60
    monkeypatch.setattr(tuning, "LONGEST_WHOLE_TARGET", 1000)
    monkeypatch.setattr(tuning, "OVERLAPS_PER_CHUNK", 1)
    monkeypatch.setattr(tuning, "SHORTEST_CHUNK", 1)
    monkeypatch.setattr(tuning, "SEEDED_CHUNK", 1024)
    assert table(*arguments, "-j 1", columns=COLUMNS) == whole
    assert table(*arguments, "-j 3", columns=COLUMNS) == whole
