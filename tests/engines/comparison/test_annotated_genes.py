"""Genes are built as the INSDC, GFF3 and GTF specifications define them, from files."""

from random import Random

import pytest
from Bio.Data.CodonTable import standard_dna_table
from command_line import aligncli, table, write_fasta
from oracle import random_sequence

from aligncli.core.alphabets import reverse_complement as flipped

SENSE = sorted(standard_dna_table.forward_table)


def codons(count, seed):
    return "".join(Random(seed).choices(SENSE, k=count))


def spacer(seed, length=100):
    return random_sequence(Random(seed), length)


# Codon 21 is a second start, and codon 40 is GAT.
GENE = "ATG" + codons(19, 1) + "ATG" + codons(18, 2) + "GAT" + codons(19, 3) + "TAA"
GENOME = spacer(4) + GENE + spacer(5)


def changed(letters, position, bases):
    """With other bases from a position on, counted from 1."""
    return letters[: position - 1] + bases + letters[position - 1 + len(bases) :]


D40G = changed(GENOME, 219, "G")


def genbank(letters, *features, topology="linear"):
    """Each feature is its key, its location and its qualifiers."""
    text = f"LOCUS       ref {len(letters)} bp    DNA     {topology} UNK 01-JAN-2020\n"
    text += "FEATURES             Location/Qualifiers\n"
    for key, location, *qualifiers in features:
        text += f"     {key:16}{location}\n" + "".join(f"{'':21}/{one}\n" for one in qualifiers)
    return f"{text}ORIGIN\n        1 {letters}\n//\n"


def gff(*rows):
    """Each row is its type, start, end, strand, phase and attributes."""
    return "".join("ref\t.\t{}\t{}\t{}\t.\t{}\t{}\t{}\n".format(*row) for row in rows)


@pytest.fixture
def said(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def rows(reference, sample, annotation=None, columns="protein_change,effect", options=""):
        write_fasta(tmp_path / "sample.fa", sample if isinstance(sample, list) else [sample])
        if annotation is None:
            (tmp_path / "ref").write_text(reference)
        else:
            write_fasta(tmp_path / "ref", {"ref": reference})
            (tmp_path / "genes").write_text(annotation)
            options += " --annotation genes"
        return [
            " ".join(row) for row in table("compare -r ref sample.fa", options, columns=columns)
        ]

    return rows


def test_coding_sequences_with_their_own_ids_are_not_joined(said):
    genes = gff(
        ("mRNA", 90, 300, "+", ".", "ID=t"),
        ("CDS", 101, 280, "+", 0, "ID=long;Parent=t;gene=long"),
        ("CDS", 161, 280, "+", 0, "ID=short;Parent=t;gene=short"),
    )
    assert said(GENOME, D40G, genes, "protein_change") == ["long:D40G,short:D20G"]


def test_two_genes_on_one_transcript(said):
    genome = GENOME + GENE + spacer(6)
    genes = gff(
        ("mRNA", 90, 600, "+", ".", "ID=t"),
        ("CDS", 101, 280, "+", 0, "ID=a;Parent=t;gene=a"),
        ("CDS", 381, 560, "+", 0, "ID=b;Parent=t;gene=b"),
    )
    assert said(genome, changed(genome, 499, "G"), genes) == ["b:D40G missense"]


@pytest.mark.parametrize(("strand", "turned"), [("+", str), ("-", flipped)])
def test_the_parts_of_a_trans_spliced_gene_keep_their_order(said, strand, turned):
    genome = spacer(4) + GENE[61:] + spacer(5, 200) + turned(GENE[:61]) + spacer(6)
    samples = [changed(genome, 158, "G"), changed(genome, 320, "T" if genome[319] != "T" else "A")]
    genes = gff(
        ("CDS", 420, 480, strand, 0, "ID=c;gene=g;exception=trans-splicing;part=1"),
        ("CDS", 101, 219, "+", 2, "ID=c;gene=g;exception=trans-splicing;part=2"),
    )
    first = "420..480" if strand == "+" else "complement(420..480)"
    record = genbank(
        genome,
        ("CDS", f"join({first},101..219)", 'gene="g"', "trans_splicing"),
        topology="circular",
    )
    assert said(genome, samples, genes) == said(record, samples) == ["g:D40G missense", ". ."]


def test_a_new_stop_in_the_same_place_is_retained(said):
    genome = spacer(4) + GENE + "G" + spacer(5)
    sample = genome[:278] + genome[279:]  # TAA G becomes TAG
    genes = gff(("CDS", 101, 280, "+", 0, "gene=g"))
    assert said(genome, sample, genes, "effect") == ["stop_retained"]


def test_a_partial_gene_has_no_start_codon(said):
    genome = changed(GENOME, 101, "TTG")
    record = genbank(genome, ("CDS", "<101..280", 'gene="g"'))
    samples = [changed(genome, 101, "C"), changed(genome, 101, "A")]
    assert said(record, samples) == [". synonymous", "g:L1M missense"]


def test_translation_exceptions(said):
    genome = changed(GENOME, 218, "TGA")
    record = genbank(genome, ("CDS", "101..280", 'gene="g"', "transl_except=(pos:218..220,aa:Sec)"))
    samples = [changed(genome, 218, "TGT"), changed(genome, 218, "TAA")]
    assert said(record, samples) == ["g:U40C missense", "g:U40* stop_gained"]


def test_the_code_is_the_one_that_the_genes_show(said):
    starts = "ATG", "GTG", "TTG", "GTG"
    genome = "".join(spacer(n) + start + codons(58, n) + "TAA" for n, start in enumerate(starts))
    genes = gff(*(("CDS", 101 + 280 * n, 280 + 280 * n, "+", 0, f"gene=g{n}") for n in range(4)))
    samples = [changed(genome, 101, "G"), changed(genome, 383, "T")]
    assert said(genome, samples, genes, "effect") == ["start_retained", "start_lost"]


def test_prodigal_names_the_code_in_its_header(said):
    header = "# Model Data: version=Prodigal.v2.6.3;run_type=Single;transl_table=4;uses_sd=1\n"
    genome = changed(GENOME, 218, "TGG")
    genes = header + gff(("CDS", 101, 280, "+", 0, "ID=1_1;partial=00"))
    assert said(genome, changed(genome, 220, "A"), genes, "effect") == ["synonymous"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("TTC", "TTC TTC", "g:F7dup inframe_insertion"),
        ("TAC", "TAAC", "g:Y5* stop_gained"),
        ("TAC ATC", "TAC TAG ATC", "g:I6* stop_gained"),
    ],
)
def test_names_follow_hgvs(said, old, new, expected):
    gene = "ATG AAA GGC CCG TAC ATC TTC GTG GAA CGC TGG TAA"
    genome, sample = (
        spacer(4) + each.replace(" ", "") + spacer(5) for each in (gene, gene.replace(old, new))
    )
    assert said(genome, sample, gff(("CDS", 101, 136, "+", 0, "gene=g"))) == [expected]


def test_a_change_is_numbered_in_its_mature_peptide_too(said):
    record = genbank(
        GENOME,
        ("CDS", "101..280", 'gene="poly"'),
        ("mat_peptide", "101..190", 'gene="poly"', 'product="capsid"'),
        ("mat_peptide", "191..277", 'gene="poly"', 'product="protease"'),
    )
    assert said(record, D40G, columns="protein_change") == ["poly:D40G,protease:D10G"]


def test_gtf_with_a_codon_in_two_exons(said):
    genome = GENOME[:218] + "GT" + spacer(7) + "AG" + GENOME[218:]
    names = 'gene_id "G1"; transcript_id "T1"; gene_name "abc";'
    genes = gff(
        ("CDS", 101, 218, "+", 0, names),
        ("CDS", 323, 381, "+", 2, names),
        ("stop_codon", 382, 384, "+", 0, names),
    )
    samples = [changed(genome, 323, "G"), changed(genome, 382, "C")]
    assert said(genome, samples, genes) == ["abc:D40G missense", "abc:*60Q stop_lost"]


def test_the_influenza_genes_of_nextclade(said):
    genes = "##gff-version 3\n" + gff(
        ("gene", 101, 148, "+", ".", 'gene_name="SigPep"'),
        ("gene", 149, 280, "+", ".", 'gene_name="HA1"'),
    )
    samples = [D40G, changed(GENOME, 104, "TGG" if GENE[3:6] != "TGG" else "AAA")]
    [first, *others] = said(GENOME, samples, genes, "gene,protein_change,effect")
    assert first == "HA1 HA1:D24G missense"
    assert {(row.split()[0], row.split()[2]) for row in others} == {("SigPep", "missense")}


def test_a_feature_has_its_own_name(said):
    record = genbank(GENOME, ("promoter", "200..250", 'gene="bla"', 'label="AmpR promoter"'))
    assert said(record, D40G, columns="feature") == ["AmpR promoter"]
    genes = gff(
        ("operon", 50, 350, "+", ".", "ID=o;Name=lac"),
        ("gene", 101, 280, "+", ".", "ID=g;Name=lacZ;Parent=o"),
        ("CDS", 101, 280, "+", 0, "ID=c;Parent=g"),
    )
    assert said(GENOME, D40G, genes) == ["lacZ:D40G missense"]


def test_intact_relatives_with_another_loop_are_not_broken(said):
    head, tail = "ATG" + codons(150, 1), codons(150, 2)
    genome = spacer(4, 300) + head + codons(15, 3) + tail + "TAA" + spacer(5, 300)
    samples = []
    for seed in range(10, 30):
        random = Random(seed)
        gene = [(head + codons(12, seed) + tail)[at : at + 3] for at in range(0, 939, 3)]
        for at in random.sample(range(1, len(gene)), 25):
            gene[at] = random.choice([each for each in SENSE if each[:2] == gene[at][:2]])
        samples.append(genome[:300] + "".join(gene) + genome[-303:])
    effects = said(genome, samples, gff(("CDS", 301, 1251, "+", 0, "gene=g")), "effect")
    assert "synonymous" in effects
    assert not [each for each in effects if "frameshift" in each or "stop" in each]


def test_a_gene_on_a_plasmid_contig_has_moved(said):
    gene = "ATG" + codons(300, 1) + "TAA"
    left, right = spacer(1, 30_000), spacer(2, 30_000)
    contigs = [left + right, spacer(3, 2000) + gene + spacer(4, 2000)]
    genes = gff(("CDS", 30_001, 30_906, "+", 0, "gene=g"))
    rows = said(left + gene + right, contigs, genes, "type,effect")
    assert rows
    assert not [row for row in rows if "deletion" in row or "ablation" in row]


@pytest.mark.parametrize(
    "feature",
    [("CDS", "101..280", "transl_table=" + "1" * 5000), ("CDS", "101.." + "2" * 5000, 'gene="g"')],
)
def test_a_huge_number_in_genbank_is_refused_with_its_place(tmp_path, feature):
    (tmp_path / "ref.gb").write_text(genbank(GENOME, feature))
    sample = write_fasta(tmp_path / "sample.fa", [D40G])
    status, out, message = aligncli("compare -r", tmp_path / "ref.gb", sample)
    assert (status, out) == (1, "")
    assert "ref.gb" in message
    assert "5,000" in message
    assert len(message) < 400
