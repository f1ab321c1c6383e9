"""Which pairs of letters are no evidence either way, because one of them is an IUPAC code."""

from functools import cache

from aligncli.core.errors import UsageError
from aligncli.core.alphabets import AMBIGUITY_CODES, Alphabet

AMBIGUITY_RULES = ("neutral", "literal")

NeutralPairs = frozenset[tuple[str, str]]


def neutral_pairs(alphabet: Alphabet) -> NeutralPairs:
    """The pairs in which an ambiguity code could stand for the same residue as its partner."""
    if alphabet.name not in AMBIGUITY_CODES:
        raise UsageError("--ambiguous neutral is for DNA and protein; text has no ambiguity codes")
    return _neutral_pairs(alphabet.name, alphabet.letters)


@cache
def _neutral_pairs(name: str, letters: str) -> NeutralPairs:
    codes = AMBIGUITY_CODES[name]
    return frozenset(
        (one, other)
        for one in letters
        for other in letters
        if (one in codes or other in codes)
        and set(codes.get(one, one)) & set(codes.get(other, other))
    )
