"""The two strands of DNA."""

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import UsageError

SIGNS = {"plus": "+", "minus": "-", "both": "+-"}  # for each value of the option `strand`

_BASES = b"ACGTURYKMBDHVacgturykmbdhv"
_DNA_COMPLEMENTS = bytes.maketrans(_BASES, b"TGCAAYRMKVHDBtgcaayrmkvhdb")
_RNA_COMPLEMENTS = bytes.maketrans(_BASES, b"UGCAAYRMKVHDBugcaayrmkvhdb")


def reverse_complement(letters: str) -> str:
    """The other strand. RNA stays RNA, which its beginning tells."""
    head = letters[:1000]
    is_rna = ("U" in head or "u" in head) and not ("T" in head or "t" in head)
    complements = _RNA_COMPLEMENTS if is_rna else _DNA_COMPLEMENTS
    return letters.encode().translate(complements)[::-1].decode()


def signs_of(strand: str | None, alphabet: Alphabet) -> str:
    """The strands to align. With no choice made, they are all that the alphabet has."""
    if alphabet.has_strands:
        return SIGNS[strand or "both"]
    if strand not in (None, "plus"):
        raise UsageError(f"--strand {strand} is for dna, and this input is {alphabet.name}")
    return "+"
