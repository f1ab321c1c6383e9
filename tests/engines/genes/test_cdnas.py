"""--splice: the exons of simulated and real genes, and how they are written."""

import re
from itertools import accumulate
from random import Random

import pytest
from command_line import DATA, aligncli, table, write_fasta
from oracle import mutate, random_sequence
from samples import substituted

from aligncli import Global, Local, Output, UsageError
from aligncli.core.alphabets import reverse_complement

BAT5 = DATA / "bat5_cdna.fa", DATA / "bat5_gene.fa"
JOBS = Global(splice=True, alphabet="dna"), Local(splice=True, alphabet="dna")


class Gene:
    """Exons that end in G, with introns of the consensus between them, and flanks."""

    def __init__(self, seed, sizes=(90, 60, 120), intron=300, sites="GTAG", flank=200):
        random = Random(seed)
        self.parts = [f"C{random_sequence(random, size - 3)}CG" for size in sizes]
        pieces = [random_sequence(random, flank)]
        for exon in self.parts:
            middle = random_sequence(random, intron - 14)
            pieces += exon, f"{sites[:2]}AAGT{middle}TTTTTC{sites[2:]}"
        pieces[-1] = "C" + random_sequence(random, flank)
        edges = list(accumulate(map(len, pieces)))
        self.exons = list(zip(edges[:-1:2], edges[1::2], strict=True))
        self.cdna, self.letters = "".join(self.parts), "".join(pieces)

    @property
    def mirrored(self):
        return [
            (len(self.letters) - end, len(self.letters) - start) for start, end in self.exons[::-1]
        ]

    def files(self, folder, cdna=None, is_minus=False):
        letters = reverse_complement(self.letters) if is_minus else self.letters
        query = write_fasta(folder / "cdna.fa", {"cdna": cdna or self.cdna})
        return query, write_fasta(folder / "gene.fa", {"gene": letters})


@pytest.mark.parametrize("command", ["global", "local"])
def test_a_real_mrna_has_its_annotated_exons(command):
    [[identity, length, gaps, exons]] = table(
        command, "--splice", *BAT5, columns="identity,length,gaps,exons"
    )
    assert (identity, length, gaps) == ("100", "1938", "0")
    gene = "".join(BAT5[1].read_text().split("\n")[1:])
    ranges = [tuple(map(int, each.split("-"))) for each in exons.split(",")]
    assert "".join(gene[first - 1 : last] for first, last in ranges) == "".join(
        BAT5[0].read_text().split("\n")[1:]
    )
    assert [gene[last : last + 2] for _, last in ranges[:-1]] == ["GT"] * 19
    assert [gene[first - 3 : first - 1] for first, _ in ranges[1:]] == ["AG"] * 19


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("sites", ["GTAG", "GCAG", "ATAC"])
@pytest.mark.parametrize("intron", [30, 20_000])
def test_every_strand_of_either_gives_the_exons(job, sites, intron):
    gene = Gene(1, sites=sites, intron=intron)
    for cdna, sense in (gene.cdna, True), (reverse_complement(gene.cdna), False):
        found = job.align(cdna, gene.letters)
        assert (found.exons, found.strand, found.transcript_strand) == (
            gene.exons,
            "-+"[sense],
            "+",
        )
        found = job.align(cdna, reverse_complement(gene.letters))
        assert (found.exons, found.strand, found.transcript_strand) == (
            gene.mirrored,
            "+-"[sense],
            "-",
        )
        assert (found.identity, found.path.length, found.path.gaps) == (100, 270, 0)


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("sizes", [(90, 6, 120), (90, 9, 12, 120), (14, 200, 13)])
@pytest.mark.parametrize("intron", [100, 3000])
def test_short_exons_are_found(job, sizes, intron):
    gene = Gene(2, sizes, intron)
    assert job.align(gene.cdna, gene.letters).exons == gene.exons


@pytest.mark.parametrize("seed", range(5))
def test_a_diverged_cdna_has_the_same_introns(seed):
    gene = Gene(seed, (120,) * 8, 2000)
    found = JOBS[0].align(mutate(Random(seed), gene.cdna, 0.06, longest_gap=1), gene.letters)
    assert [end for _, end in found.exons[:-1]] == [end for _, end in gene.exons[:-1]]


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("tail", ["A" * 8, "A" * 60, "A" * 20 + "G" + "A" * 20])
def test_a_poly_a_tail_is_left_out_though_the_target_has_one_nearby(job, tail):
    gene = Gene(3)
    end = gene.exons[-1][1]
    target = gene.letters[:end] + "GTAAGTCCGCGGCGCCGCGCCGCGCTTTTTCAG" + "A" * 80
    for cdna in gene.cdna + tail, reverse_complement(gene.cdna + tail):
        found = job.align(cdna, target)
        assert (found.exons, found.identity, found.path.length) == (gene.exons, 100, 270)


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("exon", ["GTC" + "A" * 30, "A" * 12 + "C" + "A" * 14 + "G" + "A" * 9])
@pytest.mark.parametrize("intron", [100, 8000])
def test_a_last_exon_that_is_nearly_all_a_is_no_tail(job, exon, intron):
    gene = Gene(15)
    end, middle = gene.exons[-1][1], random_sequence(Random(1), intron - 14)
    target = f"{gene.letters[:end]}GTAAGT{middle}TTTTTCAG{exon}CGCGTC"
    for cdna in gene.cdna + exon, reverse_complement(gene.cdna + exon):
        found = job.align(cdna, target)
        assert found.exons == [*gene.exons, (end + intron, end + intron + len(exon))]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kept", [1, 0.5])
def test_noisy_reads_stay_in_the_gene_beside_its_retrocopy(seed, kept):
    gene, random = Gene(seed, (140,) * 12, 900), Random(seed)
    copy = mutate(random, gene.cdna[int((1 - kept) * len(gene.cdna)) :], 0.01, longest_gap=1)
    target = gene.letters + random_sequence(random, 30_000) + copy + "A" * 15 + "CGCG" * 50
    for _ in range(8):
        found = JOBS[1].align(mutate(random, gene.cdna, 0.04, longest_gap=1), target)
        assert found.target_span[1] <= gene.exons[-1][1] + 5
        assert len(found.exons) == 12


def test_the_end_of_a_transcript_stays_aligned_where_the_target_has_its_as():
    gene = Gene(4)
    end = gene.exons[-1][1]
    found = JOBS[0].align(gene.cdna + "A" * 30, gene.letters[:end] + "A" * 6 + "CGCGCG")
    assert found.exons[-1][1] == end + 6


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("size", [20, 150])
def test_letters_that_the_target_lacks_make_no_exon(seed, size):
    gene, foreign = Gene(seed, intron=4000, flank=9000), random_sequence(Random(seed + 9), size)
    assert len(JOBS[0].align(foreign + gene.cdna + foreign[::-1], gene.letters).exons) == 3
    found = JOBS[0].align(gene.cdna[:90] + foreign + gene.cdna[90:], gene.letters)
    assert len(found.exons) == 3
    assert found.path.gaps >= size - 20


def test_a_short_deletion_is_no_intron():
    gene = Gene(5)
    found = JOBS[0].align(gene.cdna[:190] + gene.cdna[205:], gene.letters)
    assert (found.exons, found.path.gaps) == (gene.exons, 15)


@pytest.mark.parametrize("size", [30, 50, 90])
def test_a_long_deletion_makes_no_false_differences(size):
    clean = 0
    for seed in range(20):
        gene = Gene(seed, (90, 250, 120))
        found = JOBS[0].align(gene.cdna[:150] + gene.cdna[150 + size :], gene.letters)
        clean += (found.mismatches, found.path.gaps, len(found.exons)) == (0, size, 3)
    assert clean >= 18  # now and then, a deletion has splice sites by chance


@pytest.mark.parametrize("job", JOBS)
def test_no_exon_is_placed_in_a_gap_of_the_assembly(job):
    gene = Gene(13, (200, 80, 200), 600)
    start, end = gene.exons[1]
    target = gene.letters[: start - 100] + "N" * 280 + gene.letters[end + 100 :]
    first, last = job.align(gene.cdna, target).exons
    assert (first[0], last[1]) == (gene.exons[0][0], gene.exons[2][1])
    assert "N" not in target[slice(*first)] + target[slice(*last)]


@pytest.mark.parametrize("seed", range(4))
def test_a_nearer_copy_of_an_end_exon_has_no_splice_site(seed):
    gene = Gene(seed, (150, 100, 200), 5000)
    copy, place = gene.parts[0] + "CC", 4000
    target = gene.letters[:place] + copy + gene.letters[place + len(copy) :]
    assert JOBS[0].align(gene.cdna, target).exons == gene.exons


@pytest.mark.parametrize("job", JOBS)
def test_a_tail_before_an_adapter_is_no_exon(job):
    gene = Gene(14, intron=3000)
    end = gene.exons[-1][1]
    target = gene.letters[:end] + "GTAAGT" + "CCG" * 130 + "TTTCAG" + "A" * 30 + "CGC" * 20
    assert len(job.align(gene.cdna + "A" * 30 + "GATCGGAAGAGCACACGTCT", target).exons) == 3


def test_a_gene_is_found_in_a_long_record_beside_a_worse_copy():
    gene, random = Gene(6, (150,) * 5, 1000), Random(6)
    before = mutate(random, gene.letters, 0.05) + random_sequence(random, 1_500_000)
    found = JOBS[0].align(gene.cdna, before + gene.letters + random_sequence(random, 500_000))
    assert [(start - len(before), end - len(before)) for start, end in found.exons] == gene.exons


@pytest.mark.parametrize("is_minus", [False, True])
@pytest.mark.parametrize("has_code", [False, True])
def test_samtools_reads_the_introns_and_agrees_with_the_tags(is_minus, has_code, tmp_path):
    import pysam  # not at the top, since the emulated run collects this file without it

    gene = Gene(7)
    cdna = substituted(gene.cdna, 20, 200)
    cdna = cdna[:100] + "N" + cdna[101:] if has_code else cdna
    query, target = gene.files(tmp_path, cdna + "A" * 20, is_minus)
    sam = tmp_path / "out.sam"
    assert aligncli("global --splice", query, target, "-o", sam).status == 0
    with pysam.AlignmentFile(sam) as lines:
        [read] = lines
    assert read.get_tag("XS") == "+-"[is_minus]
    assert (read.get_tag("ts"), read.is_reverse, read.query_alignment_length) == (
        "+",
        is_minus,
        270,
    )
    assert [length for kind, length in read.cigartuples if kind == pysam.CREF_SKIP] == [300, 300]
    again = pysam.calmd(str(sam), str(target)).splitlines()[-1]
    assert {f"NM:i:{2 + has_code}", f"MD:Z:{read.get_tag('MD')}"} <= set(again.split("\t"))
    assert read.get_tag("NM") == 2 + has_code


@pytest.mark.parametrize("is_minus", [False, True])
def test_bed_and_gff3_hold_the_exons_also_of_a_region(is_minus, tmp_path):
    gene = Gene(8)
    command = (
        "local --splice --target-region gene:101-1200",
        *gene.files(tmp_path, is_minus=is_minus),
    )
    exons, strand = gene.mirrored if is_minus else gene.exons, "+-"[is_minus]
    [bed] = aligncli(*command, "-f bed").rows
    sizes, offsets = (map(int, cell.split(",")) for cell in bed[10:])
    blocks = [
        (int(bed[1]) + at, int(bed[1]) + at + size) for at, size in zip(offsets, sizes, strict=True)
    ]
    assert (blocks, int(bed[2]), bed[5], bed[9]) == (exons, exons[-1][1], strand, "3")
    _, mrna, *lines = aligncli(*command, "-f gff3").rows
    assert [(row[2], int(row[3]) - 1, int(row[4]), row[6]) for row in lines] == [
        ("exon", *span, strand) for span in exons
    ]
    name = re.match("ID=(.*?);", mrna[8])[1]
    assert all(row[8].startswith(f"Parent={name};") for row in lines)
    parts = ["1 90", "91 150", "151 270"][:: -1 if is_minus else 1]
    assert [row[8].partition("Target=cdna ")[2] for row in lines] == parts


@pytest.mark.parametrize("chosen", ["plain", "html"])
def test_each_intron_is_folded_into_a_line(chosen, tmp_path):
    gene = Gene(9, (60, 3500, 70), sites="GCAG")
    shown = aligncli("global --splice -f", chosen, *gene.files(tmp_path, is_minus=True)).out
    places = [f"{end + 1}-{end + 300}" for _, end in gene.mirrored[:2]]
    assert re.findall("intron of [^<\n]*", shown) == [
        f"intron of 300 nt at {place}, GC-AG on the minus strand" for place in places
    ]
    assert f" {gene.mirrored[1][1]}" in shown
    assert "---" not in shown


def test_differences_are_at_their_places_beyond_an_intron(tmp_path):
    gene = Gene(10)
    cdna = substituted(gene.cdna, 200)
    files = gene.files(tmp_path, cdna[:120] + "N" + cdna[121:])
    place = gene.exons[2][0] + 50
    assert table("global --splice", *files, columns="differences") == [
        [f"{gene.letters[place]}{place + 1}{cdna[200]}"]
    ]


def test_the_defaults_can_be_overridden(tmp_path):
    gene = Gene(11)
    files, columns = gene.files(tmp_path, is_minus=True), "strand,tstart,tend"
    assert table("global --splice", *files, columns=columns) == [["-", "202", "1071"]]
    assert table("global --splice --free-ends none", *files, columns=columns) == [
        ["-", "1", "1271"]
    ]
    [[cigar]] = table("global --splice --free-ends none", *files, columns="cigar")
    assert cigar.count("N") == 2
    outcome = aligncli("global --splice --strand plus --no-header --columns strand", *files)
    assert outcome.out == "+\n"
    assert "does not fit gene" in outcome.err


def test_a_query_that_does_not_fit_gets_a_note(tmp_path):
    files = Gene(12).files(tmp_path)
    assert aligncli("global --splice", *files).err == ""
    assert "takes the cDNA first" in aligncli("global --splice", *files[::-1]).err
    several = write_fasta(tmp_path / "several.fa", [Gene(seed).cdna for seed in (12, 13, 14, 15)])
    assert "s1 does not fit" in (noted := aligncli("local --splice", several, files[1]).err)
    assert "2 more" in noted
    assert table("global --splice -l ACGTACGT ''", columns="exons") == [["*"]]
    assert "exons may be wrong" in aligncli("local --splice", files[0], BAT5[1]).err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            ("global --splice", DATA / "hbb_human.fa", DATA / "hba_macfa.fa"),
            "the second input here is protein",
        ),
        (("global --splice --gap-log 12,2", *BAT5), "--splice needs"),
        (("global --splice --all", *BAT5), "--splice does not go with --all"),
        (("local --splice --top 2", *BAT5), "--top does not go with --splice"),
        (("local -f gff3", *BAT5), "-f gff3 needs --splice"),
    ],
)
def test_what_does_not_go_with_it_is_refused(arguments, words):
    outcome = aligncli(*arguments)
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.parametrize("name", ["gff3", "bed"])
def test_python_callers_are_told_that_exons_need_it(name):
    with pytest.raises(UsageError, match="needs `splice`"):
        Global().run("GATTACA", "GATACA").write(Output(format=name))
