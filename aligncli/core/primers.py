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
# The dyes and quenchers of probes, as papers write them, and as IDT does between slashes.
_LABELS = "5?6?-?FAM|HEX|VIC|TET|JOE|NED|ROX|CY[35]|TAMRA|MGB|NFQ|ZEN|BBQ|BHQ-?[0-3]?"
_LABEL = re.compile(
    rf"(?<![A-Z])[\[(]?(?:{_LABELS})[\])]?(?=\s*{_DASHES})\s*.|{_DASHES}\s*[\[(]?(?:{_LABELS})(?![A-Z])[\])]?"
    rf"|\[(?:{_LABELS})\]|/(?:[35][\w-]+|ZEN|TAO)/",
    re.IGNORECASE,
)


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


def checked_oligo(typed: str, place: str) -> str:
    """The bases of a primer or a probe in capitals, without its spaces, marks and labels."""
    bare = _LABEL.sub("", typed)
    bases = (primer_bases(bare, place) or re.sub(rf"\s|{_DASH}", "", bare)).upper()
    if invalid := DNA_PATTERNS.invalid_characters(bases):
        raise DataError(f"{place} has {invalid[0]!r}, which is no base, IUPAC code or I: {typed}")
    if not bases:
        raise DataError(f"{place} has no bases")
    return bases.replace("U", "T")
