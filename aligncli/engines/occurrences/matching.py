"""Which letters of a pattern match which letters of the text."""

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.strands import reverse_complement


def matching_for(alphabet: Alphabet, spellings: str, ambiguous_text: bool) -> "native.Matching":
    """The kernel's table of matches. `spellings` has the character of each byte of the text."""
    codes = alphabet.ambiguity_codes
    meanings = [set(codes.get(letter, letter)) for letter in alphabet.letters]
    matchable = [
        (code, meanings[code])
        for code, letter in enumerate(alphabet.letters)
        if ambiguous_text or letter not in codes
    ]
    partners = [[code for code, other in matchable if one & other] for one in meanings]
    opposites = alphabet.letters
    if alphabet.has_strands:
        opposites = reverse_complement(opposites)[::-1]
    text_codes = alphabet.encode(spellings).ljust(256, b"\0")
    return native.Matching(text_codes, partners, alphabet.encode(opposites))
