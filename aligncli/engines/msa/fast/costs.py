"""The scores of profile alignment: the tuned defaults, and the user's options over them."""

from math import log2

from aligncli import native
from aligncli.engines.msa.substitution import GivenScores, default_scores, symmetric_scores

# Opening a gap, which includes its first letter, and extending it.
_GAPS = {"protein": (14.85, 1.25), "dna": (9.0, 1.0)}
# Of that, extending at a row's end. Random DNA matches often, so its fragments need freer ends.
_END_SHARES = {"protein": 0.5, "dna": 0.1}
# Default gap costs grow by this share for each doubling of a family beyond a small one.
_GROWTH = 0.14
_SMALL_FAMILY = 45


def profile_costs(scores: GivenScores, count: int) -> "native.ProfileCosts":
    """The scores for a family of `count` sequences."""
    alphabet = scores.scheme.alphabet
    growth = 1 + _GROWTH * round(log2(max(count / _SMALL_FAMILY, 1)), 3)
    default_open, default_extension = _GAPS[alphabet.name]
    given_open, given_extension = scores.gap_costs
    gap_open = default_open * growth if given_open is None else float(given_open)
    extension = default_extension * growth if given_extension is None else float(given_extension)
    if scores.scores_letters:
        pairs = symmetric_scores(scores.scheme.score, alphabet.letters)
    else:
        pairs = default_scores(alphabet)
    opening = max(gap_open - extension, 0)
    return native.ProfileCosts(pairs, opening, extension, extension * _END_SHARES[alphabet.name])
