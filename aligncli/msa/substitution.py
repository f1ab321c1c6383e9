"""The letter scores that the fast and the accurate method start from."""

from aligncli.scoring.alphabets import AMBIGUITY_CODES, Alphabet
from aligncli.scoring.matrices import TRANSITIONS, named_matrix
from aligncli.scoring.scheme import ScoringOptions

Table = list[list[float]]

_PROTEIN_MATRIX = "PFASUM43"
_MATCH, _TRANSITION, _TRANSVERSION = 3.0, -1.0, -2.0


def default_scores(alphabet: Alphabet) -> Table:
    if alphabet.name == "dna":
        return [[_base_score(one, other) for other in alphabet.letters] for one in alphabet.letters]
    return symmetric_scores(alphabet, ScoringOptions(matrix=named_matrix(_PROTEIN_MATRIX)))


def symmetric_scores(alphabet: Alphabet, scoring: ScoringOptions) -> Table:
    """Neither side of a merge is the query."""
    score, letters = scoring.scheme(alphabet).pairs.score, alphabet.letters
    return [
        [float(score(one, other) + score(other, one)) / 2 for other in letters] for one in letters
    ]


def _base_score(one: str, other: str) -> float:
    """An ambiguity code scores the mean of the bases that it stands for."""
    codes = AMBIGUITY_CODES["dna"]
    scores = [
        _MATCH
        if base == partner
        else _TRANSITION
        if base + partner in TRANSITIONS
        else _TRANSVERSION
        for base in codes.get(one, one)
        for partner in codes.get(other, other)
    ]
    return sum(scores) / len(scores)
