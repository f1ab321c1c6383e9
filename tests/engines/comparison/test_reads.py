"""Reads with qualities: poor ends, doubts, mixed bases, and the weight of several."""

from random import Random

import pytest
from oracle import random_sequence
from sample_files import trace
from samples import compared, names, snv, substituted, write_fastq

from aligncli import Note
from aligncli.core.alphabets import DNA
from aligncli.core.alphabets import reverse_complement as flipped

pytestmark = pytest.mark.filterwarnings("error::aligncli.Note")
PLASMID = random_sequence(Random(1), 900)
CHANGED, NAME = substituted(PLASMID, 400), snv(PLASMID, 400)
CODES = {frozenset(bases): code for code, bases in DNA.ambiguity_codes.items()}


@pytest.fixture
def said_of(tmp_path):
    def said(*reads, **options):
        path = write_fastq(tmp_path / "reads.fq", *reads)
        return names(compared(PLASMID, path, samples="files", **options))

    return said


def test_poor_ends_are_trimmed(said_of):
    letters = substituted(CHANGED, *range(3, 30, 4), *range(850, 900, 5))
    read = letters, dict.fromkeys([*range(30), *range(840, 900)], 8)
    assert said_of(read) == ["1_30missing", NAME, "841_900missing"]
    assert len(said_of(read, min_quality=0)) > 15


def test_a_poor_stretch_within_a_read_is_not_checked(said_of):
    poor = PLASMID, dict.fromkeys(range(400, 430), 5)
    assert said_of(poor) == ["401_430missing"]
    assert said_of(poor, (PLASMID[300:500], {})) == []


def test_a_difference_under_the_least_quality_is_marked(said_of):
    assert said_of((CHANGED, {400: 19})) == [f"{NAME}?low_quality"]
    assert said_of((CHANGED, {400: 20})) == [NAME]
    assert said_of((flipped(CHANGED), {499: 19})) == [f"{NAME}?low_quality"]
    assert said_of((CHANGED, {400: 19}), min_quality=10) == [NAME]
    assert said_of((CHANGED, {396: 9, 398: 9, 403: 9})) == [f"{NAME}?low_quality"]


@pytest.mark.parametrize("offset", range(4))
def test_an_indel_is_as_good_as_the_run_that_it_lies_in(said_of, offset):
    start = PLASMID.index("AAAA", 50)
    for letters in PLASMID[:start] + PLASMID[start + 1 :], PLASMID[:start] + "A" + PLASMID[start:]:
        [sure], [doubtful] = said_of((letters, {})), said_of((letters, {start + offset: 5}))
        assert doubtful == f"{sure}?low_quality"


@pytest.mark.parametrize(
    ("qualities", "against", "expected"),
    [
        ([40, 40], [], [NAME]),
        ([15, 15], [], [NAME]),
        ([40], [10], [NAME]),
        ([10], [40], []),
        ([40], [40], [f"{NAME}?conflict"]),
        ([40, 40], [40], [NAME]),
        ([40], [40] * 4, []),
        ([10], [10], [f"{NAME}?low_quality"]),
    ],
)
def test_reads_are_weighed_where_they_overlap(said_of, qualities, against, expected):
    reads = [(CHANGED[:600], {400: quality}) for quality in qualities]
    reads += [(flipped(PLASMID), {499: quality}) for quality in against]
    assert said_of(*reads, (PLASMID[500:], {})) == expected


def test_many_noisy_reads_agree_on_the_truth_across_an_origin(said_of):
    random, truth, reads = Random(2), substituted(PLASMID, 2)[:500] + PLASMID[503:], []
    for _ in range(150):
        start = random.randrange(len(truth))
        letters = substituted((truth * 2)[start : start + 200], random.randrange(200))
        reads.append((random.choice([str, flipped])(letters), {}))
    assert said_of(*reads, circular=True) == names(compared(PLASMID, truth))


@pytest.mark.parametrize(
    ("quality", "words"), [(12, "only 0 of its 900 bases are good"), (0, "all its qualities are 0")]
)
def test_a_trace_with_no_good_part(quality, words, tmp_path):
    (path := tmp_path / "clone.ab1").write_bytes(trace(PLASMID, [quality] * 900, "well"))
    with pytest.warns(Note, match=words):
        assert names(compared(PLASMID, path)) == ["1_900missing"]


def test_one_poor_read_shows_nothing(said_of):
    assert said_of((PLASMID, dict.fromkeys(range(900), 12))) == ["1_900missing"]


def test_the_edited_calls_of_a_trace_count(tmp_path):
    edited = PLASMID[:200] + PLASMID[201:400] + CHANGED[400].lower() + PLASMID[401:]
    miscalled = substituted(PLASMID, 600)
    (path := tmp_path / "clone.ab1").write_bytes(
        trace(miscalled, [40] * 900, "well", edited=edited)
    )
    assert names(compared(PLASMID, path)) == names(compared(PLASMID, edited))


def chromatogram(path, first, second):
    """A trace of two alleles, whose base caller has seen only the first."""
    qualities = [50 if one == other else 12 for one, other in zip(first, second, strict=True)]
    path.write_bytes(trace(first, qualities, "well", second))
    return path


def test_a_second_peak_is_a_mixed_base(tmp_path):
    found = compared(PLASMID, chromatogram(tmp_path / "clone.ab1", PLASMID, CHANGED))
    code = CODES[frozenset(PLASMID[400] + CHANGED[400])]
    assert (found.sample, names(found)) == ("clone", [f"{PLASMID[400]}401{code}"])
    assert found.counts["mixed"] == 1


@pytest.mark.parametrize("kind", ["peaks", "codes"])
def test_double_peaks_get_one_note(kind, tmp_path):
    other = PLASMID[:500] + PLASMID[502:] + "AC"
    sample = chromatogram(tmp_path / "clone.ab1", PLASMID, other)
    if kind == "codes":
        pairs = zip(PLASMID, other, strict=True)
        letters = "".join(CODES.get(frozenset(pair), pair[0]) for pair in pairs)
        sample = write_fastq(tmp_path / "clone.fq", (letters, {}))
    with pytest.warns(Note, match="double peaks at its bases 50. to 900") as notes:
        [row] = compared(PLASMID, sample).rows
    assert (len(notes), row.type, row.end) == (1, "missing", 900)
    assert row.start == pytest.approx(500, abs=5)
