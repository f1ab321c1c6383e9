"""What `compare` takes for one sample, and what it writes of each."""

import gzip
from random import Random

import pytest
from Bio import SeqIO
from command_line import aligncli, peak_memory, table, write_fasta
from oracle import random_sequence
from samples import annotated, feature, sequenced, snv, substituted

from aligncli.core.alphabets import reverse_complement as flipped

GENE = "ATG" + "GATAAATGGCCC" * 10 + "TAA"
GENOME = random_sequence(Random(1), 500) + GENE + random_sequence(Random(2), 5374)
MUTANT = GENOME[:504] + "G" + GENOME[505:]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SeqIO.write(annotated(GENOME, feature([(500, 626)], gene="g")), "ref.gb", "genbank")
    write_fasta(tmp_path / "ref.fa", {"ref": GENOME})
    return tmp_path


def summary(arguments, columns="sample,differences", reference="ref.fa"):
    rows = table("compare --summary -r", reference, arguments, columns=columns)
    return [" ".join(row) for row in rows]


def reads(path, molecules, **reading):
    return sequenced(path, Random(1), molecules, rate=0.003, is_circle=False, **reading)


@pytest.mark.parametrize(
    "names", [("x_R1.fq", "x_R2.fq"), ("x_1.fastq", "x_2.fastq"), ("x_R1_001.fq", "x_R2_001.fq")]
)
def test_a_fastq_file_is_a_sample_and_so_is_a_pair(files, names):
    for name, part in zip(names, (MUTANT[400:650], GENOME[700:950]), strict=True):
        reads(files / name, [part] * 20)
    reads(files / "y.fq", [GENOME[:1000]] * 20)
    found = summary(f"{names[0]} y.fq {names[1]}", "sample,records,differences")
    assert found == ["x 40 A505G", "y 20 ."]


@pytest.mark.parametrize("is_padded", [False, True])
def test_the_amplicons_of_three_patients_stay_apart(files, is_padded):
    records = {}
    for name, start in ("a", 1000), ("b", 2500), ("c", 4000):
        letters = substituted(GENOME, start + 200)[start : start + 400]
        records[name] = ("N" * start + letters).ljust(6000, "N") if is_padded else letters
    write_fasta(files / "run.fa", records)
    assert summary("run.fa") == [
        f"{name} {snv(GENOME, place)}"
        for name, place in zip("abc", (1200, 2700, 4200), strict=True)
    ]


def test_contigs_are_joined_and_the_output_says_so(files):
    write_fasta(files / "draft.fa", [MUTANT[:2000], flipped(MUTANT[2000:])])
    outcome = aligncli("compare -r ref.fa draft.fa --columns sample")
    assert outcome.rows == [["sample"], ["draft"]]
    assert "joined as contigs" in outcome.err


def test_a_pattern_joins_records_across_files(files):
    write_fasta(files / "one.fa", {"p1|a": MUTANT[:1000], "p2|a": GENOME[:1000]})
    write_fasta(files / "two.fa", {"p2|b": substituted(GENOME, 3000)[2500:3500]})
    found = summary("one.fa two.fa --sample-pattern '^[^|]+'")
    assert found == ["p1 A505G", f"p2 {snv(GENOME, 3000)}"]


def test_a_sample_against_itself_in_many_records(files):
    genome = random_sequence(Random(3), 100_000)
    write_fasta(files / "cut.fa", [genome[at : at + 1000] for at in range(0, 100_000, 1000)])
    write_fasta(files / "whole.fa", [genome])
    assert summary("whole.fa", "result", "cut.fa") == ["identical"]


def test_the_consensus_starts_and_reads_as_the_reference(files):
    inserted = MUTANT[:1000] + "GATTACA" * 3 + MUTANT[1000:]
    write_fasta(files / "run.fa", {"a": flipped(inserted), "b": GENOME[100:5000]})
    command = "compare -r ref.fa run.fa --consensus-out"
    assert aligncli(command, "all.fa.gz").status == 0
    with gzip.open("all.fa.gz", "rt") as file:
        found = {each.id: str(each.seq) for each in SeqIO.parse(file, "fasta")}
    assert found == {"a": inserted, "b": "N" * 100 + GENOME[100:5000] + "N" * 1000}
    for part in 1, 2:
        aligncli(command, f"{part}.fa --shard {part}/2")
    joined = (files / "1.fa").read_bytes() + (files / "2.fa").read_bytes()
    assert joined == gzip.decompress((files / "all.fa.gz").read_bytes())
    assert aligncli(command, "run.fa").status == 2


def test_the_consensus_of_several_targets(files):
    write_fasta(files / "two.fa", {"x": GENOME[:3000], "y": GENOME[3000:]})
    write_fasta(files / "flu.fa", [flipped(GENOME[3000:]), MUTANT[:3000]])
    aligncli("compare -r two.fa flu.fa --consensus-out out.fa")
    found = {each.id: str(each.seq) for each in SeqIO.parse("out.fa", "fasta")}
    assert found == {"flu|x": MUTANT[:3000], "flu|y": GENOME[3000:]}


def test_sam_keeps_samples_apart_and_links_pieces(files, peers):
    inverted = GENOME[:1000] + flipped(GENOME[1000:1500]) + GENOME[1500:3000]
    write_fasta(files / "a.fa", [inverted, GENOME[3000:]])
    write_fasta(files / "b.fa", [GENOME[:3000], GENOME[3000:]])
    assert aligncli("compare -r ref.fa a.fa b.fa -o out.sam").status == 0
    lines = [each.split("\t") for each in peers.htslib("samtools", "view", "out.sam").splitlines()]
    primary = [line[0] for line in lines if not int(line[1]) & 2048]
    assert len(primary) == len(set(primary)) == 4
    assert peers.htslib("samtools", "view", "-c", "-r", "b", "out.sam").strip() == "2"
    links = [tag for line in lines for tag in line[11:] if tag.startswith("SA:Z:")]
    assert [tag.count(";") for tag in links] == [2] * 3


def test_vcf_has_depths_and_genes(files, peers):
    reads(files / "clone.fq", [MUTANT[:1000]] * 30 + [GENOME[:1000]] * 70)
    assert aligncli("compare -r ref.gb clone.fq -o out.vcf").status == 0
    fields = "%POS %FILTER %GENE %PROTEIN %EFFECT [%GT %DP %AD]"
    *words, depth, both = peers.htslib("bcftools", "query", "-f", fields, "out.vcf").split()
    assert words == ["505", "mixed", "g", "g:D2G", "missense", "0/1"]
    assert [int(depth), *map(int, both.split(","))] == pytest.approx([100, 70, 30], abs=2)


def test_reads_are_not_held(files):
    reads(files / "few.fq", [GENOME[:1500]] * 1000)
    (files / "many.fq").write_text((files / "few.fq").read_text() * 60)
    assert peak_memory("compare -r ref.fa many.fq -j 1 --max-memory 150M") < 150e6
