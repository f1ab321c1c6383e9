"""The scores of profile alignment: the tuned defaults, and the user's options over them."""

from math import log2

from aligncli import native
from aligncli.engines.msa.substitution import default_scores, symmetric_scores
from aligncli.core.alphabets import Alphabet
from aligncli.scoring.scheme import ScoringOptions

# Opening a gap, which includes its first letter, and extending it.
_GAPS = {"protein": (14.85, 1.25), "dna": (9.0, 1.0)}
# Of that, extending at a row's end. Random dna matches often, so its fragments need freer ends.
_END_SHARES = {"protein": 0.5, "dna": 0.1}
# Default gap costs grow by this share for each doubling of a family beyond a small one.
_GROWTH = 0.14
_SMALL_FAMILY = 45


def profile_costs(alphabet: Alphabet, scoring: ScoringOptions, count: int) -> "native.ProfileCosts":
    """For a family of `count` sequences."""
    growth = 1 + _GROWTH * round(log2(max(count / _SMALL_FAMILY, 1)), 3)
    gap_open, extension = (
        next((float(cost) for cost in (scoring.gap, given) if cost is not None), default * growth)
        for given, default in zip(
            (scoring.gap_open, scoring.gap_extend), _GAPS[alphabet.name], strict=True
        )
    )
    opening = max(gap_open - extension, 0)
    is_given = scoring.matrix is not None or scoring.sets_match_scores
    pairs = symmetric_scores(alphabet, scoring) if is_given else default_scores(alphabet)
    return native.ProfileCosts(pairs, opening, extension, extension * _END_SHARES[alphabet.name])
