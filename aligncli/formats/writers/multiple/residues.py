"""The colour of each kind of residue, on a terminal and on a page."""

import re
from collections.abc import Callable
from typing import NamedTuple

from aligncli.core.alphabets import Alphabet


class Kind(NamedTuple):
    name: str
    letters: str
    terminal: int  # an ANSI foreground colour
    page: str  # a background for black letters


KINDS = {
    "dna": [
        Kind("A", "A", 32, "#a5e0a0"),
        Kind("C", "C", 34, "#a3c8f5"),
        Kind("G", "G", 33, "#fbd98a"),
        Kind("T or U", "TU", 31, "#f7a9a3"),
    ],
    "protein": [
        Kind("hydrophobic", "AILMFWV", 34, "#a3c8f5"),
        Kind("positive", "KRO", 31, "#f7a9a3"),
        Kind("negative", "DE", 35, "#dfb0ec"),
        Kind("polar", "NQST", 32, "#a5e0a0"),
        Kind("aromatic and polar", "HY", 36, "#97e0dc"),
        Kind("glycine", "G", 33, "#fbc68a"),
        Kind("proline", "P", 93, "#f1ec8a"),
        Kind("cysteine", "CU", 91, "#f9d0de"),
    ],
}


def painter(alphabet: Alphabet, paint: Callable[[int, str], str]) -> Callable[[str], str]:
    """Applies `paint` to each run of letters of one kind, with the number of that kind."""
    runs = re.compile("|".join(f"([{kind.letters}]+)" for kind in KINDS[alphabet.name]), re.I)
    return lambda row: runs.sub(lambda run: paint((run.lastindex or 1) - 1, run.group()), row)


def consensus_letter(letter: str, share: float) -> str:
    """Upper case where all rows agree, lower case where most do, and else a dot."""
    return letter if share == 1 else letter.lower() if share > 0.5 else "."
