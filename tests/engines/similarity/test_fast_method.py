"""--method fast finds the strong hits of the other methods, however the work is cut up."""

from random import Random

import pytest
from command_line import DATA, aligncli, table, write_fasta
from engines.similarity.test_similarity import assert_rescores, family, records, scheme_of, search
from oracle import AMINO_ACIDS, coding_dna, mutate, random_sequence

from aligncli.core.alphabets import PROTEIN, reverse_complement
from aligncli.engines.similarity import tuning
from aligncli.engines.similarity.statistics import SetSize

GLOBINS, FAST = DATA / "globins.fa", "search --method fast"
SCHEME = scheme_of(PROTEIN)


def facts(found):
    return [[(hit.target.name, hit.score, hit.evalue, hit.path) for hit in hits] for hits in found]


@pytest.mark.parametrize("limit", [{}, {"max_hits": 1}, {"max_hits": 7}, {"max_targets": 5}])
def test_strong_hits_are_those_of_blast_and_earn_their_scores(limit, kernel_set):
    queries, targets = family(1, PROTEIN, 150, 3, 90)
    found = search(SCHEME, queries, targets, method="fast", evalue=1e-5, **limit)
    assert facts(found) == facts(
        search(SCHEME, queries, targets, method="blast", evalue=1e-5, **limit)
    )
    assert [len(hits) for hits in found] == [next(iter(limit.values()), 30)] * 3
    for hit in (hit for hits in found for hit in hits):
        assert_rescores(hit, SCHEME, targets[int(hit.target.name[1:])].letters)


@pytest.mark.parametrize(
    "scores",
    [{"matrix": "PAM30"}, {"matrix": "BLOSUM45"}, {"match": 500, "mismatch": -300, "gap": 900}],
)
def test_other_scores_find_the_same_relatives(scores):
    queries, targets = family(2, PROTEIN, 120, 2, 8)
    found = search(scheme_of(PROTEIN, **scores), queries, targets, method="fast", max_hits=4)
    names = [{hit.target.name for hit in hits} for hits in found]
    assert names == [{f"s{number}" for number in range(first, 8, 2)} for first in (0, 1)]


def test_an_alignment_that_outgrows_narrow_lanes_is_whole(kernel_set):
    random = Random(3)
    query = random_sequence(random, 9000, AMINO_ACIDS)
    target = query[:8000] + query[8005:]
    [[hit]] = search(SCHEME, records([query]), records([target]), method="fast", evalue=1e-9)
    assert (hit.path.matches, hit.path.gaps) == (8995, 5)
    assert_rescores(hit, SCHEME, target)


def test_a_filter_is_applied_before_the_limit():
    random = Random(4)
    query = random_sequence(random, 400, AMINO_ACIDS)
    targets = [mutate(random, query, 0.25, AMINO_ACIDS, 2) for _ in range(60)] + [query[:40]]
    [[hit]] = search(
        SCHEME, records([query]), records(targets), method="fast", max_hits=1, min_identity=99
    )
    assert hit.target.name == "s60"


def behind_repeats(random):
    """The correction for composition takes most of the others' scores."""
    repeat, domain = "QQPAGSE" * 40, random_sequence(random, 120, AMINO_ACIDS)
    return repeat + domain, domain, [mutate(random, repeat, 0.03, "QPAGSE") for _ in range(60)]


def behind_fragments(random):
    """Its many gaps leave the best target only short ungapped stretches."""
    query = random_sequence(random, 300, AMINO_ACIDS)
    best = "W".join(query[at : at + 10] for at in range(0, 300, 10))
    return query, best, [query[at : at + 110] for at in range(60)]


def behind_split_targets(random):
    """The others' chains outscore their alignments, as no alignment crosses their middle."""
    query = random_sequence(random, 400, AMINO_ACIDS)
    middles = (random_sequence(random, 150, AMINO_ACIDS) for _ in range(60))
    best = "".join(letter if random.random() < 0.75 else "A" for letter in query)
    return query, best, [query[:200] + middle + query[200:] for middle in middles]


@pytest.mark.parametrize("limit", [{"max_hits": 1}, {"max_hits": 5}, {"max_targets": 1}])
@pytest.mark.parametrize("case", [behind_repeats, behind_fragments, behind_split_targets])
def test_a_clearly_best_hit_is_not_pruned(case, limit):
    query, best, others = case(Random(8))
    [hits] = search(SCHEME, records([query]), records([*others, best]), method="fast", **limit)
    assert hits[0].target.name == "s60"


def test_a_peptide_is_found_wherever_it_lies():
    random = Random(5)
    target = random_sequence(random, 300, AMINO_ACIDS)
    peptides = [target[start : start + size] for size in (12, 16, 20) for start in range(0, 281, 7)]
    found = search(SCHEME, records(peptides), records([target]), method="fast", max_hits=1)
    assert [[hit.target_row for hit in hits] for hits in found] == [[each] for each in peptides]


def test_a_peptide_is_searched_whenever_its_exact_copy_would_be_reported():
    peptide, others = records(["WCHMKDE"]), records(["AAAAWCHMKDEAAAA", "W", "GGG" * 90])
    [[hit]] = search(SCHEME, peptide, others, max_hits=1)
    assert facts(search(SCHEME, peptide, others, evalue=hit.evalue * 1.001)) == facts([[hit]])
    assert search(SCHEME, peptide, others, evalue=hit.evalue / 1e6) == [[]]


def test_threads_shards_groups_and_an_index_give_the_same_bytes(tmp_path, monkeypatch):
    index = tmp_path / "globins.idx"
    assert aligncli("index", GLOBINS, "-o", index).status == 0
    command = FAST, "--max-hits 6 -f tsv", GLOBINS
    whole = aligncli(*command, GLOBINS, "-j 1")
    assert len(whole.rows) == 1 + 6 * 45
    assert aligncli(*command, index, "-j 3").out == whole.out
    assert "".join(aligncli(*command, index, f"--shard {n}/4").out for n in "1234") == whole.out
    monkeypatch.setattr(tuning, "RANKED_GROUP", SetSize(1, 1))
    assert aligncli(*command, GLOBINS).out == whole.out


def test_every_block_of_a_large_database_is_searched(monkeypatch):
    queries, targets = family(6, PROTEIN, 100, 2, 40)
    whole = facts(search(SCHEME, queries, targets, method="fast", evalue=1e-5))
    monkeypatch.setattr(tuning, "RANKED_BLOCK", SetSize(10**9, 7))
    assert facts(search(SCHEME, queries, targets, 2, method="fast", evalue=1e-5)) == whole
    assert list(map(len, whole)) == [20, 20]


@pytest.mark.parametrize("is_dna_first", [True, False])
def test_dna_is_translated_on_either_side(is_dna_first, tmp_path):
    random = Random(7)
    protein = random_sequence(random, 90, AMINO_ACIDS)
    gene = coding_dna(random, protein)
    dna = write_fasta(tmp_path / "dna.fa", ["A" + gene, reverse_complement("AC" + gene)])
    inputs = [dna, write_fasta(tmp_path / "protein.fa", [protein])][:: 1 if is_dna_first else -1]
    columns = "query,target,strand,qstart,qend,tstart,tend,score,evalue"
    found = table(FAST, "--evalue 1e-9", *inputs, columns=columns)
    assert found == table("search --evalue 1e-9", *inputs, columns=columns)
    assert sorted(row[2] for row in found) == ["+", "-"]


def test_fast_rounds_find_what_exhaustive_ones_do():
    command = "search --iterations 3 --evalue 1e-3 -f blast6", DATA / "hbb_human.fa", GLOBINS
    assert aligncli(*command, "--method fast").rows == aligncli(*command).rows


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ((DATA / "16s.fa", DATA / "16s.fa"), 2, "is for proteins and translated DNA"),
        (("--word-size 4", GLOBINS, GLOBINS), 2, "--word-size needs --method blast"),
        (("--gap 0", GLOBINS, GLOBINS), 2, "--method fast needs a cost to extend a gap"),
    ],
)
def test_what_it_cannot_do_is_refused(arguments, status, words):
    outcome = aligncli(FAST, *arguments)
    assert outcome.status == status
    assert words in outcome.err


def test_a_stream_that_does_not_fit_is_refused_with_the_way_out(tmp_path):
    database = write_fasta(tmp_path / "db.fa", [AMINO_ACIDS * 500] * 1500)
    outcome = aligncli(FAST, DATA / "hbb_human.fa", database, "--max-memory 110M")
    assert (outcome.status, outcome.out) == (1, "")
    assert "search an index" in outcome.err
