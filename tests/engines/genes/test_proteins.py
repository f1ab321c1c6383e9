"""`global` and `local --splice` with a protein, and how its gene is written."""

import json
import pickle
import re

import pytest
from Bio.Seq import translate
from coding_genes import CodingGene, ranges
from command_line import aligncli, table, write_fasta
from oracle import coding_dna

from aligncli import Global, Local
from aligncli.core.alphabets import reverse_complement

JOBS = Global(splice=True), Local(splice=True)


def files(folder, protein, letters):
    return write_fasta(folder / "p.fa", {"p": protein}), write_fasta(
        folder / "g.fa", {"g": letters}
    )


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("sign", "+-")
@pytest.mark.parametrize("intron", [40, 20_000])
@pytest.mark.parametrize("end", ["", "*"])
def test_introns_of_every_phase_and_both_end_codons_are_found(job, sign, intron, end):
    gene = CodingGene(1, intron=intron)
    letters, exons = gene.on_strand(sign)
    found = job.align(gene.protein + end, letters)
    assert (found.exons, found.strand, found.transcript_strand) == (exons, sign, sign)
    assert (found.target_row, found.query_cover) == (gene.protein, 100)
    assert found.verdict.status == "exact"
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("seed", range(4))
def test_a_relative_gives_every_exon_and_no_intron_counts_as_a_difference(job, seed):
    gene = CodingGene(seed, 340, range(85, 1000, 85), 1500)
    found = job.align(gene.relative(0.04), gene.letters)
    assert (found.exons, found.path.gaps, found.verdict.status) == (gene.exons, 0, "variant")
    assert len(found.exons) == 12
    assert found.identity > 92


@pytest.mark.parametrize("cuts", [(12, 300), (150, 162, 400), (300, 588)])
def test_short_exons_are_found(cuts):
    gene = CodingGene(2, cuts=cuts)
    assert JOBS[0].align(gene.protein, gene.letters).exons == gene.exons


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize(("lost", "gained"), [(1, ""), (2, ""), (0, "A"), (0, "CA")])
@pytest.mark.parametrize("sign", "+-")
def test_a_frameshift_is_crossed_counted_and_placed(job, lost, gained, sign):
    gene = CodingGene(3)
    place = gene.exons[1][0] + 70
    letters = gene.letters[:place] + gained + gene.letters[place + lost :]
    found = job.align(gene.protein, letters if sign == "+" else reverse_complement(letters))
    status, [shift], stops, _ = found.verdict
    assert (status, list(stops), len(found.exons), found.query_cover) == ("frameshift", [], 4, 100)
    assert abs(shift - (place if sign == "+" else len(letters) - place)) <= 6
    assert found.target_row.count("!") == 1
    assert f"frameshift; 1 frameshift at {shift}\n" in str(found)


def test_a_stop_is_crossed_unless_the_protein_has_selenocysteine_there():
    gene = CodingGene(4)
    letters, exons = gene.built(gene.cds[:240] + "TGA" + gene.cds[243:])
    found = JOBS[1].align(gene.protein, letters)
    assert (found.exons, found.verdict[:3]) == (exons, ("stop", [], [exons[1][0] + 91]))
    found = JOBS[1].align(gene.protein[:80] + "U" + gene.protein[81:], letters)
    assert found.verdict.status == "exact"


def test_a_strand_is_that_of_the_dna():
    gene = CodingGene(4)
    letters, exons = gene.on_strand("-")
    assert Local(splice=True, strand="minus").align(gene.protein, letters).exons == exons
    assert Local(splice=True, strand="plus").align(gene.protein, letters).query_cover < 50


def test_the_genetic_code_and_another_start_codon_count():
    gene = CodingGene(5, cuts=())
    letters, _ = gene.built(
        "GTG" + coding_dna(gene.random, gene.protein[1:] + "WWWW", 4)[:-3] + "TGATAA"
    )
    protein = gene.protein + "WWWW"
    assert Local(splice=True, genetic_code=4).align(protein, letters).verdict.status == "exact"
    assert Local(splice=True).align(protein, letters).verdict.status != "exact"


def test_the_gene_runs_on_to_its_own_start_and_stop():
    gene = CodingGene(6)
    shorter = "M" + gene.protein[8:-6].replace("M", "L", gene.protein[8:9] == "M")
    assert "M" not in gene.protein[1:8]
    assert JOBS[1].align(shorter, gene.letters).exons == gene.exons


@pytest.mark.parametrize("seed", range(6))
def test_an_end_that_the_gene_lacks_makes_no_exon_and_no_fault(seed):
    gene = CodingGene(seed, flank=20_000)
    protein = (
        CodingGene(seed + 9).protein[:40] + gene.protein[1:] + CodingGene(seed + 19).protein[:60]
    )
    found = JOBS[0].align(protein, gene.letters)
    assert (len(found.exons), found.verdict[:3]) == (4, ("partial", [], []))


@pytest.mark.parametrize("sign", "+-")
@pytest.mark.parametrize("lost", [0, 1])
def test_gffread_makes_the_same_protein(sign, lost, tmp_path, peers):
    gene = CodingGene(7)
    place = gene.exons[2][0] + 50
    gene.letters = gene.letters[:place] + gene.letters[place + lost :]
    inputs, gff = files(tmp_path, gene.protein, gene.on_strand(sign)[0]), tmp_path / "genes.gff3"
    assert aligncli("local --splice", *inputs, "-o", gff).status == 0
    lines = peers.lines("gffread -g g.fa -y - genes.gff3", [inputs[1], gff], r"(?m)^[A-Z.]+$")
    [[row]] = table("local --splice", *inputs, columns="taln")
    assert "".join(lines) == row.replace("!", "")
    assert len(row) == len(gene.protein)


@pytest.mark.parametrize("sign", "+-")
def test_every_format_has_the_gene_also_of_a_region(sign, tmp_path):
    gene = CodingGene(8)
    letters, exons = gene.on_strand(sign)
    command = "global --splice --target-region g:101-2300", *files(tmp_path, gene.protein, letters)
    rows = aligncli(*command, "-f gff3 --hits-out", tmp_path / "cds.fa").rows[1:]
    coding = [(int(row[3]) - 1, int(row[4]), row[6], row[7]) for row in rows if row[2] == "CDS"]
    phases = "0021" if sign == "+" else "1200"
    assert coding == [(*span, sign, phase) for span, phase in zip(exons, phases, strict=True)]
    ends = {row[2]: letters[int(row[3]) - 1 : int(row[4])] for row in rows if "codon" in row[2]}
    expected = ("ATG", "TAA") if sign == "+" else ("CAT", "TTA")
    assert (ends["start_codon"], ends["stop_codon"]) == expected
    cds = "".join((tmp_path / "cds.fa").read_text().split("\n")[1:])
    assert (cds, translate(cds)) == (gene.cds, gene.protein + "*")
    [bed] = aligncli(*command, "-f bed").rows
    assert bed[1:3] == bed[6:8] == [str(exons[0][0]), str(exons[-1][1])]
    [line] = aligncli(*command, "-f jsonl").rows
    assert json.loads(line[0])["exons"] == ranges(exons)
    for chosen in "plain", "html":
        introns = re.findall(
            r"intron of 400 nt at (\d+)-\d+, GT-AG", aligncli(*command, "-f", chosen).out
        )
        assert sorted(map(int, introns)) == [end + 1 for _, end in exons[:-1]]
    assert aligncli(*command, "-f fasta").out.count(gene.protein[:60]) == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("global --splice --free-ends none", "a protein cannot span all of its DNA"),
        ("global --splice -f sam", "SAM cannot hold translated alignments"),
        ("global --genetic-code 11", "--genetic-code needs --splice"),
        ("search --columns status", "--columns status needs --splice or --best-per-locus"),
        ("search --splice --method sw", "--splice does not go with --method sw"),
    ],
)
def test_refusals(arguments, words, tmp_path):
    gene = CodingGene(9)
    outcome = aligncli(arguments, *files(tmp_path, gene.protein, gene.letters))
    assert (outcome.status, words in outcome.err) == (2, True), outcome.err


@pytest.mark.parametrize("command", ["local", "search"])
def test_the_genome_must_come_second(command, tmp_path):
    gene = CodingGene(9)
    outcome = aligncli(command, "--splice", *files(tmp_path, gene.protein, gene.letters)[::-1])
    assert (outcome.status, "the proteins first" in outcome.err) == (2, True)
