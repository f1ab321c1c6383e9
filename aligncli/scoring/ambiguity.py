"""Which pairs of letters are no evidence either way, because one of them is an IUPAC code."""

from functools import lru_cache

from aligncli.core.alphabets import Alphabet, NeutralPairs
from aligncli.core.errors import UsageError

AMBIGUITY_RULES = ("neutral", "literal")


@lru_cache(maxsize=16)
def neutral_pairs(alphabet: Alphabet) -> NeutralPairs:
    """The pairs in which an ambiguity code could stand for the same residue as its partner."""
    if alphabet.is_text:
        raise UsageError(
            "`ambiguous='neutral'` is for DNA and protein; text has no ambiguity codes"
        )
    codes = alphabet.ambiguity_codes
    meanings = {letter: set(codes.get(letter, letter)) for letter in alphabet.letters}
    return frozenset(
        (one, other)
        for one in meanings
        for other in meanings
        if (one in codes or other in codes) and meanings[one] & meanings[other]
    )
