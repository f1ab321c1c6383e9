"""Duplications, repeats and mixtures that reads show only in part are never called identical."""

from random import Random

import pytest
from Bio.SeqFeature import SeqFeature, SimpleLocation
from oracle import random_sequence
from samples import annotated, compared, sequenced, substituted, write_fastq

from aligncli.core.alphabets import reverse_complement as flipped

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.Note")
PLASMID, NEW = random_sequence(Random(11), 2400), random_sequence(Random(12), 900)
LEFT, RIGHT = PLASMID[:1000], PLASMID[1000:]
SHORT = {"rate": 0.002, "length": 150}


@pytest.fixture
def read(tmp_path):
    def comparison(molecules, reference=PLASMID, **reading):
        path = sequenced(tmp_path / "clone.fq", Random(1), molecules, **reading)
        return compared(annotated(reference, topology="circular"), path)

    return comparison


def events(comparison):
    return [(row.type, len(row.alt) - len(row.ref), row.filter) for row in comparison.rows]


@pytest.mark.parametrize("size", [30, 70, 80, 120, 400, 700])
def test_short_reads_show_a_tandem_duplication(read, size):
    clone = PLASMID[: 1000 + size] + RIGHT
    found = read([clone] * 2500, **SHORT)
    assert events(found) == [("insertion", size, "PASS")]
    assert found.consensus() == {"ref": clone}


def test_a_duplication_in_a_minority_is_mixed(read):
    found = read([PLASMID[:1400] + RIGHT] * 1000 + [PLASMID] * 2000, **SHORT)
    assert events(found) == [("insertion", 400, "mixed")]


@pytest.mark.parametrize("share", [2, 8])
@pytest.mark.parametrize("lost", [0, 700])
def test_new_bases_in_some_molecules_are_not_passed_over(read, share, lost):
    molecules = [LEFT + NEW + RIGHT[lost:]] * 300 * share + [PLASMID] * 300 * (10 - share)
    assert read(molecules, **SHORT).result == "incomplete"


@pytest.mark.parametrize("copies", [19, 20, 21])
def test_noisy_reads_count_the_copies_of_a_short_unit(read, copies):
    clone = LEFT + "CAG" * copies + RIGHT
    found = read([clone] * 100, LEFT + "CAG" * 20 + RIGHT)
    assert found.consensus() == {"ref": clone}
    assert found.result == ("identical" if copies == 20 else "differs")


def test_a_repeat_that_no_read_spans_is_not_checked(read):
    reference, clone = (LEFT + NEW[:60] * copies + RIGHT for copies in (5, 4))
    [row] = read([clone] * 1500, reference, **SHORT).rows
    assert (row.type, row.end - row.start) == ("missing", pytest.approx(300, abs=5))
    assert events(read([clone] * 30, reference, rate=0.002)) == [("deletion", -60, "PASS")]


def test_an_inversion_between_inverted_repeats_is_no_mixture(read):
    repeat, middle = NEW[:140], NEW[200:700]
    reference, clone = (
        LEFT + repeat + inside + flipped(repeat) + RIGHT for inside in (middle, flipped(middle))
    )
    found = read([clone] * 60, reference)
    assert events(found) == [("inversion", 0, "PASS")]
    assert found.consensus() == {"ref": clone}


@pytest.mark.parametrize("sizes", [(10, 12), (600, 750)])
@pytest.mark.parametrize(("reads", "reading"), [(100, {"rate": 0.02}), (1200, SHORT)])
def test_two_deletions_of_one_place_stay_apart(read, sizes, reads, reading):
    found = read([LEFT + RIGHT[size:] for size in sizes] * reads, **reading)
    assert sorted(events(found)) == [("deletion", -size, "mixed") for size in sizes[::-1]]


@pytest.mark.parametrize("share", [15, 80])
def test_a_replaced_stretch_in_some_reads_is_mixed(read, share):
    molecules = [LEFT + NEW[:20] + RIGHT[20:]] * share + [PLASMID] * (100 - share)
    [row] = read(molecules, rate=0.02).rows
    assert (row.filter, row.frequency) == ("mixed", pytest.approx(share / 100, abs=0.03))


def amplicon_reads(path, molecules):
    mates = (letters for each in molecules for letters in (each[:250], flipped(each)[:250]))
    return write_fastq(path, *((letters, {}) for letters in mates))


def test_an_allele_at_the_end_of_one_mate_is_seen_in_the_other(tmp_path):
    amplicon = PLASMID[:450]
    reads = amplicon_reads(tmp_path / "a.fq", [amplicon, substituted(amplicon, 248)] * 100)
    [row] = compared(amplicon, reads).rows
    assert (row.position, row.filter, row.frequency) == (249, "mixed", 0.5)


def test_reads_that_run_into_the_adapter_show_no_insertion(tmp_path):
    adapter = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC"
    tiles = [PLASMID[start : start + 200] for start in range(0, 500, 100)]
    reads = [(strand(tile) + adapter, {}) for tile in tiles for strand in (str, flipped)]
    assert (
        compared(PLASMID[:600], write_fastq(tmp_path / "a.fq", *reads * 30)).result == "identical"
    )


def test_gaps_on_the_same_reads_are_translated_together(tmp_path):
    gene = "ATG" + "".join(Random(3).choices(["GCT", "AAC", "GGA", "CTG", "CAC"], k=100)) + "TAA"
    coding = SeqFeature(SimpleLocation(1000, 1306, 1), "CDS", qualifiers={"gene": ["g"]})
    reference = annotated(LEFT + gene + RIGHT, coding)
    clone = LEFT + gene[:100] + gene[101:112] + "T" + gene[112:] + RIGHT
    molecules = [clone] * 80 + [LEFT + gene + RIGHT] * 40
    reads = sequenced(tmp_path / "a.fq", Random(1), molecules, rate=0.002, is_circle=False)
    changes = {each for row in compared(reference, reads).mixed for each in row.protein_changes}
    assert changes == set(compared(reference, clone).protein_changes)
