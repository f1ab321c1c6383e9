"""What many reads show together: their majority, their mixtures, and none of their errors."""

from random import Random

import pytest
from oracle import random_sequence
from samples import annotated, compared, names, noisy, sequenced, snv, substituted

from aligncli.core.alphabets import reverse_complement as flipped

pytestmark = pytest.mark.filterwarnings("error::aligncli.Note", "ignore:.*as on a circle")
PLASMID = "".join(
    random_sequence(Random(seed), 700) + "C" + "A" * size + "G"
    for seed, size in enumerate((5, 4, 6, 6), 5)
)
CIRCLE = annotated(PLASMID, topology="circular")
NEW = random_sequence(Random(2), 1300)
CLONES = {
    "none": PLASMID,
    "snvs": substituted(PLASMID, 1, 900, 902, len(PLASMID) - 2),
    "small gaps": PLASMID[:300]
    + PLASMID[301:1000]
    + "GATTACAGTC"
    + PLASMID[1000:1800]
    + PLASMID[1812:],
    "longer run": PLASMID.replace("CAAAAAG", "CAAAAAAG", 1),
    "insertion": PLASMID[:1000] + NEW[:100] + PLASMID[1000:],
    "long insertion": PLASMID[:1000] + NEW + PLASMID[1000:],
    "duplication": PLASMID[:1300] + PLASMID[900:],
    "deletion": PLASMID[:900] + PLASMID[1300:],
    "deletion at the origin": PLASMID[1000:-40] + PLASMID[30:1000],
    "guide": PLASMID[:1000] + NEW[:20] + PLASMID[1020:],
    "swapped insert": PLASMID[:900] + NEW[:600] + PLASMID[1300:],
    "inversion": PLASMID[:900] + flipped(PLASMID[900:1300]) + PLASMID[1300:],
    "relocation": PLASMID[:300] + PLASMID[600:1800] + PLASMID[300:600] + PLASMID[1800:],
}


@pytest.fixture
def read(tmp_path):
    def comparison(molecules, seed=1, reference=CIRCLE, options=(), **reading):
        path = sequenced(tmp_path / "clone.fq", Random(seed), molecules, **reading)
        return compared(reference, path, **dict(options))

    return comparison


def events(comparison):
    return [(row.type, row.filter) for row in comparison.rows]


@pytest.mark.parametrize("rate", [0.005, 0.04])
@pytest.mark.parametrize("name", CLONES)
def test_reads_show_what_their_molecule_does(read, name, rate, kernel_set):
    expected, found = compared(CIRCLE, CLONES[name]), read([CLONES[name]] * 80, rate=rate)
    assert events(found) == events(expected)
    assert found.consensus() == expected.consensus()
    assert expected.consensus()["ref"] == (PLASMID[30:-40] if "origin" in name else CLONES[name])
    assert found.result == ("identical" if name == "none" else "differs")
    assert all(row.frequency > 0.6 and 40 < row.depth <= 81 for row in found.rows)


@pytest.mark.parametrize(
    "name",
    ["none", "snvs", "small gaps", "longer run", "deletion", "guide", "inversion", "relocation"],
)
def test_short_reads_do_too(read, name):
    found = read([CLONES[name]] * 1200, rate=0.003, length=150)
    assert events(found) == events(compared(CIRCLE, CLONES[name]))
    assert found.consensus() == {"ref": CLONES[name]}


def test_an_insertion_that_no_read_spans_is_not_passed_over(read):
    found = read([CLONES["long insertion"]] * 1500, rate=0.003, length=150)
    assert found.result == "incomplete"
    assert {abs(each.beside[1] - 1000) < 10 for each in found.loose} == {True}
    assert "NNNN" in found.consensus()["ref"][990:1020]


@pytest.mark.parametrize("name", ["snvs", "insertion", "deletion", "guide", "inversion"])
@pytest.mark.parametrize("share", [0.2, 0.7])
@pytest.mark.parametrize("reading", [{"rate": 0.03}, {"rate": 0.003, "length": 250}])
def test_a_mixture_has_its_frequency(read, name, share, reading):
    count = 2500 if "length" in reading else 200
    # Sorted, so that no sample of the first reads would do.
    found = read(
        [PLASMID] * round(count * (1 - share)) + [CLONES[name]] * round(count * share), **reading
    )
    assert events(found) == [(kind, "mixed") for kind, _ in events(compared(CIRCLE, CLONES[name]))]
    assert [row.frequency for row in found.rows] == pytest.approx(
        [share] * len(found.rows), abs=0.13
    )
    assert found.result == "mixed"
    assert found.consensus() == {"ref": CLONES[name] if share > 0.5 else PLASMID}


def test_the_least_frequency(read):
    molecules = [PLASMID] * 285 + [substituted(PLASMID, 400)] * 15
    assert names(read(molecules, rate=0.003)) == []
    found = read(molecules, rate=0.003, options={"min_frequency": 3})
    assert names(found) == [f"{snv(PLASMID, 400)}?mixed"]


def test_very_deep_reads_are_all_counted(read):
    short = PLASMID[:400]
    molecules = [short] * 3200 + [substituted(short, 100)[:250] + short[253:]] * 800
    found = read(molecules, reference=short, rate=0.003, is_circle=False)
    assert events(found) == [("snv", "mixed"), ("deletion", "mixed")]
    assert [row.depth for row in found.rows] == pytest.approx([4000] * 2, rel=0.08)
    assert [row.frequency for row in found.rows] == pytest.approx([0.2] * 2, abs=0.03)


def test_an_error_of_one_strand_is_no_mixture(tmp_path):
    """Methylation makes a nanopore misread one strand."""
    random, path = Random(1), tmp_path / "clone.fq"
    reads = [flipped(PLASMID)] * 60 + [PLASMID] * 30 + [substituted(PLASMID, 400)] * 30
    texts = (noisy(random, each, 0.01) for each in reads)
    path.write_text(
        "".join(f"@r{at}\n{each}\n+\n{'5' * len(each)}\n" for at, each in enumerate(texts))
    )
    assert [row for row in compared(CIRCLE, path).rows if row.type != "missing"] == []


def test_reads_that_disagree_on_the_length_of_a_run_are_pooled(read):
    random, left, right = Random(1), PLASMID[:600] + "C", "G" + PLASMID[1500:2000]
    molecules = [left + "A" * random.randint(54, 66) + right for _ in range(60)]
    [row] = read(molecules, reference=left + "A" * 100 + right, rate=0, is_circle=False).rows
    assert (row.type, row.filter, len(row.ref)) == ("deletion", "PASS", pytest.approx(40, abs=2))


def test_a_place_where_most_reads_differ_is_never_the_same(read):
    molecules = [PLASMID[:400] + base + PLASMID[401:] for base in "ACGT" for _ in range(2)]
    assert read(molecules, rate=0.003).result != "identical"


@pytest.mark.parametrize("is_declared", [True, False])
def test_host_reads_dimers_and_chimeras_are_counted_and_change_nothing(read, is_declared):
    random, clone = Random(3), CLONES["snvs"]
    host = [random_sequence(random, 4000) for _ in range(20)]
    chimeras = [clone[:at] + flipped(clone[at + 900 : at + 1500]) for at in range(300, 1300, 100)]
    found = read(
        [clone] * 110 + [clone * 2] * 50 + [clone * 3] * 10 + host + chimeras,
        reference=CIRCLE if is_declared else PLASMID,
    )
    assert names(found) == names(compared(CIRCLE, clone))
    assert (found.reads.off_target, found.reads.multimers) == (10, 30)
    assert (0 < found.reads.chimeras <= 5, found.unplaced) == (True, 0)


def test_a_gene_that_the_host_shares_adds_no_allele(read):
    random = Random(1)
    gene = substituted(PLASMID[1000:1600], 100, 300)
    host = [random_sequence(random, 2000) + gene + random_sequence(random, 2000) for _ in range(40)]
    found = read([PLASMID] * 60 + host, rate=0.01, is_circle=False)
    assert (found.differences, found.mixed, found.reads.off_target) == ([], [], 40)


def test_reads_are_spread_over_the_copies_of_a_repeat(read):
    twice = annotated(PLASMID[:1500] + PLASMID[200:800] + PLASMID[1500:], topology="circular")
    assert (
        read([str(twice.seq)] * 1500, reference=twice, rate=0.002, length=150).result == "identical"
    )
    changed = substituted(str(twice.seq), 500)
    found = read([changed] * 1500, reference=twice, rate=0.002, length=150)
    assert (found.result, events(found)) == ("incomplete", [("snv", "repeat")] * 2)


def test_amplicons_of_low_quality_are_not_trimmed(read):
    sample = substituted(PLASMID, 300, 1100, 2500)
    amplicons = [sample[start : start + 1100] for start in (0, 900, 1750)] * 40
    found = read(amplicons, reference=PLASMID, rate=0.04, is_circle=False)
    assert names(found) == [snv(PLASMID, at) for at in (300, 1100, 2500)]


@pytest.mark.parametrize("count", [3, 4, 8])
def test_a_few_reads_do_not_outvote_each_other_on_an_insertion(read, count):
    found = read([CLONES["insertion"]] * count, reference=PLASMID, rate=0.01, is_circle=False)
    [row] = (each for each in found.differences if len(each.alt) > 50)
    assert (row.position, len(row.alt)) == pytest.approx((1000, 100), abs=4)


def test_errors_that_favour_some_places_are_no_mixture(read):
    """Real nanopore reads lose bases at a rate that differs from place to place."""
    random = Random(3)
    rates = [random.betavariate(0.4, 15) for _ in PLASMID]
    mutant = substituted(PLASMID, 400)
    molecules = [
        "".join(base for base, rate in zip(mutant, rates, strict=True) if random.random() > rate)
        for _ in range(150)
    ]
    assert max(rates) > 0.3
    found = names(read(molecules, rate=0.02))
    assert [name for name in found if "conflict" not in name] == [snv(PLASMID, 400)]
    assert len(found) < 3


@pytest.mark.parametrize("seed", range(4))
def test_very_noisy_reads_show_their_majority_and_no_shortened_run_beside_it(read, seed):
    clone = PLASMID
    for place in range(2600, 100, -200):
        clone = substituted(clone[:place] + "TG" + clone[place:], place - 6)
    found = names(read([clone] * 60, seed, rate=0.08))
    assert [name for name in found if "conflict" not in name] == names(compared(CIRCLE, clone))
