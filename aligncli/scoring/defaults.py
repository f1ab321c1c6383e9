"""The scores that apply where the user gives none: BLAST's, or those of a preset."""

from typing import NamedTuple


class Defaults(NamedTuple):
    """The defaults for one alphabet. A matrix takes the place of the match and mismatch scores."""

    match: int
    mismatch: int
    gaps: tuple[float, float]  # the costs to open and to extend
    matrix: str = ""
    unscored: str = ""  # letters that score 0 if the matrix lacks them
    free_ends: str = "none"


_EMBOSS = Defaults(5, -4, (10, 0.5), free_ends="both")

# By preset, then by alphabet.
DEFAULTS = {
    None: {
        "dna": Defaults(2, -3, (7, 2)),
        "protein": Defaults(2, -3, (12, 1), "BLOSUM62"),
        "text": Defaults(1, -1, (1, 1)),
    },
    "emboss": {
        "dna": _EMBOSS._replace(matrix="EDNAFULL"),
        "protein": _EMBOSS._replace(matrix="BLOSUM62", unscored="UOJ"),
        "text": _EMBOSS,
    },
}
PRESETS = tuple(filter(None, DEFAULTS))
