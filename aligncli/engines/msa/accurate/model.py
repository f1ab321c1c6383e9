"""The pair hidden Markov model of each alphabet."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.engines.msa.substitution import default_scores

# These turn a letter score into odds.
_BITS_PER_POINT = {"protein": 0.38, "dna": 0.45}
# This keeps the weight of aligning unrelated sequences from growing with their length.
_BITS_PER_PAIR = {"protein": -0.06, "dna": -0.25}
# The weights of opening and of extending a short gap, and a long one.
_GAPS = {"protein": ((0.015, 0.55), (0.0015, 0.92)), "dna": ((0.008, 0.45), (0.001, 0.9))}
# The weight of a gap of any length at an end.
_END_GAP = 0.001
# The weight of having no letters in common, so that fragments are not forced on each other.
_APART = 1.0
# A fragment may start and end anywhere. The weight of its end gaps rises to this one as its share
# of the full length falls from the first of these to the second.
_FRAGMENT_END_GAP = 0.05
_WHOLE, _FRAGMENT = 0.8, 0.4
_SHARE_BELOW_FULL_LENGTH = 0.75  # of all letters


def full_length(lengths: Sequence[int]) -> int:
    """The length of a whole member of a family, from the lengths of all in rising order."""
    letters = list(accumulate(lengths))
    return lengths[bisect_left(letters, _SHARE_BELOW_FULL_LENGTH * letters[-1])]


def pair_model(alphabet: Alphabet, lengths: Sequence[int]) -> "native.PairModel":
    """The pair HMM for a family of these rising lengths, with odds made from the default scores."""
    # Rounded, since the last digits of a power differ from one C library to the next.
    odds = [
        round(2 ** (_BITS_PER_POINT[alphabet.name] * score + _BITS_PER_PAIR[alphabet.name]), 5)
        for row in default_scores(alphabet)
        for score in row
    ]
    full = full_length(lengths)
    ends = [_end_gap(length / full) for length in range(full)]
    short_gap, long_gap = _GAPS[alphabet.name]
    return native.PairModel(
        odds, len(alphabet.letters), short_gap, long_gap, _END_GAP, _APART, ends
    )


def _end_gap(share: float) -> float:
    """The weight of an end gap, where a sequence has this share of the full length."""
    rise = min(max((_WHOLE - share) / (_WHOLE - _FRAGMENT), 0), 1)
    return round(_END_GAP * float((_FRAGMENT_END_GAP / _END_GAP) ** rise), 5)
