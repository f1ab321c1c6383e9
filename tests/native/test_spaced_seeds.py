"""The kernels of the fast method, against plain statements of their rules."""

from itertools import product
from math import log, sqrt
from random import Random

import oracle
import pytest
from native.test_protein_seeds import (
    LETTERS,
    LONGEST_SIDE,
    PLAIN,
    SCORES,
    X_DROP,
    best_extension,
    encoded,
)
from oracle import mutate, random_sequence

from aligncli import native

pytestmark = pytest.mark.usefixtures("kernel_set")

OFFSETS, SPAN, WINDOW = (0, 1, 3, 4), 5, 64
CLASSES = ["AST", "C", "DNG", "EQKRH", "P", "FYW", "ILVM"]
CLASS_OF = {letter: number for number, kind in enumerate(CLASSES) for letter in kind}
CLASS_SCORES = {
    one: [max(SCORES[one, other] for other in kind) for kind in CLASSES] for one in PLAIN
}
SYMBOLS = {letter: CLASS_OF.get(letter, 13) << 4 | code % 13 for code, letter in enumerate(LETTERS)}
CHANCES = {letter: 40 + code for code, letter in enumerate(LETTERS)}
THRESHOLD, DROP, CHANCE, LIKENESS, DEVIATIONS, TRIGGER, ALLOWANCE = 15, 6, 60, 3, 1.5, 30, 5
SHORT, LENIENCY = 64, 2
SCORING = list(SCORES.values()), len(LETTERS), 12, 1


def search_for(queries):
    rule = native.SpacedSeeds(
        OFFSETS,
        len(CLASSES),
        [CLASS_OF.get(letter, 0) for letter in LETTERS],
        list(CLASS_SCORES.values()),
        THRESHOLD,
        DROP,
        SHORT,
        LENIENCY,
        list(SYMBOLS.values()),
        list(CHANCES.values()),
        CHANCE,
        LIKENESS,
        DEVIATIONS,
        ALLOWANCE,
    )
    codes, scoring, drops = encoded(queries), native.Scoring(*SCORING), (X_DROP, 30, 70)
    return native.SeededSearch(codes, codes, scoring, SPAN, rule, drops, [TRIGGER] * len(queries))


def is_seed(query, target, row, column):
    word = [query[row + offset] for offset in OFFSETS]
    if not set(word) <= set(PLAIN):
        return False
    classes = [CLASS_OF.get(target[column + offset], 0) for offset in OFFSETS]
    least = max(THRESHOLD, sum(max(CLASS_SCORES[letter]) for letter in word) - DROP)
    least -= LENIENCY * (len(query) < SHORT)
    score = sum(CLASS_SCORES[letter][kind] for letter, kind in zip(word, classes, strict=True))
    if score < least and classes != [CLASS_OF[letter] for letter in word]:
        return False
    shifts = range(-((WINDOW - SPAN) // 2), WINDOW - (WINDOW - SPAN) // 2)
    in_query = [shift for shift in shifts if 0 <= row + shift < len(query)]
    in_target = [shift for shift in shifts if 0 <= column + shift < len(target)]
    found = (WINDOW - len(in_target)) * CHANCE // 256
    for shift in set(in_query) & set(in_target):
        unlike = SYMBOLS[query[row + shift]] ^ SYMBOLS[target[column + shift]]
        found += (unlike & 15 == 0) + (unlike >> 4 == 0)
    mean = sum(CHANCES[query[row + shift]] for shift in in_query) / 256
    return found >= int(min(mean + LIKENESS + DEVIATIONS * sqrt(mean), 2 * len(in_query)))


def plain_hsps(query, target):
    for shift in range(-len(query), len(target)):
        rows = range(max(-shift, 0), min(len(query), len(target) - shift))
        scores, reached = [SCORES[query[row], target[row + shift]] for row in rows], 0
        for at in range(len(rows) - SPAN + 1):
            if at >= reached and is_seed(query, target, rows[at], rows[at] + shift):
                left, before = best_extension(scores[:at][::-1][:LONGEST_SIDE], X_DROP)
                right, after = best_extension(scores[at + SPAN :][:LONGEST_SIDE], X_DROP)
                reached, score = at + SPAN + after, left + sum(scores[at : at + SPAN]) + right
                if score >= TRIGGER - ALLOWANCE:
                    start = rows[at - before]
                    yield start, start + shift, before + SPAN + after, score


@pytest.mark.parametrize("seed", range(3))
def test_the_hsps_are_those_of_the_rule(seed):
    random = Random(seed)
    queries = [random_sequence(random, length, PLAIN * 3 + "X*") for length in (4, 5, 30, 64, 130)]
    targets = [mutate(random, query, 0.3, PLAIN) for query in queries] + ["", queries[-1]]
    targets.append(random_sequence(random, 470, PLAIN) + targets[4])  # past one batch of words
    expected = [
        (one, other, *hsp)
        for (one, query), (other, target) in product(enumerate(queries), enumerate(targets))
        for hsp in plain_hsps(query, target)
    ]
    found = search_for(queries).hsps(encoded(targets), None, 10**9, native.Monitor()).listed()
    assert sorted(found) == sorted(expected)
    assert len(found) > 5


def test_a_query_that_is_cut_into_pieces_is_seeded_across_the_cut():
    random, cut = Random(1), 1 << 18
    query = random_sequence(random, cut + 60, PLAIN)
    targets = [query[cut - 20 : cut + 4], query[cut - 4 : cut + 20], query[-24:]]
    found = search_for([query]).hsps(encoded(targets), None, 10**9, native.Monitor()).listed()
    whole = {(target, row) for _, target, row, _, length, _ in found if length == 24}
    assert whole >= {(0, cut - 20), (1, cut - 4), (2, cut + 36)}


def test_pairs_are_handed_out_best_first_and_once():
    random, monitor = Random(2), native.Monitor()
    query = random_sequence(random, 200, PLAIN)
    lengths = random.sample(range(40, 200, 15), 11)
    # A gap in each makes the chain, and the band, span two diagonals.
    targets = encoded(
        [query[: length // 2] + "GG" + query[length // 2 : length] for length in lengths]
    )
    search = search_for([query])
    pairs = native.RankedPairs(
        search, targets, [search.hsps(targets, None, 10**9, monitor)], [0], [50], 3
    )
    rounds = []
    for count, least in (2, 0), (3, 0), (9, 10**6), (99, 0), (99, 0):
        hsps, [given] = pairs.take([count], [least], monitor)
        rounds.append(sorted({lengths[target] for _, target, *_ in hsps.listed()}))
        assert given == len(rounds[-1])
    lengths.sort()
    assert rounds == [lengths[-2:], lengths[-5:-2], [], lengths[:-5], []]


def passes_screen(query, target, excess):
    """The query is taken in pieces, and sums count after every second letter of the target."""
    least = int(min(max((log(len(query) * len(target) + 1) + excess) / 0.3, 0), 255))
    for start in range(0, max(len(query) - 48, 1), 335):
        piece, sums = query[start : start + 383], [0] * 384
        for column, other in enumerate(target):
            sums = [
                0,
                *(
                    min(max(a + SCORES[b, other], 0), 255)
                    for a, b in zip(sums, piece, strict=False)
                ),
            ]
            if (len(target) - column) % 2 and max(sums) >= least:
                return True
    return False


@pytest.mark.parametrize("length", [1, 63, 64, 200, 383, 384, 800])
def test_the_gapless_screen_scores_the_pairs_that_pass_it(length):
    random = Random(length)
    query = random_sequence(random, length, PLAIN)
    targets = ["", *(random_sequence(random, random.randint(1, 60), PLAIN) for _ in range(20))]
    targets += [query[:9], query[-9:], query[330:345], query[378:390]]
    pairs = native.Pairs(encoded([query]), encoded(targets), [(0, 0, len(targets))])
    found = native.screened_local_scores(pairs, native.Scoring(*SCORING), 0.3, -1, native.Monitor())
    assert found == [
        oracle.align(query, target, lambda *pair: SCORES[pair], 12, 1, "LOCAL")[0]
        if passes_screen(query, target, -1)
        else 0
        for target in targets
    ]
    assert length == 1 or 0 < found.count(0) < len(found)
