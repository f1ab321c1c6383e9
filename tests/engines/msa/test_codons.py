"""--codon, with the alignment of Biopython's translations as the oracle."""

import re
from random import Random

import pytest
from Bio.Data.CodonTable import standard_dna_table
from Bio.Seq import translate
from command_line import DATA, aligncli, write_fasta
from oracle import AMINO_ACIDS, coding_dna, mutate, random_sequence

from aligncli import Msa


def genes_and_proteins(code=1):
    random = Random(1)
    ancestor = random_sequence(random, 80, AMINO_ACIDS)
    proteins = [mutate(random, ancestor, 0.15, AMINO_ACIDS) for _ in range(6)]
    return [coding_dna(random, each, code) + "TAA" for each in proteins], [
        each + "*" for each in proteins
    ]


def translations(alignment, code=1):
    return [translate(row, code, gap="-") for row in alignment.rows]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("method", "code"), [("auto", 1), ("fast", 2)])
def test_the_rows_translate_to_the_alignment_of_the_proteins(method, code):
    genes, proteins = genes_and_proteins(code)
    found = Msa(codon=True, genetic_code=code, method=method).align(genes)
    assert [row.replace("-", "") for row in found.rows] == genes
    assert translations(found, code) == Msa(method=method).align(proteins).rows


@pytest.mark.parametrize("keep_length", [False, True])
def test_with_a_reference_or_an_alignment(keep_length, tmp_path):
    genes, proteins = genes_and_proteins()
    found = []
    for codon, sequences in (True, genes), (False, proteins):
        options = {"codon": codon, "keep_length": keep_length}
        first, rest = (
            write_fasta(tmp_path / n, s) for n, s in (("a", sequences[:1]), ("b", sequences[3:]))
        )
        existing = Msa(codon=codon).align(sequences[:3])
        found += [Msa(reference=first, **options).align(sequences[1:])]
        found += [Msa(add=rest, **options).align(existing)]
    assert list(map(translations, found[:2])) == [each.rows for each in found[2:]]


def test_insertions_are_counted_in_bases(tmp_path):
    reference = write_fasta(tmp_path / "ref.fa", ["ATGTGGTGTCATTATGAATGGCCGTAA"])
    arguments = "msa -l ATGTGGTGTCATgggaaaTATGAATGGCCGTAA --codon --keep-length --no-header"
    outcome = aligncli(arguments, "--reference", reference, "--insertions-out", tmp_path / "out")
    assert outcome.status == 0
    assert (tmp_path / "out").read_text() == "seq1\t12\t13\tgggaaa\n"


def test_a_faulty_gene_is_named_and_keeps_its_letters(tmp_path):
    gene = genes_and_proteins()[0][0]
    given = {"good": gene, "stop": gene[:30] + "tga" + gene[33:], "cut": gene[:-4], "tiny": "AU"}
    outcome = aligncli("msa --codon -f tsv", write_fasta(tmp_path / "in.fa", given))
    assert {name: row.replace("-", "") for name, row in outcome.rows[1:]} == given
    assert {len(row) for _, row in outcome.rows[1:]} == {len(gene)}
    assert "stop has an inner stop codon at letter 31" in outcome.err
    assert f"cut has {len(gene) - 4} letters" in outcome.err
    assert "good" not in outcome.err


def family(seed):
    """Genes that differ only by synonymous changes."""
    random = Random(seed)
    protein = "M" + random_sequence(random, 150, AMINO_ACIDS)
    first = coding_dna(random, protein)
    codons = [first[at : at + 3] for at in range(0, len(first), 3)]
    pairs = list(zip(codons, protein, strict=True))
    return {
        f"s{number}": "".join(
            coding_dna(random, residue) if random.random() < 0.1 else codon
            for codon, residue in pairs
        )
        + "TAA"
        for number in range(4)
    }


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("lost", "gained"), [(1, ""), (2, ""), (4, ""), (0, "c"), (0, "ca")])
@pytest.mark.parametrize("way", ["together", "--reference"])
def test_a_frameshift_is_a_gap_and_is_named(seed, lost, gained, way, tmp_path):
    genes, place = family(seed), 200 + seed
    shifted = {"shifted": genes["s0"][:place] + gained + genes["s0"][place + lost :]}
    files = [write_fasta(tmp_path / "all.fa", genes | shifted)]
    if way == "--reference":
        reference = write_fasta(tmp_path / "reference.fa", {"s0": genes["s0"]})
        files = [write_fasta(tmp_path / "one.fa", shifted), way, reference]
    outcome = aligncli("msa --codon -f tsv --no-header", *files)
    rows = dict(outcome.rows)
    assert rows["shifted"].replace("-", "") == shifted["shifted"]
    pairs = zip(rows["s0"], rows["shifted"], strict=True)
    is_one_base = (lost, gained) == (1, "")
    assert sum(one != other and "-" not in one + other for one, other in pairs) <= (
        0 if is_one_base else 3
    )
    [named] = re.findall(r"Note: shifted has a frameshift after letter (\d+);.*\n$", outcome.err)
    assert abs(int(named) - place) <= 9
    old = write_fasta(tmp_path / "old.fa", rows)
    added = write_fasta(tmp_path / "new.fa", {"new": genes["s1"]})
    again = dict(aligncli("msa --codon -f tsv --no-header", old, "--add", added).rows)
    assert again["shifted"] == rows["shifted"]


def test_an_alignment_must_be_in_frame(tmp_path):
    existing = write_fasta(tmp_path / "old.fa", {"one": "ATGAAACCC", "two": "AT---GCCC"})
    outcome = aligncli("msa --codon", existing, "--add", write_fasta(tmp_path / "new", ["ATG"]))
    assert outcome.status == 1
    assert "old.fa, record two: a gap splits a codon" in outcome.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["--codon", DATA / "globins.fa"],
        ["--codon --matrix EDNAFULL -l ATG ATG"],
        ["--genetic-code 2 -l ATG ATG"],
    ],
)
def test_refusals(arguments):
    outcome = aligncli("msa", *arguments)
    assert (outcome.status, "--codon" in outcome.err) == (2, True)


@pytest.mark.parametrize("method", ["accurate", "fast"])
def test_final_stops_line_up(method):
    assert Msa(method=method).align(["MAKELVSHWCK*", "MAKELVSHWCR*"]).rows[1] == "MAKELVSHWCR*"


@pytest.mark.parametrize("start", [31, 32, 33, 100, 101])
@pytest.mark.parametrize("length", [21, 45, 61, 150])
@pytest.mark.parametrize("way", ["together", "--reference", "--keep-length --reference", "--add"])
def test_a_fragment_takes_its_frame_from_its_relatives(start, length, way, tmp_path):
    random, sense = Random(start), sorted(standard_dna_table.forward_table)
    whole = "ATG" + "".join(random.choices(sense, k=100)) + "TAA"
    genes = write_fasta(tmp_path / "gene.fa", {"whole": whole})
    piece = write_fasta(tmp_path / "piece.fa", {"piece": whole[start : start + length]})
    inputs = {"together": [genes, piece], "--add": [genes, "--add", piece]}.get(
        way, [piece, way, genes]
    )
    outcome = aligncli("msa --codon -f tsv --no-header", *inputs)
    expected = ("-" * start + whole[start : start + length]).ljust(len(whole), "-")
    assert dict(outcome.rows) == {"whole": whole, "piece": expected}
    assert (f"is read from its base {-start % 3 + 1}" in outcome.err) == bool(start % 3)
    old = write_fasta(tmp_path / "old.fa", dict(outcome.rows))
    assert aligncli("msa --codon -f tsv --no-header", old, "--add", genes).rows[1][1] == expected
