"""The formats, inputs and refusals of `compare`."""

import json
from random import Random

import pytest
from Bio import SeqIO
from command_line import DATA, aligncli, table, write_fasta
from oracle import mutate, random_sequence
from samples import annotated, feature, substituted, write_fastq

from aligncli.core.alphabets import reverse_complement as flipped

GENE = "ATG" + "GATAAATGGCCC" * 10 + "TAA"
GENOME = random_sequence(Random(1), 500) + GENE + random_sequence(Random(2), 2374)
MUTANT = GENOME[:504] + "G" + GENOME[505:]
GFF = "##gff-version 3\n{}\t.\tCDS\t501\t626\t.\t+\t0\tID=c;Name=my%20gene\n"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record = annotated(GENOME, feature([(500, 626)], gene="<g>"), topology="circular")
    SeqIO.write(record, "ref.gb", "genbank")
    write_fasta(tmp_path / "ref.fa", {"ref": GENOME})
    inverted = GENOME[:1000] + flipped(GENOME[1000:1500]) + GENOME[1500:]
    genomes = {
        "same": GENOME,
        "<i>mutant": flipped(MUTANT),
        "part": GENOME[100:2000] + "T" * 50,
        "inverted": inverted[2000:] + inverted[:2000],
        "mixed": GENOME[:504] + "R" + GENOME[505:],
        "short": GENOME[1500:-5] + GENOME[7:1500],
    }
    write_fasta(tmp_path / "genomes.fa", genomes)
    write_fasta(tmp_path / "contigs.fa", [MUTANT[:1000], flipped(MUTANT[1000:])])
    write_fasta(tmp_path / "mutant.fa", {"m": MUTANT})
    return tmp_path


def test_rows_and_summary(files):
    assert aligncli("compare -r ref.gb contigs.fa -f tsv").out == (
        "sample\ttarget\tposition\tref\talt\ttype\tdifference\t"
        "gene\tprotein_change\teffect\tfilter\n"
        "contigs\tref\t505\tA\tG\tsnv\tA505G\t<g>\t<g>:D2G\tmissense\tPASS\n"
    )
    header, row = aligncli("compare -r ref.gb mutant.fa --summary -f tsv").rows
    assert " ".join(header) == (
        "sample covered identity snvs insertions deletions mixed rearrangements unplaced "
        "differences protein_changes"
    )
    assert " ".join(row) == "m 100 99.97 1 0 0 0 0 0 A505G <g>:D2G"
    line = aligncli("compare -r ref.gb mutant.fa -f jsonl --columns sample,position").out
    assert json.loads(line) == {"sample": "m", "position": 505}


def test_the_first_lines_say_whether_it_is_the_same(files):
    same, mutant, part, *_ = aligncli("compare -r ref.gb genomes.fa").out.split("Sample:")[1:]
    assert "Result:      identical to the reference\n" in same
    assert "differs by 1 SNV\n" in mutant
    assert "A505G       snv   <g>   <g>:D2G         missense\n" in mutant
    assert "no differences where it aligns, but it has bases that fit nowhere" in part
    assert "Not checked: 1-100, 2001-3000 (1,100 bases)\n" in part
    assert "Not placed:  50 bases of the sample, beside 2000\n" in part


@pytest.mark.parametrize(
    ("options", "words"),
    [("-f tsv", "1 of 6 samples had bases with no place"), ("-f vcf", "did not cover all")],
)
def test_a_note_says_what_a_format_cannot(files, options, words):
    assert words in aligncli("compare -r ref.gb genomes.fa", options).err


def test_what_makes_a_sample(files):
    def samples(arguments):
        return [
            name for [name] in table("compare -r ref.fa --summary", arguments, columns="sample")
        ]

    (files / "b").mkdir()
    write_fasta(files / "b" / "contigs.fa", [GENOME[:900], GENOME[900:]])
    assert samples("mutant.fa contigs.fa b/contigs.fa") == ["m", "contigs", "b/contigs"]
    assert samples("mutant.fa contigs.fa --samples records") == ["m", "s0", "s1"]
    assert samples("mutant.fa genomes.fa --samples files") == ["mutant", "genomes"]
    for name in "clone_F", "clone_R":
        write_fastq(files / f"{name}.fq", (GENOME[:900], {}))
    assert samples("clone_F.fq clone_R.fq --samples one") == ["clone"]


@pytest.mark.parametrize(
    "options", ["", "-f tsv", "--summary", "-f sam", "-f paf", "--samples one"]
)
@pytest.mark.parametrize("count", [2, 5, 17])
def test_shards_and_threads_give_the_same_bytes(files, options, count):
    command = "compare -r ref.gb contigs.fa genomes.fa mutant.fa contigs.fa", options
    parts = [aligncli(*command, f"-j 3 --shard {part + 1}/{count}") for part in range(count)]
    assert "".join(each.out for each in parts) == aligncli(*command, "-j 1").out != ""


def test_bcftools_takes_the_vcf(files, peers):
    write_fastq(files / "poor.fq", (MUTANT[:900] + MUTANT[903:], {504: 5, 899: 5}))
    assert aligncli("compare -r ref.gb genomes.fa poor.fq -o all.vcf").status == 0
    text = (files / "all.vcf").read_text()
    lines = [line.split("\t") for line in text.splitlines() if line[0] != "#"]
    normal = peers.htslib("bcftools", "norm", "-c", "e", "-f", "ref.fa", "all.vcf").splitlines()
    assert [line.split("\t")[:5] for line in normal if line[0] != "#"] == [
        each[:5] for each in lines
    ]
    at_the_snv = {line[6]: line[9:] for line in lines if line[1] == "505"}
    assert at_the_snv["PASS"] == ["0", "1", "0", "0", ".", "0", "."]
    assert (at_the_snv["mixed"][4], at_the_snv["low_quality"][6]) == ("0/1", "1:1:0,1")
    assert [line[4] for line in lines].count("<INV>") == 1


def test_the_vcf_rebuilds_each_sample(files, peers):
    for seed in range(4):
        genome = GENOME[:30] + mutate(Random(seed), GENOME[30:-30], 0.03, "ACGT", 20) + GENOME[-30:]
        aligncli(f"compare -r ref.fa -o {seed}.vcf.gz", write_fasta(files / "one.fa", [genome]))
        peers.htslib("bcftools", "index", f"{seed}.vcf.gz")
        options = "-f", "ref.fa", "-s", "s0", "-H", "1", f"{seed}.vcf.gz"
        assert "".join(peers.htslib("bcftools", "consensus", *options).splitlines()[1:]) == genome


def test_samtools_takes_the_pieces(files, peers):
    aligncli("compare -r ref.gb genomes.fa -o pieces.sam")
    ours = [line.split("\t") for line in (files / "pieces.sam").read_text().splitlines()[4:]]
    theirs = peers.htslib("samtools", "calmd", "pieces.sam", "ref.fa").splitlines()
    assert [line.split("\t") for line in theirs if line[0] != "@"] == ours
    flags = sorted(int(line[1]) & ~16 for line in ours if line[0] == "inverted")
    assert flags == [0, 2048, 2048, 2048]
    assert len(aligncli("compare -r ref.gb genomes.fa -f paf").rows) == len(ours)


@pytest.mark.parametrize("sample", ["mutant.fa", "genomes.fa"])
def test_the_report(files, sample):
    page = aligncli("compare -r ref.gb -f html", sample).out
    assert "<g>" not in page
    assert "<i>mutant" not in page
    assert 'title="A505G &lt;g&gt;:D2G"' in page
    assert ("found in" in page) == (sample == "genomes.fa")


@pytest.mark.parametrize(("name", "is_noted"), [("ref", False), ("ref.2", False), ("NC_1", True)])
def test_genes_from_gff3(files, name, is_noted):
    (files / "genes.gff3").write_text(GFF.format(name))
    outcome = aligncli(
        "compare -r ref.fa --annotation genes.gff3 mutant.fa --columns protein_change"
    )
    assert outcome.rows[1] == ["my gene:D2G"]
    assert ("they are taken as the same" in outcome.err) == is_noted


@pytest.mark.parametrize("identifiers", [("c", "c"), ("c1", "c2")])
def test_the_rows_of_a_spliced_gene_are_joined(files, identifiers):
    genome = flipped(GENOME[:502] + "GT" + "C" * 46 + "AG" + GENOME[502:])
    write_fasta(files / "spliced.fa", {"chr": genome})
    write_fasta(files / "sample.fa", [substituted(genome, len(genome) - 555)])
    rows = [
        ("gene", 2375, 2550, ".", "ID=gene1;Name=abc"),
        ("mRNA", 2375, 2550, ".", "ID=rna1;Parent=gene1"),
        ("CDS", 2375, 2498, 1, f"ID={identifiers[0]};Parent=rna1;Name=XP_1"),
        ("CDS", 2549, 2550, 0, f"ID={identifiers[1]};Parent=rna1;Name=XP_1"),
    ]
    lines = ("chr\t.\t{}\t{}\t{}\t.\t-\t{}\t{}\r\n".format(*row) for row in rows)
    (files / "genes.gff").write_text("".join(lines) + "##FASTA\n>chr\nACGT\n")
    command = "compare -r spliced.fa --annotation genes.gff sample.fa"
    assert table(command, columns="protein_change") == [["abc:D2V"]]


@pytest.mark.parametrize("cut", [510, 511, 512])
def test_two_rows_of_a_gene_across_the_origin(files, cut):
    write_fasta(files / "turned.fa", {"ref": GENOME[cut:] + GENOME[:cut]})
    rows = (1, 626 - cut, (500 - cut) % 3), (3501 - cut, 3000, 0)
    lines = ("ref\t.\tCDS\t{}\t{}\t.\t+\t{}\tID=g\n".format(*row) for row in rows)
    (files / "genes.gff").write_text("".join(lines))
    command = "compare -r turned.fa --annotation genes.gff --circular mutant.fa"
    assert table(command, columns="protein_change") == [["g:D2G"]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (GFF.replace("\t", " "), "genes.gff3, line 2: GFF3 has 9 columns"),
        (GFF.replace("501", "x"), "line 2: x to 626 is no range"),
        (GFF.replace("626", "9000"), "my gene ends at 9,000, but ref has only 3,000"),
        (GFF.replace("501", "5" * 5000), "genes.gff3, line 2: a position has 5,000 characters"),
        (
            GFF.replace("ID=c", "transl_table=" + "1" * 5000),
            "line 2: transl_table has 5,000 digits",
        ),
        (GFF.replace("ID=c", "transl_table=99"), "no genetic code 99"),
        (GFF.format("a") + GFF.format("b"), "none of its sequence IDs"),
        ("", "there are no features"),
    ],
)
def test_a_broken_annotation_is_refused(files, content, words):
    (files / "genes.gff3").write_text(content.format("ref"))
    status, out, message = aligncli("compare -r ref.fa --annotation genes.gff3 mutant.fa")
    assert (status, out) == (1, "")
    assert words in message


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["mutant.fa"], 2, "name the reference with -r"),
        (["-r ref.fa", DATA / "globins.fa"], 1, "this is protein, and compare is for DNA"),
        (["mutant.fa -r", DATA / "hbb_human.fa"], 1, "this is protein"),
        (["-r ref.fa mutant.fa lost.fa"], 1, "lost.fa: no such file"),
        (["-r ref.fa mutant.fa --summary -f vcf"], 2, "--summary needs -f plain or -f tsv"),
        (["-r ref.fa mutant.fa --shard 1/2 -f html"], 2, "--shard does not go with -f html"),
        (["-r ref.fa mutant.fa --columns covered"], 2, "add --summary"),
        (["-r ref.fa mutant.fa -o ref.fa"], 2, "ref.fa"),
        (["-r ref.fa mutant.fa --max-memory 1M"], 1, "raise --max-memory"),
    ],
)
def test_refusals(files, arguments, status, words):
    outcome = aligncli("compare", *arguments)
    assert (outcome.status, outcome.out) == (status, "")
    assert words in outcome.err


@pytest.mark.parametrize("format_name", ["vcf", "paf", "sam", "tsv"])
def test_an_annotation_that_the_format_cannot_show_is_noted(files, format_name):
    (files / "genes.gff3").write_text(GFF.format("ref"))
    outcome = aligncli("compare -r ref.fa --annotation genes.gff3 mutant.fa -f", format_name)
    assert outcome.status == 0
    assert ("does not name the genes" in outcome.err) == (format_name in ("paf", "sam"))


def test_a_genetic_code_without_genes_is_noted(files):
    outcome = aligncli("compare -r ref.fa mutant.fa --genetic-code 11")
    assert outcome.status == 0
    assert "--genetic-code has no effect" in outcome.err
    assert aligncli("compare -r ref.gb mutant.fa --genetic-code 11").err == ""
    assert aligncli("compare -r ref.fa mutant.fa").err == ""


def test_the_map_draws_tmrna_among_the_genes(files):
    record = annotated(GENOME, feature([(1000, 1360)], kind="tmRNA", gene="ssrA"))
    SeqIO.write(record, "rna.gb", "genbank")
    page = aligncli("compare -r rna.gb mutant.fa -f html").out
    assert '<i class="genes-plus"' in page
    assert '<i class="features-plus"' not in page
