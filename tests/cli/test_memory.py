"""Long pairs, and --max-memory."""

from random import Random

import pytest
from command_line import DATA, aligncli, peak_memory, table, write_fasta
from oracle import AMINO_ACIDS, mutate, random_sequence
from rapidfuzz.distance import LCSseq, Levenshtein

from aligncli.core.alphabets import reverse_complement

GENES, PHAGE = DATA / "16s.fa", DATA / "lambda.fa.gz"


@pytest.fixture(scope="module")
def pair():
    random = Random(1)
    query = random_sequence(random, 150_000)
    near = mutate(random, query, 0.005)
    return query, near[:90_000] + random_sequence(random, 3000) + near[90_000:]


def test_long_distances_and_subsequences(pair, tmp_path):
    path = write_fasta(tmp_path / "pair.fa", pair)
    distance = Levenshtein.distance(*pair, score_hint=5000)
    [[found, transcript]] = table("editdist", path, columns="distance,transcript")
    assert int(found) == distance == len(transcript) - transcript.count("M")
    assert table("editdist", path, columns="distance") == [[found]]
    length = LCSseq.similarity(*pair, score_cutoff=145_000)
    assert table("lcs", path, columns="score") == [[str(length)]]


@pytest.mark.parametrize("command", ["global", "local", "editdist", "lcs"])
def test_less_memory_and_the_other_strand_change_no_path(command, pair, tmp_path):
    plus = write_fasta(tmp_path / "plus.fa", pair)
    minus = write_fasta(tmp_path / "minus.fa", [reverse_complement(pair[0]), pair[1]])
    lean = table(command, minus, "--strand both --max-memory 75M", columns="cigar,strand")
    assert lean == [[*table(command, plus, columns="cigar")[0], "-"]]


@pytest.mark.parametrize(
    "arguments",
    [
        *([name, GENES] for name in ("global", "local", "editdist", "lcs", "msa")),
        ["search", GENES, PHAGE],
        ["search -k 1", GENES, PHAGE],
        ["index", PHAGE, "-o out"],
        ["dotplot", PHAGE, "-o out.png"],
        ["score", DATA / "hbb_human.fa"],
    ],
)
def test_a_refusal_names_the_size(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, message = aligncli(*arguments, "--max-memory 10M")
    assert (status, out, list(tmp_path.iterdir())) == (1, "", [])
    assert " MB of memory, and the limit is 10 MB" in message


def test_msa_takes_the_leaner_method():
    assert "fast" in aligncli("msa -f plain --max-memory 100M", GENES).out
    assert "--method fast" in aligncli("msa --method accurate --max-memory 100M", GENES).err


@pytest.mark.parametrize("size", ["lots", "-1G", "0", "nan"])
def test_a_size_must_be_one(size):
    assert aligncli("lcs -l A C --max-memory", size).status == 2


@pytest.mark.parametrize("method", ["fast", "blast"])
def test_a_family_of_like_queries_and_targets_stays_within_the_limit(method, tmp_path):
    random = Random(1)
    protein = random_sequence(random, 120, AMINO_ACIDS)
    queries, targets = (
        write_fasta(
            tmp_path / name, [mutate(random, protein, 0.1, AMINO_ACIDS) for _ in range(count)]
        )
        for name, count in (("q.fa", 60), ("t.fa", 3000))
    )
    options = f"search --method {method} --max-hits 5 --max-memory 200M --threads 1 -f tsv"
    assert peak_memory(options, queries, targets) < 200e6
