from random import Random

import oracle
import pytest
from native.cases import BOUNDARY_LENGTHS, LETTERS, batch, random_pair, random_rows, zipped
from rapidfuzz.distance import Hamming, Indel, Levenshtein

from aligncli import native

pytestmark = pytest.mark.usefixtures("kernel_set")
NO_LIMIT = 2**64 - 1


def random_batch(random):
    alphabet = LETTERS[: random.choice([1, 2, 4, 40])]
    lengths = random.choices([*BOUNDARY_LENGTHS, 62, 125, 129, 189, 192, 700, 1500], k=3)
    texts = [text for length in lengths for text in random_pair(random, length, alphabet)]
    texts += [
        oracle.mutate(random, random.choice(texts), random.choice([0.01, 0.2]), alphabet, gap)
        for gap in random.choices([1, 5, 150], k=random.randint(0, 14))
    ]
    random.shuffle(texts)
    return batch(texts, texts, random_rows(random, len(texts), len(texts)))


def test_distances_equal_rapidfuzz():
    for seed in range(80):
        pairs, texts = random_batch(Random(seed))
        edits = native.edit_distances(pairs, NO_LIMIT, [], native.Monitor())
        assert edits == [Levenshtein.distance(*pair) for pair in texts]
        indels = native.indel_distances(pairs, native.Monitor())
        assert indels == [Indel.distance(*pair) for pair in texts]


def test_a_limit_keeps_every_distance_up_to_it():
    for seed in range(60):
        random = Random(seed)
        pairs, texts = random_batch(random)
        exact = [Levenshtein.distance(*pair) for pair in texts]
        for limit in 0, 1, 64, *random.sample(exact, min(len(exact), 3)):
            found = native.edit_distances(pairs, limit, [], native.Monitor())
            assert [min(each, limit + 1) for each in found] == [
                min(each, limit + 1) for each in exact
            ]


def crowd(random, length, alphabet):
    """Enough targets of about one length to fill bit slices, with a few outliers."""
    ancestor = oracle.random_sequence(random, length, alphabet)
    rate = random.choice([0.02, 0.2])
    family = [oracle.mutate(random, ancestor, rate, alphabet, 3) for _ in range(20)]
    strangers = [oracle.random_sequence(random, length, alphabet) for _ in range(3)]
    strangers += [ancestor[shift:] + ancestor[:shift] for shift in range(0, length, 7)]
    targets = [text[random.randrange(9) :] for text in random.choices(family, k=600)] + strangers
    random.shuffle(targets)
    queries = [*family[:3], strangers[0], "", ancestor[: length // 2], 2 * ancestor, ancestor]
    rows = [(query, random.choice([0, 0, 99]), len(targets)) for query in range(len(queries))]
    return batch(queries, targets, [*rows, (0, 5, 8)])


@pytest.mark.parametrize("length", [3, 30, 128, 135, 300])
def test_hundreds_of_targets_equal_rapidfuzz(length):
    random = Random(length)
    for alphabet in LETTERS[:2], LETTERS[:20]:
        pairs, texts = crowd(random, length, alphabet)
        indels = native.indel_distances(pairs, native.Monitor())
        assert indels == [Indel.distance(*pair) for pair in texts]
        exact = [Levenshtein.distance(*pair) for pair in texts]
        for limit in NO_LIMIT, 0, random.choice(exact):
            found = native.edit_distances(pairs, limit, [], native.Monitor())
            assert [min(each, limit + 1) for each in found] == [
                min(each, limit + 1) for each in exact
            ]


def test_free_pairs_cost_no_edit_among_hundreds_of_targets():
    pairs, texts = crowd(Random(1), 12, LETTERS[:4])
    free = [(0, 1), (1, 2), (3, 0)]

    def score(one, other):
        return -(one != other and (LETTERS.index(one), LETTERS.index(other)) not in free)

    edits = {pair: -oracle.align(*pair, score, 1, 1)[0] for pair in set(texts)}
    found = native.edit_distances(pairs, NO_LIMIT, free, native.Monitor())
    assert found == [edits[pair] for pair in texts]


def test_distances_equal_the_oracle():
    random = Random(1)
    texts = [random_pair(random, length, "ACGT") for length in range(20)]
    edits = [-oracle.align(*pair, lambda a, b: -(a != b), 1, 1)[0] for pair in texts]
    indels = [-oracle.align(*pair, lambda a, b: -2 * (a != b), 1, 1)[0] for pair in texts]
    assert native.edit_distances(zipped(texts), NO_LIMIT, [], native.Monitor()) == edits
    assert native.indel_distances(zipped(texts), native.Monitor()) == indels


def test_every_byte_is_a_letter():
    texts = [bytes(range(256)), bytes(range(1, 256)) + b"\0"]
    both = native.Sequences(b"".join(texts), [256, 256])
    pairs = native.Pairs(both, both, [(0, 0, 2)])
    assert native.edit_distances(pairs, NO_LIMIT, [], native.Monitor()) == [0, 2]
    assert native.indel_distances(pairs, native.Monitor()) == [0, 2]


def test_hamming_distances_and_their_paths():
    random = Random(1)
    texts = [
        (oracle.random_sequence(random, length), oracle.random_sequence(random, length))
        for length in BOUNDARY_LENGTHS[:16]
    ]
    assert native.hamming_distances(zipped(texts), []) == [
        Hamming.distance(*pair) for pair in texts
    ]
    paths = [oracle.align(*pair, lambda a, b: 0, 1, 1)[1] for pair in texts]
    assert native.ungapped_paths(zipped(texts)) == paths


@pytest.fixture(scope="module")
def solved():
    """The oracle is slow, and its answers serve every kernel set."""
    return {}


def test_free_pairs_cost_no_edit(solved):
    for seed in range(25):
        random = Random(seed)
        alphabet = LETTERS[:7]
        free = {tuple(random.choices(range(9), k=2)) for _ in range(random.randint(1, 9))}
        lengths = random.choices([0, 5, 63, 64, 65, 130], k=2)
        texts = [text for length in lengths for text in random_pair(random, length, alphabet)]
        pairs, chosen = batch(texts, texts, random_rows(random, len(texts), len(texts)))

        def score(one, other, free=free):
            return -(one != other and (LETTERS.index(one), LETTERS.index(other)) not in free)

        if seed not in solved:
            solved[seed] = [-oracle.align(*pair, score, 1, 1)[0] for pair in chosen]
        edits = solved[seed]
        assert native.edit_distances(pairs, NO_LIMIT, list(free), native.Monitor()) == edits
        shuffled = [(text, "".join(random.sample(text, len(text)))) for text in texts]
        differences = [-sum(map(score, *pair)) for pair in shuffled]
        assert native.hamming_distances(zipped(shuffled), list(free)) == differences
