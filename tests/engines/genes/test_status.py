"""What `--best-per-locus` says of a gene, for alleles of DNA and of protein, on either side."""

import pytest
from Bio.Seq import translate
from coding_genes import CodingGene
from command_line import table, write_fasta
from samples import substituted

from aligncli.core.alphabets import reverse_complement

GENE = CodingGene(1, 290, ())
CDS, dna = GENE.cds, GENE.dna
OTHER = CDS[:600] + ("TGG" if CDS[600:603] != "TGG" else "CCC") + CDS[603:]
ALLELES = {"other": OTHER, "right": CDS}
BEFORE, AFTER, INSERTION = dna(4000), dna(4000), dna(1200)


def within(letters):
    return [BEFORE + letters + AFTER]


# The contigs, and the status, frameshifts and stops of each row.
CASES = {
    "whole": (within(CDS), ["exact 0 0"]),
    "changed": (within(CDS[:300] + OTHER[600:603] + CDS[303:]), ["variant 0 0"]),
    "a codon lost": (within(CDS[:300] + CDS[303:]), ["variant 0 0"]),
    "an early stop": (within(CDS[:300] + "TAG" + CDS[303:]), ["stop 0 1"]),
    "a stop in the second codon": (within(CDS[:3] + "TAA" + CDS[6:]), ["stop 0 1"]),
    "a lost stop": (within(CDS[:-3] + "CAA" + "GCC" * 40), ["variant 0 0"]),
    "a stop put in": (within(CDS[:300] + "TAG" + CDS[300:]), ["stop 0 1"]),
    "two contigs": ([BEFORE + CDS[:400], CDS[400:] + AFTER], ["split 0 0"] * 2),
    "contigs that overlap": ([BEFORE + CDS[:477], CDS[400:] + AFTER], ["split 0 0"] * 2),
    "three contigs": ([BEFORE + CDS[:300], CDS[300:630], CDS[630:] + AFTER], ["split 0 0"] * 3),
    "the two ends of a contig": ([CDS[400:] + BEFORE + CDS[:400]], ["split 0 0"] * 2),
    "an insertion": (within(CDS[:309] + INSERTION + CDS[300:]), ["interrupted 0 0"] * 2),
    "contigs that end in an insertion": (
        [BEFORE + CDS[:309] + INSERTION[:200], INSERTION[-200:] + CDS[300:] + AFTER],
        ["interrupted 0 0"] * 2,
    ),
    "a contig's end": ([BEFORE + CDS[:-15]], ["partial 0 0"]),
    "a lost start": (within(CDS[200:]), ["partial 0 0"]),
    "two copies": (within(CDS + dna(50) + CDS), ["exact 0 0"] * 2),
}
WAYS = pytest.mark.parametrize("is_protein", [False, True])
SIDES = pytest.mark.parametrize("is_genome_query", [False, True])


def loci(folder, contigs, is_protein, is_genome_query, columns, alleles=ALLELES, cover=60):
    letters = {name: translate(each)[:-1] if is_protein else each for name, each in alleles.items()}
    inputs = [
        write_fasta(folder / "alleles.fa", letters),
        write_fasta(folder / "draft.fa", contigs),
    ]
    side = "target" if is_genome_query else "query"
    options = f"search --best-per-locus --min-identity 90 --min-{side}-cover {cover}"
    return table(options, *inputs[:: -1 if is_genome_query else 1], columns=f"{side},{columns}")


@WAYS
@SIDES
@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("is_minus", [False, True])
def test_each_state_of_a_gene(case, is_protein, is_genome_query, is_minus, tmp_path):
    contigs, expected = CASES[case]
    contigs = [reverse_complement(contigs[0]), *contigs[1:]] if is_minus else contigs
    found = loci(tmp_path, contigs, is_protein, is_genome_query, "status,frameshifts,stops,ties")
    assert [" ".join(row) for row in found] == [f"right {each} ." for each in expected]


@WAYS
@SIDES
@pytest.mark.parametrize(
    ("place", "lost", "gained"),
    [(10, 1, ""), (30, 1, ""), (400, 1, ""), (840, 0, "A"), (400, 70, "")],
)
def test_a_frameshift(is_protein, is_genome_query, place, lost, gained, tmp_path):
    contigs = within(CDS[:place] + gained + CDS[place + lost :])
    found = loci(tmp_path, contigs, is_protein, is_genome_query, "status,frameshifts")
    assert {tuple(row) for row in found} == {("right", "frameshift", "1")}
    assert len(found) == 1 or lost > 1 or (is_protein and is_genome_query)


@WAYS
def test_two_broken_copies_on_short_contigs_keep_their_own_pieces(is_protein, tmp_path):
    contigs = [dna(900) + CDS[:place] + CDS[place + 1 :] + dna(900) for place in (141, 165)]
    assert loci(tmp_path, contigs, is_protein, False, "status") == [["right", "frameshift"]] * 2


def test_bases_that_two_pieces_share_count_once(tmp_path):
    alleles = {"doubled": CDS[:480] + CDS[372:], "right": CDS}
    assert loci(tmp_path, within(CDS), False, False, "status", alleles) == [["right", "exact"]]


def test_an_allele_loses_nothing_by_running_off_its_contig(tmp_path):
    alleles = {"shorter": OTHER[15:], "right": CDS}
    assert loci(tmp_path, [CDS[5:] + AFTER], False, False, "status", alleles) == [
        ["right", "partial"]
    ]


def test_a_deletion_in_frame_is_a_variant(tmp_path):
    found = loci(tmp_path, within(CDS[:300] + CDS[390:]), False, False, "status")
    assert found == [["right", "variant"]] * 2


@WAYS
def test_alleles_that_differ_only_in_what_is_missing_tie(is_protein, tmp_path):
    found = loci(tmp_path, [BEFORE + CDS[:570]], is_protein, False, "status,ties")
    assert found == [["other", "partial", "right"]]


@WAYS
def test_halves_far_from_the_ends_of_their_contigs_are_not_joined(is_protein, tmp_path):
    contigs = [*within(CDS[:450]), *within(CDS[450:])]
    assert loci(tmp_path, contigs, is_protein, False, "status") == []
    assert [row[1] for row in loci(tmp_path, contigs, is_protein, False, "status", cover=40)] == [
        "partial"
    ] * 2


@SIDES
def test_only_the_coding_part_of_an_allele_has_frameshifts(is_genome_query, tmp_path):
    flank = "TAACTAGCTGA" * 3 + dna(60) + "TAG"
    alleles = {"flanked": reverse_complement(flank + CDS), "rna": dna(1500)}
    contigs = within(flank[:50] + flank[51:] + CDS) + within(
        alleles["rna"][:700] + alleles["rna"][701:]
    )
    contigs += within(flank + substituted(CDS[:400] + CDS[401:], 50))
    found = loci(tmp_path, contigs, False, is_genome_query, "status", alleles)
    assert sorted(found) == [["flanked", "frameshift"], ["flanked", "variant"], ["rna", "variant"]]


def test_a_limit_keeps_all_the_pieces_of_a_gene(tmp_path):
    inputs = (
        write_fasta(tmp_path / "a.fa", [CDS]),
        write_fasta(tmp_path / "b.fa", CASES["two contigs"][0]),
    )
    options = "search --best-per-locus --max-hits 1 --evalue 1e-250 --min-score 1500"
    assert table(options, *inputs, columns="status") == [["split"]] * 2
