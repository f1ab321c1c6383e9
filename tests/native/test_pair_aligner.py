"""One pair from strings gives what a batch gives, or nothing."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import oracle
import pytest
from native.cases import (
    BOUNDARY_LENGTHS,
    Scheme,
    assert_rescores,
    random_pair,
    tiled_alignments,
    zipped,
)

from aligncli import native

pytestmark = pytest.mark.usefixtures("kernel_set")
SIMPLE = Scheme.simple(2, -3, 5, 2)


def codes_of(alphabet):
    return bytes(alphabet.find(chr(byte)) % 256 for byte in range(256))


def simple_aligner(codes=None):
    return native.PairAligner(SIMPLE.native(), native.Mode.GLOBAL, codes or codes_of("ACGT"), False)


@pytest.mark.parametrize("mode", oracle.MODES)
def test_pairs_align_as_in_a_batch(mode):
    random = Random(mode)
    for _ in range(30):
        scheme = Scheme.random(random, scale=random.choice([1, 1, 1000, 10**9]))
        alphabet = scheme.alphabet[: random.choice([2, 4, 32])]
        pairs = [random_pair(random, length, alphabet) for length in BOUNDARY_LENGTHS]
        random.shuffle(pairs)
        aligner = native.PairAligner(scheme.native(), native.Mode[mode], codes_of(alphabet), False)
        found = [aligner.align(*pair) for pair in pairs]
        batch = zipped(pairs), scheme.native(), native.Mode[mode], native.Monitor()
        assert found == tiled_alignments(*batch)
        assert_rescores(pairs, found, scheme)


@pytest.mark.parametrize("alphabet", ["A", "AC", "ACGT"])
def test_edit_paths_from_bit_vectors_are_those_of_the_tiles(alphabet):
    random, scheme = Random(alphabet), Scheme.simple(2, 1, 0, 0)
    lengths = [*range(6), 63, 64, 65, 100, 128, 129, 255, 256, 257]
    pairs = [random_pair(random, length, alphabet) for length in lengths * 10]
    pairs += [(query, random.choice(pairs)[1]) for query, _ in pairs]
    aligner = native.PairAligner(scheme.native(), native.Mode.GLOBAL, codes_of("ACGT"), False)
    found = [aligner.align(*pair) for pair in pairs]
    batch = zipped(pairs), scheme.native(), native.Mode.GLOBAL, native.Monitor()
    assert found == tiled_alignments(*batch)
    assert_rescores(pairs, found, scheme)


@pytest.mark.parametrize(
    "text", ["ACNT", "AC\0", "ACé", "\u4141", "A\ud800", "A" * 300_000], ids=len
)
def test_other_letters_and_long_pairs_are_left_to_the_caller(text):
    aligner = simple_aligner()
    assert aligner.align(text, "ACGT") is None
    assert aligner.align("ACGT", text) is None
    assert aligner.align("ACGT", "ACGT") == (8, (0, 4, 0, 4, "4=", 4, 0, 0, 0))


@pytest.mark.parametrize("codes", [bytes(255), codes_of("ACGTN")])
def test_codes_must_cover_the_bytes_and_fit_the_scoring(codes):
    with pytest.raises(ValueError, match=r"256 codes|missing from the score table"):
        simple_aligner(codes)


def test_threads_share_an_aligner():
    random, aligner = Random(0), simple_aligner()
    pairs = [random_pair(random, 300, "ACGT") for _ in range(400)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda pair: aligner.align(*pair), pairs))
    assert found == [aligner.align(*pair) for pair in pairs]
