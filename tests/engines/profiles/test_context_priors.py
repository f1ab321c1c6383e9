"""--model in a search."""

from array import array
from random import Random

import pytest
from Bio import SeqIO
from command_line import DATA, aligncli, table, write_fasta
from oracle import AMINO_ACIDS, coding_dna, random_sequence

from aligncli import Scoring, Search
from aligncli.core.alphabets import PROTEIN
from aligncli.core.multiple_alignments import PlacedRow
from aligncli.core.profiles import ROW_SIZE
from aligncli.core.records import Record
from aligncli.engines.context.models import RESIDUES, BuiltinModel
from aligncli.engines.profiles.building import ProfileBuilder
from aligncli.engines.profiles.families import Family

GLOBINS, ONE = DATA / "globins.fa", DATA / "hbb_human.fa"
BY_NAME = {record.id: str(record.seq) for record in SeqIO.parse(GLOBINS, "fasta")}
COLUMNS = "query,target,score,evalue"
FIRST_SEEN = {}
pytestmark = pytest.mark.filterwarnings("ignore::aligncli.core.errors.Note")


def found(options, queries=ONE, database=GLOBINS):
    return table("search " + options, queries, database, columns=COLUMNS)


def lone_profile(letters, model):
    query = Record("query", letters)
    builder = ProfileBuilder(Scoring().scheme(PROTEIN), model)
    return builder.profile(Family(query, [PlacedRow(query, letters)])).strands[0]


def test_only_searches_with_profiles_have_the_model_unasked():
    assert found("") == found("--model none") != found("--model builtin")
    assert [row[1:] for row in found("--profile")] == [row[1:] for row in found("--model builtin")]
    assert found("--iterations 2") == found("--iterations 2 --model builtin")
    assert found("--iterations 2") != found("--iterations 2 --model none")


def test_the_model_makes_a_distant_globin_more_significant():
    [[*_, plain]], [[*_, in_context]] = (
        found(f"--target-region MYG_MUSAN --model {name}") for name in ("none", "builtin")
    )
    assert float(in_context) < float(plain) / 10


def test_copies_and_near_copies_rank_first():
    random = Random(1)
    for name in list(BY_NAME)[::9]:
        near = list(BY_NAME[name])
        for place in random.sample(range(len(near)), 3):
            near[place] = random.choice(AMINO_ACIDS)
        first, second, *_ = Search(model="builtin").find(
            "".join(near), {**BY_NAME, "copy": "".join(near)}
        )
        assert {first.target.name, second.target.name} == {"copy", name}
        assert first.target.name == "copy"


def test_a_peptide_keeps_the_scores_of_the_matrix(tmp_path):
    peptide = write_fasta(tmp_path / "peptide.fa", [BY_NAME["MYG_HORSE"][20:30]])
    assert found("--model builtin", peptide) == found("", peptide) != []


def test_chance_gives_no_more_hits_than_e_says():
    random, pool = Random(2), "".join(BY_NAME.values())
    strangers = [random_sequence(random, 300, pool) for _ in range(500)]
    assert (
        5 <= len(Search(model="builtin").find(list(BY_NAME.values())[::9], strangers)) <= 50 * 1.6
    )


@pytest.mark.parametrize("letters", ["Q", "GPP", "EEEKKRA", "STSP"])
def test_low_complexity_does_not_flood(letters):
    random = Random(3)
    query, *targets = (
        random_sequence(random, 60, AMINO_ACIDS) + random_sequence(random, 90, letters)
        for _ in range(60)
    )
    assert Search(model="builtin", evalue=1e-3).find(query, targets) == []


@pytest.mark.parametrize("query", ["W", "X" * 30, "MKXBZU*WHC" * 3])
def test_odd_queries(query):
    hits = Search(model="builtin", alphabet="protein", iterations=2).find(query, BY_NAME)
    assert all(hit.evalue > 0.01 for hit in hits)


def test_an_index_shards_and_the_fast_method_agree(tmp_path):
    queries = write_fasta(tmp_path / "queries.fa", dict(list(BY_NAME.items())[::9]))
    options = "--model builtin --evalue 1e-12"
    expected = found(options, queries)
    aligncli("index", GLOBINS, "-o", tmp_path / "index")
    assert found(options + " -j 3", queries, tmp_path / "index") == expected
    assert found(options + " --method fast", queries) == expected
    shards = [row for shard in "12" for row in found(f"{options} --shard {shard}/2", queries)]
    assert sorted(shards) == sorted(expected)


def test_translated_targets(tmp_path):
    gene = "TAA" * 20 + coding_dna(Random(4), BY_NAME["MYG_HORSE"]) + "TAA" * 9
    [[*_, score, _]] = found(
        "--model builtin --evalue 1e-6", ONE, write_fasta(tmp_path / "g.fa", [gene])
    )
    assert score == found("--model builtin --target-region MYG_HORSE")[0][2]


def test_a_profile_is_the_same_on_every_kernel_set(kernel_set):
    columns = lone_profile(BY_NAME["MYG_HORSE"], BuiltinModel())
    assert columns == FIRST_SEEN.setdefault("columns", columns)


def test_a_language_model_adds_its_predictions():
    class ExpectsTryptophan:
        kind = "esm"

        def logits(self, protein):
            logits = array("f", [0] * len(RESIDUES) * len(protein))
            logits[10 * len(RESIDUES) + RESIDUES.index("W")] = 9
            return logits.tobytes()

    scores = array("b", lone_profile(BY_NAME["MYG_HORSE"], ExpectsTryptophan()).scores)
    column = scores[10 * ROW_SIZE : 11 * ROW_SIZE]
    assert PROTEIN.letters[column.index(max(column))] == "W"
