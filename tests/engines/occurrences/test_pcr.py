"""`pcr` against a plain scan of every place."""

from itertools import product
from random import Random

import pytest
from Bio.Data.IUPACData import ambiguous_dna_values
from Bio.Seq import reverse_complement
from samples import annotated, substituted

from aligncli import Pcr

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.Note")
FORWARD, REVERSE = "GTGCCAGCAGCCGCGGTAA", "GGACTACAAGGGTATCTAAT"


def bases(seed, count):
    return "".join(Random(seed).choices("ACGT", k=count))


def differences(primer, letters):
    """Whether each base of a primer differs from the letters that it would stand for."""
    meanings = ambiguous_dna_values | {"I": "ACGT"}
    return [letter not in meanings[code] for code, letter in zip(primer, letters, strict=True)]


def scanned(forward, reverse, letters, is_circle, most, three_prime, sizes):
    length, text = len(letters), letters * (3 if is_circle else 1)

    def sites(primer, is_minus):
        for start in range(len(text) - len(primer) + 1):
            window = text[start : start + len(primer)]
            wrong = differences(primer, reverse_complement(window) if is_minus else window)
            if sum(wrong) <= most and not any(wrong[::-1][:three_prime]):
                yield start, start + len(primer), sum(wrong)

    primers = {"F": forward, "R": reverse} if forward != reverse else {"F": forward}
    for one, other in product(primers, repeat=2):
        for left, right in product(sites(primers[one], False), sites(primers[other], True)):
            size = right[1] - left[0]
            if left[0] < length and left[1] <= right[0] < left[1] + length and size in sizes:
                way = -1 if (one, other) == ("R", "F") else 1
                counts, named = (left[2], right[2])[::way], "/".join((one, other)[::way])
                yield left[0] + 1, right[1], "+-"[way < 0], named, *counts


@pytest.mark.parametrize("seed", range(25))
def test_products_are_those_of_a_plain_scan(kernel_set, seed):
    random = Random(seed)
    forward, reverse = (
        "".join(random.choices("ACGT" * 4 + "RYNIWB", k=random.randint(5, 8))) for _ in "fr"
    )
    reverse = forward if seed % 8 == 0 else reverse
    letters = "".join(random.choices("ACGT" * 20 + "NR", k=random.randint(200, 400)))
    is_circle, most, three_prime = seed % 2, 2, random.randint(0, 2)
    sizes = range(random.choice([0, 40]), random.choice([90, 5001]))
    rules = {"three_prime": three_prime, "min_size": sizes[0], "max_size": sizes[-1]}
    found = list(Pcr(forward, reverse, circular=is_circle, **rules).run({"t": letters.lower()}))
    expected = sorted(scanned(forward, reverse, letters, is_circle, most, three_prime, sizes))
    assert sorted(each[4:10] for each in found) == expected
    assert [each.span for each in found] == sorted(each.span for each in found)
    for each in found:
        own = (letters * 3)[each.start - 1 : each.end].lower()
        assert each.letters == (own if each.strand == "+" else reverse_complement(own))


def template(forward=FORWARD, reverse=REVERSE, between=100):
    return bases(1, 50) + forward + bases(2, between) + reverse_complement(reverse) + bases(3, 50)


def test_a_file_that_calls_its_record_a_circle_gives_the_product_across_the_origin():
    rotated = template()[60:] + template()[:60]
    [across] = Pcr(FORWARD, REVERSE).run(annotated(rotated, topology="circular"))
    assert (across.start, across.end, across.letters) == (230, 368, template()[50:-50])
    assert not list(Pcr(FORWARD, REVERSE).run(annotated(rotated)))


@pytest.mark.parametrize(
    ("letters", "reason"),
    [
        (bases(4, 300), "neither primer has a site within 2 mismatches"),
        (template(substituted(FORWARD, 0, 3, 6)), "the forward primer has no site within 2"),
        (template(reverse=""), "the reverse primer has no site within 2"),
        (template(substituted(FORWARD, 16)), "a mismatch at the 3' end of the forward primer"),
        (template(reverse=substituted(REVERSE, 19)), "a mismatch at the 3' end of the reverse"),
        (template(reverse=reverse_complement(REVERSE)), "the primers do not face each other"),
        (template(*map(reverse_complement, (FORWARD, REVERSE))), "the primers do not face"),
        (template(between=4962), "too long, at 5001 bases"),
        (template(between=10), "too short, at 49 bases"),
    ],
    ids=lambda value: value[:30],
)
def test_a_miss_has_its_reason(letters, reason):
    for strand in letters, reverse_complement(letters):
        [miss] = Pcr(FORWARD, REVERSE, min_size=50, misses=True).run({"t": strand})
        assert miss.reason.startswith(reason)
        assert (miss.start, miss.size) == (None, None)


@pytest.mark.parametrize("wrong", [0, 1, 4])
def test_the_probe_has_its_fewest_mismatches_on_either_strand(wrong):
    probe = substituted(bases(2, 100)[30:55], *range(0, 3 * wrong, 3))
    for each in probe, reverse_complement(probe):
        [found] = Pcr(FORWARD, REVERSE, probe=each).run(template())
        assert found.probe_mismatches == wrong


@pytest.mark.parametrize("threads", [1, 3])
def test_many_assays_in_many_targets_keep_their_order(threads):
    """So many primers are looked up in an index, and in several batches."""
    genomes = {name: bases(name, 60_000) for name in "ab"}
    assays = [
        (f"{name}{at}", letters[at : at + 24], reverse_complement(letters[at + 70 : at + 94]))
        for name, letters in genomes.items()
        for at in range(0, 59_000, 100)
    ]
    found = Pcr(primers=assays, mismatches=1, threads=threads).run(genomes)
    assert [(each.assay, f"{each.target}{each.start - 1}") for each in found] == [
        (name, name) for name, _, _ in assays
    ]
