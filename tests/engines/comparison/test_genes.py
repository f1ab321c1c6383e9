"""Protein changes agree with Biopython's translation of the changed genome."""

import re
from itertools import pairwise
from random import Random

import pytest
from Bio.Data.CodonTable import unambiguous_dna_by_id
from Bio.Seq import Seq
from oracle import random_sequence
from samples import annotated, compared, feature, substituted

from aligncli import Note
from aligncli.core.alphabets import reverse_complement as flipped

pytestmark = pytest.mark.filterwarnings("error::aligncli.Note")
LEFT, RIGHT = (random_sequence(Random(seed), 300) + "C" for seed in (1, 2))
# M K W D G F H V Y L E R T P S Q I N C A, and a stop.
CODONS = "ATG AAA TGG GAT GGC TTC CAC GTG TAC CTG GAA CGC ACC CCG AGC CAG ATC AAC TGC GCG TAA"
GENE = CODONS.replace(" ", "")


def open_reading_frame(random, codons, code):
    sense = sorted(unambiguous_dna_by_id[code].forward_table)
    return "ATG" + "".join(random.choices(sense, k=codons)) + "TAA"


def random_gene(random):
    """A circle with one CDS of any code, strand and number of exons, which may span the origin."""
    code, strand = random.choice([1, 2, 4, 11]), random.choice([1, -1])
    coding = open_reading_frame(random, 100, code)
    cuts = [0, *sorted(random.sample(range(10, 290, 20), random.randrange(3))), len(coding)]
    letters, places = random_sequence(random, 200), []
    for start, end in pairwise(cuts):
        places += range(len(letters), len(letters) + end - start)
        letters += coding[start:end] + random_sequence(random, 60)
    size, turn = len(letters), random.choice([0, 250, 400])
    if strand == -1:
        letters, places = flipped(letters), [size - 1 - place for place in places]
    letters, parts = letters[turn:] + letters[:turn], []
    for place in ((place - turn) % size for place in places):
        if parts and place == (parts[-1][1] if strand == 1 else parts[-1][0] - 1):
            parts[-1] = min(parts[-1][0], place), max(parts[-1][1], place + 1)
        else:
            parts.append((place, place + 1))
    return letters, feature(parts, strand, gene="g", transl_table=str(code)), code


def test_snvs_in_random_genes():
    effects = set()
    for seed in range(150):
        random = Random(seed)
        letters, gene, code = random_gene(random)
        spaced = random.sample(range(10, len(letters) - 10, 12), 12)
        places = {place + random.randrange(3) for place in spaced * 2} - set(list(gene)[:3])
        sample = substituted(letters, *places)
        old, new = (gene.extract(Seq(each)).translate(code) for each in (letters, sample))
        pairs = enumerate(zip(old, new, strict=True), 1)
        expected = {f"g:{one}{number}{other}" for number, (one, other) in pairs if one != other}
        found = compared(annotated(letters, gene, topology="circular"), sample)
        assert set(found.protein_changes) == expected, seed
        effects |= {each.effect for row in found.rows for each in row.consequences}
    assert {
        "synonymous",
        "missense",
        "stop_gained",
        "stop_lost",
        "intron",
        "splice_donor",
    } < effects


def with_change(protein, name):
    """Applies the name of an in-frame change."""
    first, last, kind, added = re.fullmatch(
        r"\D(\d+)(?:_\D(\d+))?(delins|del|ins|dup|)(.*)", name
    ).groups()
    if kind == "dup":
        return protein[: int(last or first)] + protein[int(first) - 1 :]
    start, end = (int(first), int(first)) if kind == "ins" else (int(first) - 1, int(last or first))
    return protein[:start] + added + protein[end:]


def test_indels_in_random_genes():
    for seed in range(300):
        random = Random(seed)
        coding, size = open_reading_frame(random, 80, 1), random.choice([1, 2, 3, 3, 6, 9, 10])
        at = random.randrange(20, 200)
        inserted = random_sequence(random, size) if seed % 2 else ""
        changed = coding[:at] + inserted + coding[at + size - len(inserted) :]
        strand, turned = random.choice([(1, str), (-1, flipped)])
        gene = feature([(len(LEFT), len(LEFT) + len(coding))], strand, gene="g")
        reference = annotated(LEFT + turned(coding) + RIGHT, gene)
        [row] = compared(reference, LEFT + turned(changed) + RIGHT).rows
        [(_, name, effect)] = row.consequences
        old, new = (str(Seq(each[: len(each) // 3 * 3]).translate()) for each in (coding, changed))
        if size % 3:
            first = next(at for at in range(len(old)) if old[at] != new[at])
            expected = ("*", "stop_gained") if new[first] == "*" else ("fs", "frameshift")
            assert (name, effect) == (f"{old[first]}{first + 1}{expected[0]}", expected[1])
        elif "*" in new[:-1]:
            assert effect == "stop_gained"
            assert with_change(old, name).partition("*")[0] == new.partition("*")[0]
        else:
            assert (with_change(old, name), effect) == (new, f"inframe_{row.type}")


@pytest.mark.parametrize(("strand", "turned"), [(1, str), (-1, flipped)])
@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("GAT", "GGT", [("D4G", "missense")]),
        ("GAT", "GAC", [("", "synonymous")]),
        ("GAT", "AGT", [("D4S", "missense")] * 2),
        ("GAT", "GGN", [("", "coding_sequence")]),
        ("GAT", "GRT", [("D4D/G", "missense")]),
        ("TGG", "TGA", [("W3*", "stop_gained")]),
        ("TAA", "CAA", [("*21Q", "stop_lost")]),
        ("TAA", "TAG", [("", "stop_retained")]),
        ("ATG", "ACG", [("M1T", "start_lost")]),
        ("CAC GTG", "", [("H7_V8del", "inframe_deletion")]),
        ("GAA", "GAA GAA", [("E11dup", "inframe_insertion")]),
        ("TAC", "TC", [("Y9fs", "frameshift")]),
        ("TAC CTG GAA CGC ACC", "TC CTG GAA CGC ATCC", [("Y9_T13delinsSWNAS", "missense")] * 2),
        ("TAA", "TAA AA", []),
        (CODONS, "", [("del", "transcript_ablation")]),
    ],
)
def test_effects(old, new, expected, strand, turned):
    changed = CODONS.replace(old, new).replace(" ", "")
    start = len(LEFT)
    gene = feature([(start, start + len(GENE))], strand, gene="g")
    found = compared(annotated(LEFT + turned(GENE) + RIGHT, gene), LEFT + turned(changed) + RIGHT)
    assert [each[1:] for row in found.differences for each in row.consequences] == expected


@pytest.mark.parametrize(("strand", "turned"), [(1, str), (-1, flipped)])
@pytest.mark.parametrize("flank", "ACGT")
def test_a_deleted_gene_whose_gap_can_slide(flank, strand, turned):
    left = LEFT + flank
    gene = feature([(len(left), len(left) + len(GENE))], strand, gene="g")
    found = compared(annotated(left + turned(GENE) + RIGHT, gene), left + RIGHT)
    assert found.protein_changes == ["g:del"]


def said(sample, *features, **options):
    rows = compared(
        annotated(LEFT + GENE + RIGHT, *features), LEFT + sample + RIGHT, **options
    ).rows
    return [(*each,) for row in rows for each in row.consequences]


WHOLE = [(len(LEFT), len(LEFT) + len(GENE))]
D4G = GENE.replace("GATGGC", "GGTGGC")


def test_overlapping_genes_frames_and_slippage():
    start = len(LEFT)
    shifted = feature([(start + 3, start + 31)], gene="b", codon_start="2")
    twice = feature([(start, start + 11), (start + 10, start + 32)], gene="c")
    assert said(D4G, feature(WHOLE, gene="a"), feature(WHOLE, gene="a"), shifted, twice) == [
        ("c", "E4G", "missense"),
        ("a", "D4G", "missense"),
        ("b", "M3V", "missense"),
    ]


def test_each_gene_has_its_own_code():
    sample = GENE.replace("TGG", "TGA", 1)
    assert said(sample, feature(WHOLE, gene="g", transl_table="4")) == [("g", "", "synonymous")]
    assert said(sample, feature(WHOLE, gene="g"), genetic_code=4) == [("g", "", "synonymous")]
    assert (
        said("G" + GENE[1:], feature(WHOLE, gene="g", transl_table="11"))[0][2] == "start_retained"
    )


def test_a_plasmid_map_with_only_labels():
    assert said(D4G, feature(WHOLE, label="Amp R, short")) == [("Amp R short", "D4G", "missense")]
    assert said(D4G, feature(WHOLE, kind="gene", label="spect")) == [("spect", "D4G", "missense")]
    both = feature(WHOLE, kind="gene", gene="x"), feature(WHOLE, locus_tag="x1")
    assert said(D4G, *both) == [("x1", "D4G", "missense")]
    for silent in feature(WHOLE, kind="tRNA", gene="t"), feature(WHOLE, gene="t", pseudo=""):
        assert said(D4G, silent) == [("t", "", "non_coding_transcript")]
    reference = annotated(LEFT + GENE + RIGHT, feature(WHOLE, kind="promoter", label="U6"))
    [row] = compared(reference, LEFT + D4G + RIGHT).rows
    assert (row.consequences, row.features) == ((), ("U6",))


def test_an_annotation_that_does_not_fit_gets_a_note():
    with pytest.warns(Note, match="such as g, have stops within them"):
        said(GENE, feature([(0, 600)], gene="g"))
