"""Which letters of a pattern match which letters of the text."""

from aligncli import native
from aligncli.core.records import reverse_complement
from aligncli.core.alphabets import AMBIGUITY_CODES, Alphabet


def matching_for(alphabet: Alphabet, spellings: str, ambiguous_text: bool) -> "native.Matching":
    """`spellings` holds the character that each byte of the text stands for."""
    codes = AMBIGUITY_CODES.get(alphabet.name, {})
    meanings = [set(codes.get(letter, letter)) for letter in alphabet.letters]
    matchable = [
        (code, meanings[code])
        for code, letter in enumerate(alphabet.letters)
        if ambiguous_text or letter not in codes
    ]
    partners = [[code for code, other in matchable if one & other] for one in meanings]
    opposites = alphabet.letters
    if alphabet.name == "dna":
        opposites = reverse_complement(opposites)[::-1]
    return native.Matching(
        alphabet.encode(spellings).ljust(256, b"\0"), partners, alphabet.encode(opposites)
    )
