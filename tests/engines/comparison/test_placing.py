"""Each record goes where it belongs, and what it shows there is the truth."""

import os
import warnings
from itertools import pairwise
from random import Random

import pytest
from oracle import mutate, random_sequence
from samples import alignments_of, applied, compared, names, snv, substituted

from aligncli import Compare, Global, Note, Scoring
from aligncli.core.alphabets import reverse_complement as flipped

pytestmark = pytest.mark.filterwarnings("error::aligncli.Note")
FUZZ_ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 200))
GENOME = random_sequence(Random(1), 12_000)


def kinds(comparison):
    return [row.type for row in comparison.rows]


def assert_rescores(alignment):
    query, target = alignment.query.letters, alignment.target.letters
    for step, first, last, start, end, *_ in alignment.path.runs():
        pairs = zip(query[first:last], target[start:end], strict=False)
        assert all((one == other) == (step == "=") for one, other in pairs)
    assert alignment.score == alignment.path.steps.count("=")
    assert alignment.path.target_end == len(target)


@pytest.mark.parametrize("rate", [0.001, 0.02, 0.1])
def test_the_differences_turn_the_reference_into_the_sample(kernel_set, rate):
    for seed in range(12):
        random = Random(seed)
        reference = random_sequence(random, 3000)
        sample = (
            reference[:30] + mutate(random, reference[30:-30], rate, "ACGT", 8) + reference[-30:]
        )
        forward, backward = (compared(reference, each) for each in (sample, flipped(sample)))
        assert applied(reference, forward) == sample
        assert names(backward) == names(forward)
        for alignment in alignments_of(reference, [sample, flipped(sample)]):
            assert_rescores(alignment)


def test_close_samples_get_the_optimal_alignment(kernel_set):
    exact = Global(Scoring(match=2, mismatch=-4, gap_open=12, gap_extend=2))
    for seed in range(40):
        random = Random(seed)
        reference = random_sequence(random, 1500)
        sample = (
            reference[:30] + mutate(random, reference[30:-30], 0.03, "ACGT", 5) + reference[-30:]
        )
        [path] = (each.path for each in alignments_of(reference, sample))
        score = 2 * path.matches - 4 * path.mismatches - 2 * path.gaps - 10 * path.gap_opens
        assert score == exact.align(sample, reference).score, seed


@pytest.mark.parametrize("size", [1, 7, 30, 48, 60, 300, 5000])
@pytest.mark.parametrize("flank", [16, 25, 60, 2000])
@pytest.mark.parametrize("is_circle", [False, True])
def test_a_long_indel_is_one_event_also_near_an_end(size, flank, is_circle):
    for seed in range(4):
        longer = random_sequence(Random(seed), 8000)
        start = flank if seed % 2 else len(longer) - flank - size
        shorter = longer[:start] + longer[start + size :]
        for reference, sample, kind in (
            (longer, shorter, "deletion"),
            (shorter, longer, "insertion"),
        ):
            found = compared(reference, flipped(sample) if seed > 1 else sample, circular=is_circle)
            assert kinds(found) == [kind], (seed, names(found))
            assert applied(reference, found) == sample


@pytest.mark.parametrize("place", [0, 1, 2, 5, -6, -3, -2, -1])
def test_an_snv_at_the_very_end(place):
    place %= len(GENOME)
    assert names(compared(GENOME, substituted(GENOME, place))) == [snv(GENOME, place)]


@pytest.mark.parametrize("distance", [0, 1, 3, 10, 25])
def test_an_snv_beside_a_long_deletion_does_not_split_it(distance):
    sample = substituted(GENOME[:3000] + GENOME[3500:], 3000 + distance)
    found = compared(GENOME, sample)
    assert kinds(found).count("deletion") == 1
    assert len(found.rows) <= 2
    assert applied(GENOME, found) == sample


def test_an_unrelated_stretch_is_a_replacement():
    sample = GENOME[:3000] + random_sequence(Random(2), 700) + GENOME[3500:]
    found = compared(GENOME, sample)
    assert (kinds(found), applied(GENOME, found)) == (["replacement"], sample)


def test_a_replaced_guide_is_one_event():
    whole = 0
    for seed in range(40):
        sample = GENOME[:3000] + random_sequence(Random(seed), 20) + GENOME[3020:]
        found = compared(GENOME, sample)
        assert applied(GENOME, found) == sample
        whole += kinds(found) == ["replacement"]
    assert whole >= 36  # the others share half of their bases with the old guide by chance


def test_short_records_get_the_optimal_alignment(kernel_set):
    """Those with few mismatches skip the DP."""
    exact = Global(Scoring(match=2, mismatch=-4, gap_open=12, gap_extend=2), free_ends="target")
    random, records = Random(1), []
    for start in range(0, 11_000, 50):
        piece = GENOME[start : start + 150]
        piece = piece[:20] + mutate(random, piece[20:-20], 0.015, "ACGT", 2) + piece[-20:]
        records.append(random.choice([str, flipped])(substituted(piece, random.randrange(150))))
    for record, found in zip(
        records, alignments_of(GENOME, records, samples="records"), strict=True
    ):
        path, best = found.path, exact.align(record, GENOME)
        score = 2 * path.matches - 4 * path.mismatches - 2 * path.gaps - 10 * path.gap_opens
        assert (score, found.strand) == (best.score, best.strand)


def test_a_tandem_duplication_is_an_insertion():
    sample = GENOME[:5000] + GENOME[4000:]
    found = compared(GENOME, sample)
    assert (kinds(found), applied(GENOME, found)) == (["insertion"], sample)


@pytest.mark.parametrize("start", [1, 3, 12, 40, 6000, 11_970, 11_995])
@pytest.mark.parametrize("strand", [str, flipped])
def test_another_start_on_a_circle_is_no_difference(start, strand):
    changed = substituted(GENOME, 0, 8000, 11_999) if start == 6000 else substituted(GENOME, 8000)
    expected = names(compared(GENOME, changed))
    found = compared(GENOME, strand(changed[start:] + changed[:start]), circular=True)
    assert (names(found), found.covered, found.unplaced) == (expected, 100, 0)


def test_an_undeclared_circle_gets_a_note():
    with pytest.warns(Note, match="runs from the end of reference into its start"):
        assert names(compared(GENOME, GENOME[5000:] + GENOME[:5000])) == []


def test_indels_across_the_origin():
    circle = "GG" + GENOME[2:-2] + "CC"
    assert names(compared(circle, circle[6000:-1] + circle[2:6000], circular=True)) == [
        "12000_2del"
    ]
    sample = GENOME[6000:] + "ACGT".replace(GENOME[-1], "")[0] * 3 + GENOME[:6000]
    [row] = compared(GENOME, sample, circular=True).rows
    assert (row.type, row.position) == ("insertion", 12_000)


def test_a_circle_whose_ends_overlap_and_a_dimer():
    changed = substituted(GENOME, 5050)
    sample = changed[5000:] + changed[:5127]
    with pytest.warns(Note, match="overlap by 127 bases"):
        assert names(compared(GENOME, sample, circular=True)) == [snv(GENOME, 5050)]
    with pytest.warns(Note, match="overlap by 12,000 bases"):
        compared(GENOME, GENOME * 2, circular=True)


@pytest.mark.parametrize("strand", [str, flipped])
@pytest.mark.parametrize("cut", [0, 1, 5, 400])
@pytest.mark.parametrize("inserted", [GENOME[4999], GENOME[4990:5000], "TTTTT", "GATC" * 200])
def test_an_insertion_where_a_circle_was_cut(inserted, cut, strand):
    changed, start = GENOME[:5000] + inserted + GENOME[5000:], 5000 + cut
    found = compared(GENOME, strand(changed[start:] + changed[:start]), circular=True)
    assert (kinds(found), found.unplaced, applied(GENOME, found)) == (["insertion"], 0, changed)


def test_neighbouring_inversions_stay_two():
    sample = GENOME[:1000] + flipped(GENOME[1000:2000]) + flipped(GENOME[2000:3000]) + GENOME[3000:]
    assert kinds(compared(GENOME, sample)) == ["inversion", "inversion"]


def test_what_is_lost_beside_an_inversion_is_deleted():
    found = compared(GENOME, GENOME[:1000] + flipped(GENOME[1200:2000]) + GENOME[2300:])
    assert kinds(found) == ["deletion", "inversion", "deletion"]
    assert [len(row.ref) for row in found.rows] == pytest.approx([200, 0, 300], abs=6)
    found = compared(GENOME, GENOME[:1000] + "N" * 9 + flipped(GENOME[1200:2000]) + GENOME[2000:])
    assert kinds(found) == ["missing", "inversion"]


@pytest.mark.parametrize(("start", "end"), [(3000, 3060), (3000, 4000), (500, 11_000)])
@pytest.mark.parametrize("strand", [str, flipped])
def test_an_inversion(start, end, strand):
    changed = substituted(GENOME, start + 30)
    found = compared(GENOME, strand(changed[:start] + flipped(changed[start:end]) + changed[end:]))
    inversion, change = found.rows
    assert (inversion.type, change.name, found.unplaced) == (
        "inversion",
        snv(GENOME, start + 30),
        0,
    )
    assert (inversion.start, inversion.end) == pytest.approx((start, end), abs=6)


@pytest.mark.parametrize("start", [1000, 3500, 8000])
def test_an_inversion_on_a_circle_with_another_start(start):
    changed = GENOME[:3000] + flipped(GENOME[3000:4000]) + GENOME[4000:]
    [row] = compared(GENOME, changed[start:] + changed[:start], circular=True).rows
    assert row.type == "inversion"
    assert (row.start, row.end) == pytest.approx((3000, 4000), abs=6)


@pytest.mark.parametrize("is_circle", [False, True])
def test_relocations_are_found_and_leave_nothing_missing(is_circle):
    for seed in range(20):
        genome = random_sequence(Random(seed), 9000)
        sample = genome[:2000] + genome[2600:6000] + genome[2000:2600] + genome[6000:]
        [row] = compared(genome, flipped(sample) if seed % 2 else sample, circular=is_circle).rows
        assert row.type == "relocation"
        assert (row.start, row.end) == pytest.approx((2000, 2600), abs=8)


def test_a_piece_of_another_record_has_moved():
    reference = {"one": GENOME[:8000], "two": GENOME[8000:]}
    found = compared(reference, GENOME[:8000] + GENOME[9000:10_000])
    [moved] = found.differences
    assert (moved.type, moved.target) == ("relocation", "two")


def genome_with_repeats(random):
    """Five copies of one repeat, a little diverged and on either strand, and a tandem array."""
    repeat, unit = random_sequence(random, 1200), random_sequence(random, 35)
    copies = [mutate(random, repeat, 0.01) for _ in range(5)]
    parts = [*copies[:3], *map(flipped, copies[3:]), unit * 20, "AT" * 40, "A" * 60]
    random.shuffle(parts)
    return "".join(random_sequence(random, 1500) + part for part in parts) + GENOME[:1500], repeat


@pytest.mark.parametrize("seed", range(10))
def test_repeats_give_no_false_differences(seed):
    random = Random(seed)
    genome, repeat = genome_with_repeats(random)
    places = sorted(random.sample(range(50, len(genome) - 50, 100), 12))
    sample = substituted(genome, *places)
    expected = [snv(genome, place) for place in places]
    assert names(compared(genome, flipped(sample))) == expected
    cuts = [0, *sorted(random.sample(range(2000, len(genome) - 2000, 2500), 4)), len(genome)]
    contigs = [sample[start:end] for start, end in pairwise(cuts)]
    assert names(compared(genome, contigs)) == expected
    # One more copy is an insertion, and says nothing of the others.
    extra = genome[:700] + repeat + genome[700:]
    found = compared(genome, extra)
    assert (kinds(found), applied(genome, found)) == (["insertion"], extra)
    # A contig that ends in it has neither moved nor lost anything.
    found = compared(genome, [genome[:700] + repeat[:400], repeat[-400:] + genome[700:]])
    assert found.differences == []
    assert found.unplaced > 700


def test_a_contig_of_a_related_gene_makes_no_snvs():
    relative = substituted(GENOME[3000:4000], *range(25, 1000, 20))
    found = compared(GENOME, [GENOME[:7000], GENOME[7000:], relative])
    assert (found.rows, found.unplaced) == ([], 1000)


def test_a_record_within_a_repeat_is_doubtful():
    genome = GENOME[:3000] + GENOME[5000:6000] + GENOME[3000:]
    found = compared(genome, substituted(GENOME[5100:5900], 400))
    assert [row.filter for row in found.doubtful] == ["repeat"]
    assert found.differences == []


@pytest.mark.parametrize("seed", range(5))
def test_anything_against_itself_has_no_difference(seed):
    genome, repeat = genome_with_repeats(Random(seed))
    records = dict(enumerate([genome, repeat, repeat, genome[:900], "A" * 300, "ACGTR", "C"]))
    found = compared(records, records, samples="files")
    assert (found.rows, found.covered, found.identity) == ([], 100, 100)
    assert [each.rows for each in Compare(reference=records).run(records)] == [[]]


def scrambled(random, letters):
    """Any jumble of slices, copies, turns, repeats and N."""
    parts = []
    for _ in range(random.randint(1, 8)):
        start = random.randrange(len(letters))
        part = (letters * 2)[start : start + random.choice([5, 20, 40, 100, 600, len(letters)])]
        junk = random.choice(["", "", "N" * 30, part[-7:] * 20, random_sequence(random, 25), "R"])
        parts.append(random.choice([str, str, flipped])(mutate(random, part, 0.01)) + junk)
    return "".join(parts)


def test_any_jumble_gets_alignments_that_fit_their_letters(kernel_set):
    warnings.simplefilter("ignore", Note)
    for seed in range(FUZZ_ROUNDS):
        random = Random(seed)
        parent = random_sequence(random, random.choice([30, 300, 2000]))
        reference = [scrambled(random, parent) for _ in range(random.randint(1, 2))]
        sample = [scrambled(random, random.choice(reference)) for _ in range(random.randint(1, 3))]
        options = {"samples": "files", "circular": seed % 2 == 1, "alphabet": "dna"}
        sample *= 1 + 5 * (seed % 3 == 0)  # which makes reads of them
        found = compared(reference, sample, **options)
        assert set("".join(found.consensus().values())) <= set("ACGTRYN")
        for alignment in alignments_of(reference, sample, **options):
            assert_rescores(alignment)
            for part in alignment.split_at_origin():
                assert part.target_span[1] <= part.target.full_length
        assert 0 <= found.covered <= 100
        for row in found.rows:
            letters = reference[int(row.target[-1]) - 1] * 3
            assert row.is_range or letters[row.start : row.end] == row.ref != row.alt


def test_n_is_missing_and_never_a_difference():
    for seed in range(60):
        random, letters = Random(seed), list(GENOME[:4000])
        for _ in range(4):
            start, size = random.randrange(4000), random.choice([1, 2, 10, 60, 300, 1200])
            letters[start : start + size] = "N" * len(letters[start : start + size])
        found = compared(GENOME[:4000], "".join(letters))
        assert set(kinds(found)) == {"missing"}, seed
        missing = {at for row in found.rows for at in range(row.start, row.end)}
        unknown = {at for at, letter in enumerate(letters) if letter == "N"}
        assert unknown <= missing
        assert len(missing - unknown) == found.unplaced < 25


@pytest.mark.parametrize(
    ("lost", "unknown"), [(500, 100), (20, 100), (90, 100), (0, 100), (3000, 10)]
)
def test_a_scaffold_gap_of_the_wrong_length_is_missing(lost, unknown):
    found = compared(GENOME, GENOME[:5000] + "N" * unknown + GENOME[5000 + lost :])
    [row] = found.rows
    assert row.type == "missing"
    assert (row.start, row.end) == pytest.approx((5000, 5000 + lost), abs=12)


def test_what_is_not_covered_or_not_placed_is_said():
    found = compared(GENOME, GENOME[1000:4000] + substituted(GENOME[4000:4400], *range(400)))
    assert names(found) == ["1_1000missing", "4001_12000missing"]
    assert (found.covered, found.unplaced) == (25, 400)
    with pytest.warns(Note, match="most of sample fits nowhere"):
        compared(GENOME, GENOME[:200] + random_sequence(Random(3), 5000))
    with pytest.warns(Note, match="sample aligns nowhere"):
        found = compared(GENOME, random_sequence(Random(3), 5000))
    assert (names(found), found.covered, found.unplaced) == (["1_12000missing"], 0, 5000)


def test_mixed_bases_and_codes_in_the_reference():
    reference = GENOME[:100] + "AAR" + GENOME[100:1000]
    assert names(compared(reference, reference.replace("AAR", "RAG"))) == ["A101R"]
    assert names(compared(reference, reference.replace("AAR", "ABC"))) == ["102missing", "R103C"]
    assert names(compared(GENOME, GENOME.lower().replace("t", "u"))) == []


@pytest.mark.parametrize(
    ("spans", "count"),
    [
        ([(0, 5000), (5000, 12_000)], 1),
        ([(0, 5100), (5000, 9000), (8900, 12_000), (100, 300)], 1),
        ([(0, 12_000), (0, 12_000)], 2),
        ([(0, 900), (100, 1000), (50, 800)], 3),
        ([(0, 12_000), (500, 900)], 2),
    ],
)
def test_records_side_by_side_are_one_sample(spans, count):
    records = [GENOME[start:end] for start, end in spans]
    for choice, expected in ("auto", count), ("records", len(spans)), ("files", 1):
        assert len(list(Compare(reference=[GENOME], samples=choice).run(records))) == expected
