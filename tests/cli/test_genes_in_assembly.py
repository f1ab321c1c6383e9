"""--best-per-locus, --hits-out, --database-size, and hits as BED and GFF3."""

from io import StringIO
from itertools import combinations
from random import Random
from urllib.parse import unquote

import pytest
from Bio import SeqIO
from command_line import DATA, aligncli, table, write_fasta
from oracle import AMINO_ACIDS, coding_dna, random_sequence
from samples import substituted

from aligncli.core.alphabets import reverse_complement

RANDOM = Random(1)
PROTEIN = random_sequence(RANDOM, 100, AMINO_ACIDS)
GENE, OTHER = coding_dna(RANDOM, PROTEIN), random_sequence(RANDOM, 240)
SPACERS = [random_sequence(RANDOM, 100) for _ in range(4)]
CONTIGS = {
    "one": SPACERS[0] + GENE + SPACERS[1] + reverse_complement(OTHER),
    "two": SPACERS[2] + reverse_complement(GENE) + SPACERS[3],
}
STRONG = "search --evalue 1e-20"


@pytest.fixture
def contigs(tmp_path):
    return write_fasta(tmp_path / "contigs.fa", CONTIGS)


@pytest.fixture
def genes(tmp_path):
    alleles = {"near": substituted(GENE, 50), "part": GENE[:120], "exact": GENE, "twin": GENE}
    return write_fasta(tmp_path / "genes.fa", alleles | {"other": OTHER, "absent": "ACGGT" * 9})


def test_each_locus_gets_its_best_allele(genes, contigs):
    found = table(STRONG, "--best-per-locus", genes, contigs, columns="query,target,tstart,tend")
    assert found == [
        ["exact", "one", "101", "400"],
        ["exact", "two", "101", "400"],
        ["other", "one", "501", "740"],
    ]
    scores = table(STRONG, "--best-per-locus --no-composition", genes, contigs, columns="score")
    assert scores == [["600"], ["600"], ["480"]]


def test_a_displaced_query_is_a_miss_only_on_request(genes, contigs):
    found = table(STRONG, "--best-per-locus --misses", genes, contigs, columns="query,target")
    assert [query for query, target in found if target == "*"] == ["near", "part", "twin", "absent"]
    plain = aligncli(STRONG, "--best-per-locus", genes, contigs).out
    assert "exact" in plain
    assert "none" not in plain


@pytest.mark.parametrize(("shared", "kept"), [(50, 2), (51, 1)])
def test_a_locus_is_shared_beyond_half_of_the_shorter_hit(shared, kept, tmp_path, contigs):
    queries = write_fasta(tmp_path / "q.fa", [GENE[:200], GENE[200 - shared : 300 - shared]])
    found = table(STRONG, "--best-per-locus --target-region one", queries, contigs, columns="query")
    assert found == [["s0"], ["s1"]][:kept]


@pytest.mark.parametrize("seed", range(3))
def test_kept_sites_are_apart_and_stand_for_all_others(seed, tmp_path):
    random = Random(seed)
    patterns = [random_sequence(random, random.randint(4, 9), "AC") for _ in range(8)]
    inputs = (
        write_fasta(tmp_path / "patterns.fa", patterns),
        write_fasta(tmp_path / "ring.fa", [random_sequence(random, 90, "AC")]),
    )
    command, columns = ("search -k 1 --circular", *inputs), "tstart,tend,distance"
    everything, kept = (
        [({place % 90 for place in range(int(a), int(b) + 1)}, int(d)) for a, b, d in rows]
        for rows in (table(*command, more, columns=columns) for more in ("", "--best-per-locus"))
    )

    def share_locus(one, other):
        return 2 * len(one[0] & other[0]) > min(len(one[0]), len(other[0]))

    assert 1 < len(kept) < len(everything)
    assert not any(share_locus(*pair) for pair in combinations(kept, 2))
    assert all(any(share_locus(a, b) and b[1] <= a[1] for b in kept) for a in everything)


@pytest.mark.parametrize("options", [STRONG, "search -k 0"])
def test_targets_with_one_id_are_not_taken_for_one(options, genes, tmp_path):
    (twins := tmp_path / "twins.fa").write_text(f">c\n{GENE[:240]}\n>c\n{OTHER}\n")
    outcome = aligncli(options, "--best-per-locus", genes, twins)
    assert (outcome.status, outcome.out) == (1, "")
    assert "c is repeated" in outcome.err


def test_hits_go_to_standard_output_only_if_nothing_else_does(genes, contigs, tmp_path):
    command = STRONG, genes, contigs, "--hits-out -"
    assert aligncli(*command).status == 2
    assert aligncli(*command, "-o", tmp_path / "hits.tsv").out.startswith(">one/101-400 near\n")


def test_loci_cannot_be_shared_out(genes, contigs):
    outcome = aligncli("search --best-per-locus --shard 1/2", genes, contigs)
    assert outcome.status == 2
    assert "--shard" in outcome.err


@pytest.mark.parametrize("has_index", [False, True])
@pytest.mark.parametrize(
    ("options", "query"),
    [
        (STRONG, GENE),
        (STRONG + " --no-composition --method sw --columns score", GENE),
        (STRONG + " -f html", PROTEIN),
        (STRONG + " --target-region one:51-500 --target-region two:90-410", PROTEIN),
        (STRONG + " --iterations 2", PROTEIN),
        ("search -k 1 --columns target", GENE),
        ("search -k 1 --target-region one:51-500 --target-region two", PROTEIN),
    ],
)
def test_hits_come_out_as_the_gene(options, query, has_index, tmp_path, contigs):
    if has_index:
        assert aligncli("index", contigs, "-o", tmp_path / "contigs.idx").status == 0
        contigs = tmp_path / "contigs.idx"
    queries, out = write_fasta(tmp_path / "query.fa", {"gene": query}), tmp_path / "hits.fa"
    outcome = aligncli(options, queries, contigs, "--hits-out", out)
    assert outcome == aligncli(options, queries, contigs)
    found = SeqIO.parse(StringIO(out.read_text()), "fasta")
    assert sorted((each.description, str(each.seq)) for each in found) == [
        ("one/101-400 gene", GENE),
        ("two/400-101 gene", GENE),
    ]


def test_a_protein_target_is_not_turned_round_and_has_no_gaps(tmp_path):
    query = write_fasta(tmp_path / "dna.fa", {"gene": reverse_complement(GENE)})
    shorter = PROTEIN[:50] + PROTEIN[53:]
    target, out = write_fasta(tmp_path / "protein.fa", {"p": shorter}), tmp_path / "hits.fa"
    assert aligncli(STRONG, query, target, "--width 200 --hits-out", out).status == 0
    assert out.read_text() == f">p/1-97 gene\n{shorter}\n"


def test_a_failed_search_leaves_no_hits_file(tmp_path, genes):
    unfit = write_fasta(tmp_path / "unfit.fa", {"(name)": GENE})
    assert aligncli("search -f sam", genes, unfit, "--hits-out", tmp_path / "hits.fa").status == 1
    assert not (tmp_path / "hits.fa").exists()


@pytest.mark.parametrize("method", ["sw", "blast", "fast"])
def test_part_of_a_database_gives_the_evalues_of_the_whole(method):
    globins = DATA / "globins.fa"
    size = sum(len(record) for record in SeqIO.parse(StringIO(globins.read_text()), "fasta"))
    command = f"search --method {method} --evalue 1e-3", DATA / "hbb_human.fa", globins
    whole = dict(table(*command, columns="target,evalue"))
    name = list(whole)[20]
    part = *command, "--target-region", name
    assert dict(table(*part, columns="target,evalue")) != {name: whole[name]}
    assert table(*part, "--database-size", size, columns="evalue") == [[whole[name]]]


def test_the_size_of_a_translated_database_is_in_bases(tmp_path, contigs):
    command = STRONG, write_fasta(tmp_path / "query.fa", [PROTEIN]), contigs, "-f tsv"
    size = 3 * sum(len(letters) // 3 for letters in CONTIGS.values())
    assert aligncli(*command, "--database-size", size) == aligncli(*command)


def test_the_limit_applies_to_the_evalues_of_that_size(genes, contigs):
    command = "search --evalue 1e-50", genes, contigs
    assert ["part"] in table(*command, columns="query")
    assert ["part"] not in table(*command, "--database-size 1e15", columns="query")


@pytest.mark.parametrize("given", ["0", "-5", "1.5", "many", "nan", "1e99", "9 -k 1", "9 --gap 3"])
def test_a_size_that_cannot_be_used_is_refused(given, genes, contigs):
    outcome = aligncli("search", genes, contigs, "--database-size", given)
    assert outcome.status == 2
    assert "--database-size" in outcome.err


@pytest.mark.parametrize(
    ("options", "query"), [(STRONG, GENE), (STRONG, PROTEIN), ("search -k 0", GENE)]
)
def test_bed_and_gff3_place_the_hits(options, query, tmp_path, contigs):
    name = "a;b=c,d%"
    command = options, write_fasta(tmp_path / "query.fa", {name: query}), contigs
    places = [("one", 100, 400, "+"), ("two", 100, 400, "-")]
    bed = aligncli(*command, "-f bed").rows
    assert sorted((row[0], int(row[1]), int(row[2]), row[5]) for row in bed) == places
    [header], *lines = aligncli(*command, "-f gff3").rows
    assert header == "##gff-version 3"
    assert sorted((row[0], int(row[3]) - 1, int(row[4]), row[6]) for row in lines) == places
    attributes = dict(pair.split("=") for pair in lines[0][8].split(";"))
    assert unquote(attributes["Target"]) == f"{name} 1 {len(query)}"
    assert (attributes["identity"], attributes["qcover"]) == ("100", "100")


def test_the_report_gives_the_cover_and_the_whole_label_of_a_short_hit(tmp_path):
    query = write_fasta(tmp_path / "query.fa", [CONTIGS["one"]])
    target = write_fasta(tmp_path / "target.fa", {"a_contig_with_a_long_name": GENE[:74]})
    page = aligncli(STRONG, query, target, "-f html").out
    assert "<th>qcover</th>" in page
    assert '<b class="right">1. a_contig_with_a_long_name</b>' in page


def test_a_whole_exact_allele_beats_a_longer_one_but_a_piece_does_not(contigs, tmp_path):
    longer = SPACERS[0][-20:] + substituted(GENE, 50) + SPACERS[1][:20]
    alleles = {"longer": longer, "piece": GENE[30:290]}

    def winner():
        path = write_fasta(tmp_path / "alleles.fa", alleles)
        return table(STRONG, "--best-per-locus", path, contigs, columns="query,tstart")[0]

    assert winner() == ["longer", "81"]
    alleles["exact"] = GENE
    assert winner() == ["exact", "101"]


@pytest.mark.parametrize("method", ["sw", "blast", "fast"])
def test_the_genome_may_be_the_query(method, tmp_path):
    random = Random(2)
    proteins = [random_sequence(random, length, AMINO_ACIDS) for length in (400, 200, 90)]
    variants = {
        f"p{number}_{changes}": "W" * changes + protein[changes:-30] + "P" * changes + protein[-30:]
        for number, protein in enumerate(proteins)
        for changes in (3, 0, 2, 1)
    }
    contig = "".join(random_sequence(random, 100) + coding_dna(random, each) for each in proteins)
    files = write_fasta(tmp_path / "contig.fa", [contig]), write_fasta(tmp_path / "p.fa", variants)
    found = table(STRONG, "--best-per-locus --method", method, *files, columns="target")
    assert sorted(found) == [["p0_0"], ["p1_0"], ["p2_0"]]


def test_a_note_says_which_side_is_typed_if_both_are_as_long(tmp_path):
    alleles = write_fasta(tmp_path / "alleles.fa", [substituted(GENE, at) for at in (50, 90, 130)])
    samples = write_fasta(tmp_path / "samples.fa", [substituted(GENE, 90)] * 2)
    outcome = aligncli(STRONG, "--best-per-locus --columns query,target", alleles, samples)
    assert outcome.rows[1:] == [["s1", "s0"], ["s1", "s1"]]
    assert "each target is taken for a sample" in outcome.err
