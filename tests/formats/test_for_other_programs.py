"""What aligncli writes is taken by the programs that come after it."""

from random import Random

import pytest
from Bio.Data.CodonTable import standard_dna_table
from command_line import DATA, aligncli, write_fasta
from oracle import mutate, random_sequence

from aligncli.core.alphabets import reverse_complement

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
HAIRPINS = """\
# STOCKHOLM 1.0
#=GF ID hairpin
#=GF AC RF99999
#=GF GA 20.00
#=GS a/1-17 AC X00001
a/1-17        GGGCAUUCGAUGCCCAA
#=GR a/1-17 PP 98765432123456789
b/3-18        GGGCAUUC-AUGCCCAA
c/1-17        GCGCAUACGAUGCGCAU
#=GC SS_cons  <<<<<<...>>>>>>..
#=GC RF       xxxxxxxx.xxxxxxxx
//
"""


def markup(text):
    return {
        " ".join(words[:-1]): words[-1]
        for words in map(str.split, text.splitlines())
        if words and words[0].startswith("#=")
    }


def test_bed_scores_are_in_the_range_of_the_format():
    random = Random(1)
    one, other = (random_sequence(random, 1800) for _ in "ab")
    scores = [
        aligncli(command, "--splice -l -f bed", [query, one]).rows[0][4]
        for command, query in (("global", one), ("global", other), ("local", one[:400]))
    ]
    assert scores == ["1000", "0", "800"]


@pytest.mark.parametrize("query_is_minus", [False, True])
@pytest.mark.parametrize("target_is_minus", [False, True])
def test_gff3_has_the_strand_of_each_side(query_is_minus, target_is_minus, tmp_path):
    protein = random_sequence(Random(1), 80, RESIDUES)
    gene = "".join(standard_dna_table.back_table[residue] for residue in protein)
    query, target = (
        write_fasta(tmp_path / f"{name}.fa", {name: reverse_complement(gene) if is_minus else gene})
        for name, is_minus in (("q", query_is_minus), ("t", target_is_minus))
    )
    rows = aligncli("search --translate -f gff3", query, target).rows
    rows = [row for row in rows if len(row) == 9 and row[3:5] == ["1", "240"]]
    strands = {(row[6], row[8].split("Target=")[1].split(";")[0]) for row in rows}
    assert ("+-"[target_is_minus], f"q 1 240 {'+-'[query_is_minus]}") in strands


def test_tree_programs_read_our_nexus(peers, tmp_path):
    gene = random_sequence(Random(1), 120)
    rows = [mutate(Random(seed), gene, 0.1)[:100] for seed in range(5)]
    rows[1] = rows[1].replace("T", "U")
    names = ["16S_b", "iso-1", "sp|P1|x", "a/1-100", "strain(2)"]
    path = write_fasta(tmp_path / "rows.fa", dict(zip(names, rows, strict=True)))
    aligncli("view", path, "-o", out := tmp_path / "rows.nex")
    assert [row[0] for row in aligncli("view -f tsv", out).rows[1:3]] == names[:2]
    assert peers.lines("mb rows.nex", [out], r"Taxon +\d+ -> (\S+)")[:2] == names[:2]
    read = peers.lines("iqtree2 -s rows.nex -m JC -n 0", [out], r"has (\d+) sequences with 100 col")
    assert set(read) == {"5"}


def test_tree_programs_keep_the_hits_on_one_target_apart(peers, tmp_path):
    random = Random(1)
    domain = random_sequence(random, 90, RESIDUES)
    copies = [mutate(random, domain, 0.1, RESIDUES) for _ in range(4)]
    query = write_fasta(tmp_path / "q.fa", {"q": domain})
    targets = write_fasta(tmp_path / "t.fa", {"P1": "".join(copies[:2]), "P2": "".join(copies[2:])})
    aligncli("search", query, targets, "--hits-out", hits := tmp_path / "hits.fa")
    aligncli("msa", hits, "-o", rows := tmp_path / "rows.fa")
    assert len(set(peers.lines("fasttree -quiet rows.fa", [rows], r"P\d/\d+-\d+"))) == 4


def test_stockholm_keeps_its_markup(peers, tmp_path):
    (path := tmp_path / "in.sto").write_text(HAIRPINS)
    assert markup(aligncli("view -f stockholm", path).out) == markup(HAIRPINS)
    aligncli("view --range 2-17 --max-gaps 0", path, "-o", out := tmp_path / "out.sto")
    cut = markup(out.read_text())
    # The base whose partner is gone is unpaired.
    assert (cut["#=GC SS_cons"], cut["#=GC RF"]) == ("<<<<<..>>>>>...", "x" * 15)
    assert [text for name, text in cut.items() if name.endswith("PP")] == ["876543223456789"]
    assert (cut["#=GF AC"], cut["#=GF GA"]) == ("RF99999", "20.00")
    built = peers.lines("cmbuild -F --hand out.cm out.sto", [out], r"hairpin +(\d+) ")
    assert built == ["3"]


def test_added_rows_keep_the_structure_in_its_columns(tmp_path):
    (path := tmp_path / "in.sto").write_text(HAIRPINS)
    new = write_fasta(tmp_path / "new.fa", {"d": "GGGCAUUCGAUGCCCAAGG"})
    found = markup(aligncli("msa -f stockholm", path, "--add", new).out)
    assert found["#=GC SS_cons"] == "<<<<<<...>>>>>>...."


@pytest.mark.parametrize("command", ["view", "dotplot"])
def test_a_pdf_has_no_bitmap_fonts(command, tmp_path):
    path = write_fasta(tmp_path / "rows.fa", ["ACGTACGTACGTAAGT", "ACGTACCTACGTAAGT"])
    inputs = [path] if command == "view" else [DATA / "hbb_human.fa"]
    assert aligncli(command, inputs, "-o", out := tmp_path / "out.pdf").status == 0
    assert b"/Type3" not in out.read_bytes()
    assert b"/FontFile2" in out.read_bytes()


def test_letters_that_the_font_lacks_are_noted(tmp_path):
    path = write_fasta(tmp_path / "rows.fa", {"样本": "ACGTACGT", "b": "ACGTACCT"})
    [note] = aligncli("view", path, "-o", tmp_path / "out.png").err.splitlines()
    assert "SVG" in note
