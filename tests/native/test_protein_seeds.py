from collections import Counter
from itertools import product
from random import Random

import pytest
from Bio.Align import substitution_matrices
from oracle import mutate, random_sequence

from aligncli import native

pytestmark = pytest.mark.usefixtures("kernel_set")

LETTERS = "ARNDCQEGHILKMFPSTWYVBZX*"
PLAIN = LETTERS[:20]
MATRIX = substitution_matrices.load("BLOSUM62")
SCORES = {pair: int(MATRIX[pair]) for pair in product(LETTERS, repeat=2)}
FLANK, X_DROP, MOST_COPIES, RUN_LENGTH, LONGEST_SIDE = 16, 16, 64, 128, 256
THRESHOLDS = {2: 8, 3: 11, 4: 15, 5: 20}
# So many letters among the queries make every kernel set tabulate the targets.
BALLAST = "X" * 3000


def encoded(texts):
    return native.Sequences(bytes(map(LETTERS.index, "".join(texts))), list(map(len, texts)))


def found_hsps(queries, targets, size=3, trigger=30, screen=26):
    scoring = native.Scoring(list(SCORES.values()), len(LETTERS), 12, 1)
    rule = native.Neighbourhood(scoring, len(PLAIN), THRESHOLDS[size], [screen] * len(queries))
    codes, triggers = encoded(queries), [trigger] * len(queries)
    search = native.SeededSearch(codes, codes, scoring, size, rule, (X_DROP, 30, 70), triggers)
    parts = [(index, 0, len(target)) for index, target in enumerate(targets)]
    return sorted(search.hsps(encoded(targets), parts, 10**9, native.Monitor()).listed())


def best_extension(scores, x_drop=10**6):
    best = taken = total = 0
    for count, score in enumerate(scores, 1):
        total += score
        if total > best:
            best, taken = total, count
        if total < best - x_drop:
            break
    return best, taken


def seeding_rows(query, size):
    """The rows whose k-mers start seeds, for a query with at most one repeat, and that perfect."""
    copies, rows = Counter(), set()
    for row in range(len(query) - size + 1):
        word = query[row : row + 8]
        copies[word] += 1
        if set(word[:size]) <= set(PLAIN) and copies[word] <= MOST_COPIES:
            rows.add(row)
    return rows


def plain_hsps(query, target, size, trigger, screen):
    rows = seeding_rows(query, size)
    for shift in range(-len(query), len(target)):
        top, left = max(-shift, 0), max(shift, 0)
        one, other, reached = query[top:], target[left:], 0
        scores = [SCORES[pair] for pair in zip(one, other, strict=False)]
        for start in range(len(scores) - size + 1):
            end, row = start + size, top + start
            own = sum(scores[start:end])
            if own < THRESHOLDS[size] and one[start:end] != other[start:end]:
                continue
            if start < reached or row not in rows or not set(other[start:end]) <= set(PLAIN):
                continue
            is_in_run = start and one[start - 1 : end] == other[start - 1 : end]
            if is_in_run and row - 1 in rows and row % RUN_LENGTH:
                continue
            sides = scores[:start][::-1], scores[end:]
            if own + sum(best_extension(side[:FLANK])[0] for side in sides) < screen:
                continue
            before, after = (best_extension(side[:LONGEST_SIDE], X_DROP) for side in sides)
            first, reached, score = start - before[1], end + after[1], own + before[0] + after[0]
            if score >= trigger:
                yield top + first, left + first, reached - first, score


@pytest.mark.parametrize("size", THRESHOLDS)
@pytest.mark.parametrize(("trigger", "screen"), [(30, 26), (12, 0), (90, 80)])
def test_both_screens_give_the_hsps_of_the_plain_rule(size, trigger, screen):
    random = Random(size + trigger)
    lengths = [random.choice([31, 32, 63, 64]), random.choice([127, 128, 150]), size, 0]
    queries = [random_sequence(random, length, PLAIN * 3 + "X*") for length in lengths]
    queries.append("AS" * 75 + "WCH")
    targets = [mutate(random, query, rate, LETTERS) for query in queries for rate in (0, 0.3)]
    targets += [random_sequence(random, length, LETTERS) for length in (1, 15, 16, 17, 90)]
    expected = sorted(
        (number, index, *hsp)
        for (number, query), (index, target) in product(enumerate(queries), enumerate(targets))
        for hsp in plain_hsps(query, target, size, trigger, screen)
    )
    assert expected
    assert found_hsps([*queries, BALLAST], targets, size, trigger, screen) == expected
    alone = [
        (number, *hsp[1:])
        for number, query in enumerate(queries)
        for hsp in found_hsps([query], targets, size, trigger, screen)
    ]
    assert alone == expected


def test_hsps_do_not_depend_on_other_queries_or_targets():
    random = Random(1)
    queries = [random_sequence(random, 200, "LAGWKE") for _ in range(20)]
    targets = [random_sequence(random, random.randint(0, 400), "LAGWKEX") for _ in range(60)]
    together = found_hsps(queries, targets, trigger=45, screen=40)
    apart = [
        (number, index, *hsp[2:])
        for (number, query), (index, target) in product(enumerate(queries), enumerate(targets))
        for hsp in found_hsps([query], [target], trigger=45, screen=40)
    ]
    assert len(together) > 1000
    assert together == apart


@pytest.mark.parametrize("unit", ["Q", "GPP", "PTSPSYS"])
@pytest.mark.parametrize("error_rate", [0, 0.02])
def test_the_letters_extended_grow_linearly_with_a_tandem_repeat(unit, error_rate):
    def extended(length):
        random, repeat = Random(length), unit * (length // len(unit))
        query, target = (mutate(random, repeat, error_rate, unit) for _ in range(2))
        return sum(length for *_, length, _ in found_hsps([query], [target]))

    assert 0 < extended(8000) < 6 * extended(2000)


def test_every_dispersed_copy_in_a_long_query_is_seeded():
    random = Random(2)
    domain = random_sequence(random, 40, PLAIN)
    query = "".join(random_sequence(random, 1100, PLAIN) + domain for _ in range(100))
    hsps = found_hsps([query], [domain], size=2, trigger=120, screen=40)
    assert [row for _, _, row, *_ in hsps] == list(range(1100, len(query), 1140))
