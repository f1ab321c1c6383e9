"""The scan in 8-bit lanes, around the scores at which its arithmetic changes or gives up."""

from random import Random

import pytest
from native.cases import Scheme, assert_rescores, tiled_alignments, zipped
from oracle import mutate, random_sequence

from aligncli import native

pytestmark = pytest.mark.usefixtures("kernel_set")


def planted(random, shared, columns):
    """Unrelated sequences but for two similar pieces, which the query has in the other order."""
    first, second = (random_sequence(random, shared) for _ in range(2))
    rest = random_sequence(random, columns)
    cut = random.choice([random.randint(0, columns), 4096 - shared // 2])
    first_copy, second_copy = (mutate(random, piece, 0.03) for piece in (first, second))
    query = random_sequence(random, random.randint(40, 300)) + second + "A" * 200 + first
    return query, rest[:cut] + first_copy + rest[cut:] + second_copy


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    "numbers", [(2, -3, 7, 2), (1, -2, 2, 2), (5, -9, 12, 4), (9, -127, 127, 1), (9, -40, 90, 37)]
)
def test_the_end_is_that_of_the_general_kernel(numbers, threads):
    random, scheme = Random(f"{numbers} {threads}"), Scheme.simple(*numbers)
    pairs = [
        planted(random, score // numbers[0], random.choice([100, 100, 4500]))
        for score in (60, 125, 135, 150, 200, 260, 300)
    ]
    limits = native.TileLimits()
    limits.column_bytes, limits.anchor_spacing, limits.threads = 0, 1, threads
    arguments = scheme.native(), native.Mode.LOCAL, native.Monitor(), limits
    found = tiled_alignments(zipped(pairs), *arguments)
    assert found == scheme.general("LOCAL").alignments(zipped(pairs), native.Monitor())
    assert_rescores(pairs, found, scheme)
