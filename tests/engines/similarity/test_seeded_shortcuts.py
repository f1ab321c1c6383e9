"""The shortcuts of seeded search lose nothing that matters, and repeats take linear work."""

from decimal import Decimal
from random import Random

import pytest
from engines.similarity.test_similarity import (
    LETTERS,
    assert_rescores,
    letter_pairs,
    records,
    scheme_of,
    search,
)
from oracle import mutate, random_sequence

from aligncli import native
from aligncli.core.alphabets import DNA, PROTEIN
from aligncli.engines.similarity.seeding import Seeder

UNCORRECTED = {"masking": False, "composition": False}


def extensions(query, target, alphabet=DNA):
    """The HSPs of a pair, and the score and path of every extension, however poor."""
    seeder = Seeder(scheme_of(alphabet), None, False, 0, False)
    kernel = seeder.kernel(records([query]), seeder.strictness(10, False))
    targets, monitor = native.Sequences(alphabet.encode(target), [len(target)]), native.Monitor()
    hsps = kernel.hsps(targets, [(0, 0, len(target))], 10**9, monitor)
    return hsps, [row[2:] for row in kernel.extend(targets, [hsps], [0], monitor)]


def tandem_pair(period, wear, length, letters="ACGT"):
    random = Random(period)
    unit = letters[0] + random_sequence(random, period - 1, letters[1:])
    return [mutate(random, (unit * length)[:length], wear, letters) for _ in "qt"]


@pytest.mark.parametrize("word_size", [4, 7, 11, 12, 20, 28, 29, 45, 90])
@pytest.mark.parametrize("other_letters", [0, 50_000])
def test_a_seed_is_found_wherever_it_lies_and_only_if_whole(kernel_set, word_size, other_letters):
    # The size of the group decides how many columns lie between two look-ups.
    random = Random(word_size)
    word = "G" + random_sequence(random, word_size - 2, "GT") + "G"
    queries = ["A" * 20 + word + "A" * 20, random_sequence(random, other_letters + 1, "AN")]
    whole = ["C" * before + word + "C" * after for before in range(36) for after in (0, 20)]
    broken = [each.replace(word, word[:-1] + other) for each in whole for other in "CN"]
    targets = [DNA.encode(each) for each in whole + broken]
    seeder = Seeder(scheme_of(DNA), word_size, False, 2 * word_size, False)
    kernel = seeder.kernel(records(queries), seeder.strictness(10, False))
    monitor = native.Monitor()
    codes = native.Sequences(b"".join(targets), list(map(len, targets)))
    hsps = kernel.hsps(codes, [(n, 0, len(each)) for n, each in enumerate(targets)], 10**9, monitor)
    found = [row[:3] for row in kernel.extend(codes, [hsps], [0, 0], monitor)]
    assert found == [(0, number, 2 * word_size) for number in range(len(whole))]


@pytest.mark.parametrize("numbers", [{}, {"match": 1, "mismatch": -2, "gap": 2.5}], ids=str)
@pytest.mark.parametrize(("length", "wear"), [(30, 0.1), (50, 0.15), (600, 0.02), (600, 0.08)])
def test_short_and_nearly_equal_dna_gets_its_optimal_score(kernel_set, numbers, length, wear):
    random, scheme = Random(length), scheme_of(DNA, **numbers)
    left, core, right = (random_sequence(random, size) for size in (length // 2, 18, length // 2))
    targets = [
        random_sequence(random, random.choice([0, 5, 200]))
        + core.join(mutate(random, side, wear, "ACGT", 3) for side in (left, right))
        + random_sequence(random, random.choice([0, 5, 200]))
        for _ in range(40)
    ]
    options = {"min_score": Decimal(17 * numbers.get("match", 2)), **UNCORRECTED}
    [found], [optimal] = (
        search(scheme, records([left + core + right]), records(targets), method=method, **options)
        for method in ("blast", "sw")
    )
    for hit in found:
        assert_rescores(hit, scheme, targets[int(hit.target.name[1:])])
    scores = [{(hit.target.name, hit.score) for hit in hits} for hits in (found, optimal)]
    assert len(scores[0] & scores[1]) >= len(targets) - 1


@pytest.mark.parametrize("wear", [0, 0.05])
@pytest.mark.parametrize(
    ("alphabet", "period"), [(DNA, 1), (DNA, 6), (DNA, 171), (PROTEIN, 150)], ids=str
)
def test_extensions_cover_a_tandem_repeat_a_bounded_number_of_times(alphabet, period, wear):
    for length in (10_000, 30_000):
        _, found = extensions(*tandem_pair(period, wear, length, LETTERS[alphabet.name]), alphabet)
        rows = [path[1] - path[0] for _, path in found]
        assert 0.97 * length < max(rows)
        assert sum(rows) < 80 * length


@pytest.mark.parametrize("wear", [0, 0.05])
@pytest.mark.parametrize("period", [1, 6, 171])
def test_the_best_alignment_of_a_tandem_repeat_is_found(period, wear):
    pair = [records([letters]) for letters in tandem_pair(period, wear, 9000)]
    [found], [optimal] = (
        search(scheme_of(DNA), *pair, method=method, max_hits=3, **UNCORRECTED)
        for method in ("blast", "sw")
    )
    assert found[0].score >= optimal[0].score * (0.99 if wear else 1)
    pairs = [each for hit in found for each in letter_pairs(hit)]
    assert len(pairs) == len(set(pairs))


def test_a_worn_repeat_aligns_with_itself_in_full():
    letters, _ = tandem_pair(6, 0.02, 12_000)
    _, found = extensions(letters, letters)
    assert max(score for score, _ in found) == 2 * len(letters)


def test_dispersed_copies_keep_all_their_hits():
    random = Random(1)
    element = random_sequence(random, 1200)
    query, target = (
        "".join(mutate(random, element, 0.01) + random_sequence(random, 500) for _ in range(20))
        for _ in "qt"
    )
    _, found = extensions(query, target)
    assert sum(score > 2000 for score, _ in found) == 20 * 20


@pytest.mark.parametrize(("flank", "run", "hits"), [(300, 2000, 1), (40, 50_000, 2)])
def test_a_run_of_n_is_crossed_only_by_an_alignment_that_is_worth_it(flank, run, hits):
    random = Random(2)
    letters = ("N" * run).join(random_sequence(random, flank) for _ in "lr")
    _, found = extensions(letters, letters)
    assert [score for score, _ in found] == [4 * flank // hits] * hits
