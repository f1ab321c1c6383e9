"""The confidence of columns, and the note on a row that is unrelated to the rest."""

import io
from itertools import combinations
from random import Random

import numpy as np
import pytest
from Bio import Align, AlignIO
from command_line import DATA, aligncli, write_fasta
from oracle import AMINO_ACIDS, coding_dna, random_sequence

from aligncli import Msa, View, native
from aligncli.core.alphabets import PROTEIN
from aligncli.core.markup import Markup
from aligncli.core.multiple_alignments import Insertion
from aligncli.engines.msa import tuning
from aligncli.engines.msa.confidence import mean_posteriors
from aligncli.engines.msa.rows import GAP, packed
from aligncli.engines.msa.scores import add_vectors, pair_model
from aligncli.engines.msa.support import Member
from aligncli.engines.msa.unrelated_rows import _identities

LYSOZYME = (
    "KVFGRCELAAAMKRHGLDNYRGYSLGNWVCAAKFESNFNTQATNRNTDGSTDYGILQINSRWWCNDGRTPGSRNLCNIPCSALLSSDITASVNCAKK"
    "IVSDGNGMNAWVAWRNRCKGTDVQAWIRGCRL"
)
LEGHAEMOGLOBIN = (
    "GALTESQAALVKSSWEEFNANIPKHTHRFFILVLEIAPAAKDLFSFLKGTSEVPQNNPELQAHAGKVFKLVYEAAIQLQVTGVVVTDATLKNLGSVHV"
    "SKGVADAHFPVVKEAILKTIKEVVGAKWSEELNSAWTIAYDELAIVIKKEMNDAA"
)
GLOBINS = {
    title.split()[0]: "".join(lines)
    for title, *lines in map(str.splitlines, (DATA / "globins.fa").read_text().split(">")[1:])
}


def mutated(random, letters, alphabet, rate=0.1):
    return "".join(random.choice(alphabet) if random.random() < rate else one for one in letters)


def family(count, alphabet=AMINO_ACIDS, seed=1):
    """Related ends of 40 letters, around middles that have nothing in common."""
    random = Random(seed)
    head, tail = (random_sequence(random, 40, alphabet) for _ in range(2))
    return {
        f"s{number}": mutated(random, head, alphabet)
        + random_sequence(random, random.randrange(12, 26), alphabet)
        + mutated(random, tail, alphabet)
        for number in range(count)
    }


def confidence_of(results):
    return results.with_confidence().confidence


def assert_only_the_ends_are_sure(percents):
    assert min(percents[5:25] + percents[-25:-5]) >= 90
    assert min(percents[40:-40]) < 70


@pytest.mark.parametrize("model", ["none", "builtin"])
def test_means_are_those_of_all_the_posteriors(kernel_set, model):
    results = Msa(model=model).run(list(family(6).values()))
    members, scores = sorted(results._members()), results.aligner.scores
    sequences = [each.sequence for each in members]
    add_vectors(hmm := pair_model(scores, list(map(len, sequences))), scores, sequences, 1)
    posteriors = native.Posteriors(packed(sequences))
    for query in range(len(members)):
        posteriors.compute(hmm, query, tuning.TUNINGS["protein"].least_posterior, native.Monitor())
    columns = [[at for at, code in enumerate(each.row) if code != GAP] for each in members]
    shares = [[] for _ in members[0].row]
    for one, other in combinations(range(len(members)), 2):
        matches = posteriors.matches(one, other)
        likely = {(columns[one][at], columns[other][to]): share for at, to, share in matches}
        for column in set(columns[one]) & set(columns[other]):
            shares[column].append(likely.get((column, column), 0))
    means, is_sampled = mean_posteriors(members, results.aligner)
    assert is_sampled.tolist() == list(map(bool, shares))
    assert means == pytest.approx([np.mean(each or [0]) for each in shares])


def test_dropped_insertions_are_put_back_without_a_column():
    member = Member.of("-AC-D", PROTEIN, [Insertion(0, 0, "W"), Insertion(3, 3, "YY")])
    assert member.sequence == PROTEIN.encode("WACYYD")
    assert member.columns() == [5, 1, 2, 5, 5, 4]


@pytest.mark.parametrize(
    ("count", "alphabet", "options"),
    [
        (6, AMINO_ACIDS, {}),
        (6, AMINO_ACIDS, {"method": "fast"}),
        (3, AMINO_ACIDS, {"method": "exact"}),
        (210, AMINO_ACIDS, {}),
        (6, "ACGT", {}),
    ],
)
def test_every_method_doubts_what_is_not_homologous(count, alphabet, options):
    results = Msa(**options).run(list(family(count, alphabet).values()))
    assert len(confidence_of(results)) == results.alignment.length
    assert_only_the_ends_are_sure(confidence_of(results))


@pytest.mark.parametrize("option", ["--add", "--reference"])
@pytest.mark.parametrize("keep_length", ["", "--keep-length"])
def test_fixed_columns_get_a_new_confidence(tmp_path, option, keep_length):
    first, *others = family(7).items()
    new, old = write_fasta(tmp_path / "new.fa", dict(others)), tmp_path / "old.sto"
    old.write_text(f"# STOCKHOLM 1.0\nold {first[1]}\n#=GC PP_cons {'1' * len(first[1])}\n//\n")
    inputs = (old, option, new) if option == "--add" else (new, option, old)
    table, rows = tmp_path / "confidence.tsv", tmp_path / "rows.fa"
    assert aligncli("msa", *inputs, keep_length, "-o", rows, "--confidence-out", table).status == 0
    assert aligncli("msa", *inputs, keep_length, "-o", tmp_path / "rows.sto").status == 0
    percents = View().run(tmp_path / "rows.sto").alignment.confidence
    lines = [f"{column}\t{percent}" for column, percent in enumerate(percents, 1)]
    assert table.read_text().splitlines() == ["column\tconfidence", *lines]
    assert_only_the_ends_are_sure(percents)


@pytest.mark.parametrize("keep_length", [False, True])
def test_a_codon_has_the_confidence_of_its_residue(keep_length):
    genes = [coding_dna(Random(2), protein) for protein in family(5).values()]

    def confidence(first, *others, **options):
        fixed = {"reference": [first], "keep_length": True} if keep_length else {}
        return confidence_of(Msa(**fixed, **options).run(others))

    residues = confidence(*family(5).values())
    assert confidence(*genes, codon=True) == [each for each in residues for _ in range(3)]


def test_copies_order_and_threads_change_nothing():
    sequences = list(family(6).values())
    usual = confidence_of(Msa().run(sequences))
    assert confidence_of(Msa(order="tree", threads=2).run(sequences[::-1])) == usual
    assert confidence_of(Msa().run(sequences * 2)) == [each or 100 for each in usual]
    assert set(confidence_of(Msa().run(sequences[:1]))) == {0}


def test_an_insertion_of_two_rows_among_many_is_sampled(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_SAMPLED_ROWS", 4)
    random = Random(3)
    whole = random_sequence(random, 80, "ACDEFGHIKLMNPQRST")
    sequences = [mutated(random, whole, "ACDEF") for _ in range(30)]
    sequences[:2] = (each[:40] + "WYWVWYYWVW" + each[40:] for each in sequences[:2])
    alignment = Msa().run(sequences).with_confidence()
    assert alignment.confidence[alignment.rows[0].index("WVWYY")] >= 90


def test_one_long_outlier_is_left_out():
    sequences = list(family(6).values())
    outlier = sequences[0] + random_sequence(Random(4), 5000, AMINO_ACIDS)
    assert min(confidence_of(Msa().run([*sequences, outlier]))[5:25]) >= 90


def test_genomes_have_none(tmp_path):
    genomes = DATA / "vdv1_simulated.fa.gz"
    for options in [], ["--keep-length", "--reference", DATA / "vdv1_reference.fa.gz"]:
        refused = aligncli("msa", genomes, *options, "--confidence-out", tmp_path / "out.tsv")
        assert refused.status == 1
        assert "up to 4,000 letters" in refused.err
    assert "PP_cons" not in Msa().run(genomes).text("stockholm")
    assert '"confidence"' not in Msa().run(genomes).text("html")


def test_every_percent_survives_the_markup():
    assert Markup().with_confidence(range(101)).confidence == list(range(101))


def test_view_keeps_the_sure_columns_and_draws_them():
    results = Msa().run(list(family(6).values()))
    text, table = results.text("stockholm"), results.confidence()
    assert AlignIO.read(io.StringIO(text), "stockholm").get_alignment_length() == len(table)
    assert Align.read(io.StringIO(text), "stockholm").length == len(table)
    viewed = View(min_confidence=73).run(results.with_confidence())
    assert viewed.confidence().values.tolist() == table[table.confidence >= 73].values.tolist()
    assert 'aria-label="confidence"' in results.text("html")
    assert "confidence" in viewed.text("svg")
    assert "confidence" not in View().run(results.alignment).text("svg")


def test_view_reads_the_track_of_hmmer_and_refuses_a_file_without(tmp_path):
    path = tmp_path / "hmmer.sto"
    path.write_text("# STOCKHOLM 1.0\na MKvLW\nb MK.LF\n#=GC PP_cons 6*.70\n//\n")
    assert aligncli("view --min-confidence 70 -f tsv --no-header", path).rows[0] == ["a", "KL"]
    plain = write_fasta(tmp_path / "plain.fa", {"a": "MKLW", "b": "MKLF"})
    for option in "--min-confidence 70", f"--confidence-out {tmp_path / 'out.tsv'}":
        refused = aligncli("view", plain, option)
        assert refused.status == 1
        assert "plain.fa: this alignment has no confidence" in refused.err


@pytest.mark.parametrize("options", ["", "--method fast", "--model none --order tree"])
@pytest.mark.parametrize("step", [1, 6, 12])
def test_lysozyme_is_named_but_no_remote_globin_or_fragment(tmp_path, options, step):
    records = dict(list(GLOBINS.items())[::step])
    records |= {"lupin": LEGHAEMOGLOBIN, "piece": GLOBINS["HBB_RABIT"][50:75]}
    assert not aligncli("msa", write_fasta(tmp_path / "in.fa", records), options).err
    path = write_fasta(tmp_path / "in.fa", records | {"lysozyme": LYSOZYME})
    assert "Note: lysozyme seems unrelated" in aligncli("msa", path, options).err


def test_identities_to_the_consensus_are_those_of_a_plain_count():
    rows = Msa().align(list(family(9).values())).rows
    encoded = [Member.of(row, PROTEIN).row for row in rows]
    consensus, support, _ = native.consensus(encoded, PROTEIN.unknown_code)
    shared = [at for at, code in enumerate(consensus) if code != GAP and support[at] > 1]
    matches = [[row[at] == consensus[at] for at in shared if row[at] != GAP] for row in encoded]
    assert _identities(list(rows), PROTEIN) == pytest.approx(list(map(np.mean, matches)))


@pytest.mark.parametrize(("letters", "unknown"), [("ACGT", "N"), (AMINO_ACIDS, "X")])
def test_unknown_letters_in_one_row_cast_no_doubt_on_the_others(letters, unknown):
    random = Random(4)
    first = random_sequence(random, 400, letters)
    rows = [first, mutated(random, first, letters, 0.03), first[:100] + unknown * 200 + first[300:]]
    assert min(confidence_of(Msa().run(rows))[10:-10]) >= 90


def test_unknown_letters_are_left_out_beside_insertions():
    member = Member.of("XA-XC", PROTEIN, [Insertion(2, 2, "WX")]).without(PROTEIN.unknown_code)
    assert member.columns() == [5, 1, 5, 5, 5, 4]
