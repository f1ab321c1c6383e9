"""`view` converts, trims, counts and draws an alignment, and changes no column."""

import io
import math
import subprocess
from itertools import product
from random import Random
from xml.etree import ElementTree

import pytest
from Bio import AlignIO, Phylo
from command_line import DATA, PROGRAM, aligncli, write_fasta
from oracle import AMINO_ACIDS, coding_dna, random_sequence

from aligncli import View

ROWS = {"a": "AC-GTNAC", "b": "ACTGaRA-", "c": "A--CTTG-", "d": "AC-GT-A-"}


@pytest.fixture
def small(tmp_path):
    return write_fasta(tmp_path / "small.fa", ROWS)


def rows_of(*arguments):
    return dict(aligncli("view -f tsv --no-header", *arguments).rows)


def matrix(path):
    return [line.split("\t")[1:] for line in path.read_text().splitlines()[1:]]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", list(ROWS.values())),
        ("--region c --region a --range 2-4", ["--C", "C-G"]),
        ("--max-gaps 25", ["ACGTNA", "ACGaRA", "A-CTTG", "ACGT-A"]),
        ("--max-gaps 0", ["AGTA", "AGaA", "ACTG", "AGTA"]),
        ("--variable", ["GTA", "GaA", "CTG", "GTA"]),
        ("--variable --region a --region b", ["T", "a"]),
        ("--consensus", ["ACGTTAC"]),
        ("--consensus --region c --region a", ["ACCTTGC"]),
    ],
)
def test_rows_and_columns_are_chosen(small, options, expected):
    assert list(rows_of(small, options).values()) == expected


def test_the_consensus_is_one_fasta_record(small):
    assert aligncli("view --consensus", small).out == ">consensus\nACGTTAC\n"
    assert View(consensus=True).run(["ACNU", "ACNU", "AGN-"]).alignment.rows == ["ACNU"]


def test_msa_pipes_into_view():
    aligned = subprocess.check_output([*PROGRAM, "msa", DATA / "globins.fa"])
    viewed = subprocess.check_output([*PROGRAM, "view", "-", "-f", "fasta"], input=aligned)
    theirs = AlignIO.read(io.StringIO(aligned.decode()), "clustal")
    ours = AlignIO.read(io.StringIO(viewed.decode()), "fasta")
    assert [(each.id, each.seq) for each in ours] == [(each.id, each.seq) for each in theirs]


@pytest.mark.parametrize("suffix", ["nex", "a3m", "aln", "sto", "phy", "fa"])
def test_what_is_written_is_read_back(suffix, tmp_path):
    rows = {"1.it" if suffix == "nex" else "it's|1": "MK-VL", "b_2": "MKWV-", "7": "-K-IL"}
    aligncli("view", write_fasta(tmp_path / "in.fa", rows), "-o", out := tmp_path / f"out.{suffix}")
    assert {name: row.upper() for name, row in rows_of(out).items()} == rows
    if suffix == "nex":
        assert [str(each.seq) for each in AlignIO.read(out, "nexus")] == list(rows.values())
    if suffix == "a3m":
        assert out.read_text().split()[1::2] == ["MKVL", "MKwV-", "-KIL"]


@pytest.mark.parametrize(("known", "others"), [("ACGT", "-NRy"), ("ACDEFGHIKLMNPQRSTVWY", "-XB")])
def test_snps_and_variable_columns_match_a_plain_count(known, others, kernel_set, tmp_path):
    random = Random(1)
    parent = random_sequence(random, 333, known)
    rows = [
        "".join(
            random.choice(known + others) if random.random() < 0.03 else each for each in parent
        )
        for _ in range(37)
    ]
    path = write_fasta(tmp_path / "in.fa", rows)
    kept = rows_of(path, "--variable --snps-out", tmp_path / "snps.tsv")
    columns = [each for each in zip(*rows, strict=True) if len(set(each) & set(known)) > 1]
    assert list(zip(*kept.values(), strict=True)) == columns
    found = matrix(tmp_path / "snps.tsv")
    for one, other in product(range(len(rows)), repeat=2):
        pairs = zip(rows[one], rows[other], strict=True)
        assert int(found[one][other]) == sum(a != b and a in known and b in known for a, b in pairs)


def test_variable_columns_are_those_of_snp_sites(peers, tmp_path):
    random = Random(2)
    parent = random_sequence(random, 200)
    rows = [
        "".join(random.choice("ACGTN-") if random.random() < 0.04 else each for each in parent)
        for _ in range(8)
    ]
    path = write_fasta(tmp_path / "in.fa", rows)
    assert list(rows_of(path, "--variable").values()) == peers.snp_sites(path)


def evolved(random, letters, alphabet, depth, name="n"):
    """The leaves of a full binary tree, each named after its way from the root."""
    if not depth:
        return {name: letters}
    leaves = {}
    for side in "01":
        rate = random.uniform(0.02, 0.15)
        child = "".join(
            random.choice(alphabet) if random.random() < rate else each for each in letters
        )
        leaves |= evolved(random, child, alphabet, depth - 1, name + side)
    return leaves


@pytest.mark.parametrize("alphabet", ["ACGT", "ACDEFGHIKLMNPQRSTVWY"])
@pytest.mark.parametrize("seed", range(3))
def test_the_tree_recovers_a_simulated_one(alphabet, seed, tmp_path):
    random = Random(seed)
    leaves = evolved(random, random_sequence(random, 5000, alphabet), alphabet, 4)
    shuffled = dict(random.sample(list(leaves.items()), len(leaves)))
    aligncli("view", write_fasta(tmp_path / "in.fa", shuffled), "--tree-out", tmp_path / "t.nwk")
    tree = Phylo.read(tmp_path / "t.nwk", "newick")
    assert len(tree.root.clades) == 3
    splits = [{leaf.name for leaf in clade.get_terminals()} for clade in tree.find_clades()]
    for prefix in {name[:size] for name in leaves for size in (2, 3, 4)}:
        clade = {name for name in leaves if name.startswith(prefix)}
        assert clade in splits or leaves.keys() - clade in splits


def test_branch_lengths_are_corrected(tmp_path):
    rows = {"it's": "A" * 100 + "N", "b": "C" * 30 + "A" * 71}
    aligncli("view", write_fasta(tmp_path / "in.fa", rows), "--tree-out", tmp_path / "t.nwk")
    tree = Phylo.read(tmp_path / "t.nwk", "newick")
    assert tree.total_branch_length() == pytest.approx(-0.75 * math.log(1 - 0.3 / 0.75))


@pytest.mark.parametrize(
    ("rows", "words"),
    [(["AAAAT", "CCCCT"], "differ too much"), (["AC--", "--GT"], "share no column")],
)
def test_a_distance_that_is_not_known_gets_a_note(rows, words, tmp_path):
    path = write_fasta(tmp_path / "in.fa", rows)
    assert words in aligncli("view", path, "--tree-out", tmp_path / "t.nwk").err


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_figures(suffix, start, tmp_path):
    rows = {"<b>&$x$": "ACGT" * 30, "other": "-CGA" * 30}
    path, out = write_fasta(tmp_path / "in.fa", rows), tmp_path / f"figure.{suffix}"
    assert aligncli("view --range 11-120", path, "-o", out).status == 0
    assert out.read_bytes().startswith(start)
    if suffix == "svg":
        texts = [each.text for each in ElementTree.parse(out).findall(".//{*}text")]
        assert texts.count("<b>&$x$") == 2
        assert {"20", "120", "52", "90"} <= set(texts)


def test_the_page_of_long_rows_leads_to_the_columns_that_differ(tmp_path):
    genome = "ACGT" * 500
    path = write_fasta(tmp_path / "in.fa", [genome, genome, genome[:1500] + "G" + genome[1501:]])
    page = aligncli("view -f html", path).out
    assert '<a href="#c1500">1501</a>' in page
    assert '<b id="c1500">' in page
    assert page.count('<i class="k2">G</i>') == 3  # in the key, and in each of the two tables


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--region z", 1, "no row with the ID z"),
        ("--range 9-12", 1, "no column 9"),
        ("--range 5-2", 2, "no range of columns"),
        ("--max-gaps 120", 2, "no percentage"),
        ("--range 1-1 --variable -f svg", 1, "no figure to draw"),
    ],
)
def test_refusals(small, options, status, words):
    outcome = aligncli("view", small, options)
    assert (outcome.status, outcome.out) == (status, "")
    assert words in outcome.err


def test_unaligned_sequences_are_refused():
    assert "aligncli msa aligns sequences" in aligncli("view", DATA / "globins.fa").err


@pytest.mark.parametrize(("name", "last"), [("a/25-31", 31), ("a:270-276", 276), ("a/9-99", 7)])
def test_residues_are_numbered_from_a_range_that_fits_the_row(name, last, tmp_path):
    path = write_fasta(tmp_path / "rows.fa", {name: "MKV-LAGE", "b": "MKVWLAGE"})
    [line] = (each for each in aligncli("view -f plain", path).out.splitlines() if name in each)
    assert line.split()[-1] == str(last)


def test_trimming_keeps_whole_codons(tmp_path):
    gene = "ATG" + coding_dna(Random(1), random_sequence(Random(2), 60, AMINO_ACIDS))
    rows = {"a": gene, "b": gene[:30] + "---" + gene[33:], "part": gene[13:].rjust(len(gene), "-")}
    path = write_fasta(tmp_path / "codons.fa", rows)
    for flag in "", "--codon":
        assert rows_of("--max-gaps 0", flag, path)["a"] == gene[15:30] + gene[33:]
    assert rows_of("--max-gaps 0 --no-codon", path)["a"] == gene[13:30] + gene[33:]
    assert rows_of("--codon --range 5-7", path)["a"] == gene[3:9]


def test_a_row_of_only_gaps_is_named(tmp_path):
    path = write_fasta(tmp_path / "rows.fa", {"a": "ACGT--", "b": "ACGA--", "tail": "----CC"})
    assert "only gaps are left of tail" in aligncli("view --max-gaps 50", path).err


def test_unaligned_records_are_refused_before_the_rest_is_read(tmp_path):
    genomes = [random_sequence(Random(seed), 400_000 + seed) for seed in range(12)]
    path = write_fasta(tmp_path / "genomes.fa", [*genomes, "never read: 12345 %"])
    assert "this is not an alignment" in aligncli("view", path).err


def test_a_page_has_a_limit(tmp_path):
    outcome = aligncli("view -f html", write_fasta(tmp_path / "rows.fa", ["ACGT"] * 20_001))
    assert (outcome.status, outcome.out, "20,000" in outcome.err) == (1, "", True)


def test_a_range_does_not_change_the_consensus(tmp_path):
    path = write_fasta(tmp_path / "rows.fa", ["ACGTACGGGGTTACGA", *["ACGTAC----TTACGA"] * 3])
    assert rows_of("--consensus --range 7-16", path) == {"consensus": "TTACGA"}


def test_a_column_that_varies_only_by_a_code_is_one_of_snp_sites(tmp_path):
    path = write_fasta(tmp_path / "rows.fa", ["ACGR", "ATGA", "GTAA"])
    assert "in SNPs" in aligncli("view -o /dev/null --tree-out -", path).err
