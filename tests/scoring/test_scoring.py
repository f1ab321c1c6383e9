from decimal import Decimal

import pytest
from command_line import aligncli, table, write_fasta

from aligncli.scoring.numbers import Scale, format_number


@pytest.mark.parametrize(
    ("literals", "alphabet"),
    [
        ("ACGT acgu", "dna"),
        ("GRYTAC CCGATTTCGG", "dna"),
        ("MKVHRWSD MKVHRWSD", "protein"),
        ("heagawghee PAWHEAE", "protein"),
        ("Kitten kitten", "text"),
        ("1234 124", "text"),
    ],
)
def test_alphabet_of_literals(literals, alphabet):
    assert f"global, {alphabet}\n" in aligncli("global -l", literals).out


@pytest.mark.parametrize(
    ("queries", "targets", "alphabet"),
    [
        (["GATGAC", "MKWLEF"], ["MKWLEF", "GATGAC"], "protein"),
        (["MKVHRWSD"], ["MKVHRWSD"], "protein"),
        (["GGACTACNVGGGTWTCTAAT"], ["GTGYCAGCMGCCGCGGTAA"], "dna"),
        (["RRRCWWGYYY"], ["ACGTACGT"], "dna"),
        (["gaUUacR"], ["gaUUacR"], "dna"),
        ([""], ["MKWLEF"], "protein"),
    ],
)
def test_alphabet_of_files(queries, targets, alphabet, tmp_path):
    files = write_fasta(tmp_path / "q.fa", queries), write_fasta(tmp_path / "t.fa", targets)
    assert f"global, {alphabet}\n" in aligncli("global", *files).out


def test_dna_against_protein_is_refused(tmp_path):
    dna = write_fasta(tmp_path / "genes.fa", ["ACGTACGT"])
    protein = write_fasta(tmp_path / "proteins.fa", ["MKWLEF"])
    outcome = aligncli("local", dna, protein)
    assert outcome.status == 1
    assert all(word in outcome.err for word in ["genes.fa", "proteins.fa", "--alphabet"])
    assert aligncli("local --alphabet protein", dna, protein).status == 0


def test_one_stray_letter_does_not_make_a_gene_a_protein(tmp_path):
    outcome = aligncli("local", write_fasta(tmp_path / "genes.fa", ["ACGT" * 20 + "E", "ACGT"]))
    assert "record s0, letter 81: 'E'" in outcome.err


@pytest.mark.parametrize(("rare", "usual"), ["UC", "OK", "JX"])
def test_rare_residues_score_as_their_stand_ins(rare, usual):
    def score(letter):
        return table(f"global -l WW{letter}F WW{usual}F", columns="score")

    assert score(rare) == score(usual)


def test_a_nucleotide_matrix_scores_ambiguity_codes():
    assert table("global -l ACGU ACRT --matrix ednafull", columns="score") == [["16"]]


def test_fractions_add_up_exactly():
    assert table("global -l AAA AAA --match 0.1", columns="score") == [["0.3"]]
    assert table("editdist -l A C --replace 0.00001", columns="distance") == [["0.00001"]]


def test_scale_takes_the_largest_common_unit():
    scale = Scale(map(Decimal, ["1.5", "-4.5", "0"]))
    assert scale.units(Decimal("-4.5")) == -3
    assert [format_number(number) for number in scale.numbers([1, 2])] == ["1.5", "3"]


def test_every_listed_matrix_works():
    names = aligncli("global --list-matrices").out.split()
    assert "PAM1" in names
    for name in names:
        [[score, cigar]] = table(
            "global -l ACGTTGCA ACGTTGCA --matrix", name, columns="score,cigar"
        )
        assert (float(score) > 0, cigar) == (True, "8=")
    assert table("global -l WC CW --matrix PAM1", columns="mismatches") == [["0"]]
