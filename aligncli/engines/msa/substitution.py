"""The letter scores that the fast and the accurate method start from."""

from aligncli.engines.msa.unknowns import UNKNOWN_LETTERS
from aligncli.core.alphabets import AMBIGUITY_CODES, Alphabet
from aligncli.scoring.matrices import TRANSITIONS, named_matrix
from aligncli.scoring.scheme import ScoringOptions

Table = list[list[float]]

_PROTEIN_MATRIX = "PFASUM43"
_MATCH, _TRANSITION, _TRANSVERSION = 3.0, -1.0, -2.0


def default_scores(alphabet: Alphabet) -> Table:
    """The tuned scores. N and X score 0: a reward would gather them, and a penalty open gaps."""
    letters, unknown = alphabet.letters, UNKNOWN_LETTERS[alphabet.name]
    if alphabet.name == "dna":
        table = [[_base_score(one, other) for other in letters] for one in letters]
    else:
        table = symmetric_scores(alphabet, ScoringOptions(matrix=named_matrix(_PROTEIN_MATRIX)))
    return [
        [0 if unknown in (one, other) else score for other, score in zip(letters, row, strict=True)]
        for one, row in zip(letters, table, strict=True)
    ]


def symmetric_scores(alphabet: Alphabet, scoring: ScoringOptions) -> Table:
    """Neither side of a merge is the query."""
    score, letters = scoring.unknowns_unrewarded(alphabet).score, alphabet.letters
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
