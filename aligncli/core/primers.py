"""Primers as papers and order forms give them, such as 5'-GTA AAA CGA CGG-3'."""

import re

from aligncli.core.alphabets import DNA_PATTERNS
from aligncli.core.errors import DataError

# Word processors turn an apostrophe or a hyphen into one of the others.
PRIMES = "'`\u00b4\u02b9\u02bc\u2018\u2019\u2032"
_END_MARKS = tuple(PRIMES)
_DASHES = "[-\u2010-\u2015\u2212]"
_DASH = f"{_DASHES}?"
_PRIMER = re.compile(rf"(?:([35])[{PRIMES}]{_DASH})?([A-Za-z]+)(?:{_DASH}([35])[{PRIMES}])?")
# Dyes and quenchers, as papers write them.
_LABEL = re.compile(
    r"5?6?-?FAM|HEX|VIC|TET|JOE|NED|ROX|ABY|JUN|CY[35]|TAM(RA)?|MGB(NFQ)?|NFQ|QSY|ZEN|TAO|BBQ"
    r"|BHQ-?[0-3]?|I(A?B|ABK)[FR]Q"
)
_BETWEEN_SLASHES = re.compile(r"/(?:[35][\w-]+|ZEN|TAO)/")  # as IDT writes them
_WORD = re.compile(rf"5?6-FAM|BHQ-[0-3]|CY[35]|\d?[A-Z]+(?:\d(?![{PRIMES}]))?")


def primer_bases(typed: str, place: str) -> str | None:
    """The bases alone, if they were typed with a mark for their 5' or 3' end."""
    if not (typed.lstrip().startswith(("5", "3")) or typed.rstrip().endswith(_END_MARKS)):
        return None
    found = _PRIMER.fullmatch("".join(typed.split()))
    if not found or DNA_PATTERNS.invalid_characters(found[2]):
        return None
    if found[1] == "3" or found[3] == "5":
        raise DataError(f"{place}: it is written from its 3' end; write it from 5' to 3'")
    return found[2]


def _without_labels(typed: str) -> str:
    bare = _BETWEEN_SLASHES.sub("", typed)
    has_triplets = sum(len(word) == 3 for word in bare.split()) > 2

    def kept(word: re.Match[str]) -> str:
        """Among triplets, a word such as MGB may be bases."""
        is_triplet = has_triplets and word[0] in bare.split()
        return word[0] if is_triplet or not _LABEL.fullmatch(word[0]) else ""

    bare = _WORD.sub(kept, bare)
    return re.sub(rf"{_DASHES}+", "-", re.sub(r"\[\]|\(\)|\s", "", bare)).strip("-")


def checked_oligo(typed: str, place: str) -> str:
    """The bases of a primer or a probe in capitals, without its spaces, marks and labels."""
    bare = _without_labels(typed.upper())
    bases = (primer_bases(bare, place) or re.sub(rf"\s|{_DASH}", "", bare)).upper()
    if invalid := DNA_PATTERNS.invalid_characters(bases):
        raise DataError(f"{place} has {invalid[0]!r}, which is no base, IUPAC code or I: {typed}")
    if not bases:
        raise DataError(f"{place} has no bases")
    return bases.replace("U", "T")
