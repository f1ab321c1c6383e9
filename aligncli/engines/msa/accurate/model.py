"""The pair hidden Markov model of each alphabet."""

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.engines.msa.substitution import default_scores

# These turn a letter score into odds.
_BITS_PER_POINT = {"protein": 0.36, "dna": 0.45}
# This keeps the weight of aligning unrelated sequences from growing with their length.
_BITS_PER_PAIR = {"protein": -0.06, "dna": -0.25}
# The weights of opening and of extending a gap, and that of a gap of any length at an end.
_SHORT_GAP, _LONG_GAP, _END_GAP = (0.008, 0.45), (0.001, 0.9), 0.001
# The weight of having no letters in common, so that fragments are not forced on each other.
_APART = 1.0


def pair_model(alphabet: Alphabet) -> "native.PairModel":
    """The pair HMM for DNA or protein, with odds made from the default scores."""
    # Rounded, since the last digits of a power differ from one C library to the next.
    odds = [
        round(2 ** (_BITS_PER_POINT[alphabet.name] * score + _BITS_PER_PAIR[alphabet.name]), 5)
        for row in default_scores(alphabet)
        for score in row
    ]
    return native.PairModel(odds, len(alphabet.letters), _SHORT_GAP, _LONG_GAP, _END_GAP, _APART)
