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


def test_free_pairs_cost_no_edit():
    for seed in range(25):
        random = Random(seed)
        alphabet = LETTERS[:7]
        free = {tuple(random.choices(range(9), k=2)) for _ in range(random.randint(1, 9))}
        lengths = random.choices([0, 5, 63, 64, 65, 130], k=2)
        texts = [text for length in lengths for text in random_pair(random, length, alphabet)]
        pairs, chosen = batch(texts, texts, random_rows(random, len(texts), len(texts)))

        def score(one, other, free=free):
            return -(one != other and (LETTERS.index(one), LETTERS.index(other)) not in free)

        edits = [-oracle.align(*pair, score, 1, 1)[0] for pair in chosen]
        assert native.edit_distances(pairs, NO_LIMIT, list(free), native.Monitor()) == edits
        shuffled = [(text, "".join(random.sample(text, len(text)))) for text in texts]
        differences = [-sum(map(score, *pair)) for pair in shuffled]
        assert native.hamming_distances(zipped(shuffled), list(free)) == differences
