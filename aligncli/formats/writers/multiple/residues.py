"""The colour of each kind of residue, on a terminal and on a page."""

import re
from collections.abc import Callable
from typing import NamedTuple

from aligncli.core.alphabets import Alphabet


class ResidueClass(NamedTuple):
    """Residues that are alike, and so share a colour."""

    name: str
    letters: str
    terminal: int  # an ANSI foreground colour
    page: str  # a background for black letters


RESIDUE_CLASSES = {
    "dna": [
        ResidueClass("A", "A", 32, "#a5e0a0"),
        ResidueClass("C", "C", 34, "#a3c8f5"),
        ResidueClass("G", "G", 33, "#fbd98a"),
        ResidueClass("T or U", "TU", 31, "#f7a9a3"),
    ],
    "protein": [
        ResidueClass("hydrophobic", "AILMFWV", 34, "#a3c8f5"),
        ResidueClass("positive", "KRO", 31, "#f7a9a3"),
        ResidueClass("negative", "DE", 35, "#dfb0ec"),
        ResidueClass("polar", "NQST", 32, "#a5e0a0"),
        ResidueClass("aromatic and polar", "HY", 36, "#97e0dc"),
        ResidueClass("glycine", "G", 33, "#fbc68a"),
        ResidueClass("proline", "P", 93, "#f1ec8a"),
        ResidueClass("cysteine", "CU", 91, "#f9d0de"),
    ],
}


def painter(alphabet: Alphabet, paint: Callable[[int, str], str]) -> Callable[[str], str]:
    """A function that colours a row.

    It applies `paint` to each run of letters of one class, with the number of that class.
    """
    groups = (f"([{kind.letters}]+)" for kind in RESIDUE_CLASSES[alphabet.name])
    runs = re.compile("|".join(groups), re.I)
    return lambda row: runs.sub(lambda run: paint((run.lastindex or 1) - 1, run.group()), row)


def consensus_letter(letter: str, share: float) -> str:
    """A column's mark: upper case where all rows agree, lower case where most do, else a dot."""
    return letter if share == 1 else letter.lower() if share > 0.5 else "."
