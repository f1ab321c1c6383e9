from random import Random

import pytest
from native.cases import BOUNDARY_LENGTHS, Scheme, batch, random_rows
from oracle import mutate, random_sequence

from aligncli import native
from aligncli.engines.pairwise.scored import local_scores

pytestmark = pytest.mark.usefixtures("kernel_set")


def test_batches_equal_the_plain_kernel():
    for seed in range(30):
        random = Random(seed)
        scheme = Scheme.random(random, scale=random.choice([1, 1, 1, 9, 16, 50]))
        lengths = random.choices(BOUNDARY_LENGTHS, k=random.choice([3, 70, 200]))
        targets = [random_sequence(random, length, scheme.alphabet) for length in lengths]
        queries = [mutate(random, text, 0.1, scheme.alphabet) for text in targets[:3]] + [""]
        pairs, _ = batch(queries, targets, random_rows(random, len(queries), len(targets)))
        expected = scheme.general("LOCAL").scores(pairs, native.Monitor())
        assert local_scores(pairs, scheme.native(), native.Monitor()) == expected


@pytest.mark.parametrize("match", [1, 2, 5, 48, 49, 127, 128])
def test_scores_on_both_sides_of_eight_bits(match):
    lengths = range(270)
    pairs, _ = batch(["A" * 270], ["A" * length for length in lengths], [(0, 0, len(lengths))])
    scoring = Scheme.simple(match, -200, 300, 1).native()
    expected = [match * length for length in lengths]
    assert local_scores(pairs, scoring, native.Monitor()) == expected


def test_a_database_of_several_layouts_equals_biopython():
    random = Random(1)
    scheme = Scheme.simple(2, -3, 5, 2)
    lengths = [40_000, *(random.randint(1, 1200) for _ in range(1000))]
    targets = [random_sequence(random, length) for length in lengths]
    pairs, texts = batch([random_sequence(random, 14)], targets, [(0, 0, len(targets))])
    scores = local_scores(pairs, scheme.native(), native.Monitor())
    assert scores == scheme.biopython_scores(texts, "LOCAL")
