"""The letter scores that the fast and the accurate method start from."""

from collections.abc import Callable
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from aligncli.core.alphabets import DNA, Alphabet
from aligncli.scoring.matrices import TRANSITIONS, named_matrix
from aligncli.scoring.numbers import Number
from aligncli.scoring.scheme import Scheme

Table = list[list[float]]

_PROTEIN_MATRIX = "PFASUM43"
_STOP_WITH_STOP = 6.0  # which the matrix lacks; about what a residue scores with itself
_MATCH, _TRANSITION, _TRANSVERSION = 3.0, -1.0, -2.0


class GivenScores(NamedTuple):
    """The user's scoring. The exact method takes all of it, and the fast one what was given."""

    scheme: Scheme
    scores_letters: bool
    gap_costs: tuple[Number | None, Number | None]  # to open and to extend


def default_scores(alphabet: Alphabet) -> Table:
    """The tuned scores. N and X score 0: a reward would gather them, and a penalty open gaps."""
    letters, unknown = alphabet.letters, alphabet.unknown
    if alphabet.has_strands:
        table = [[_base_score(one, other) for other in letters] for one in letters]
    else:
        matrix, _ = named_matrix(_PROTEIN_MATRIX).fitted_to(alphabet)
        table = symmetric_scores(matrix.score, letters)
        if (stop := letters.find("*")) >= 0:
            table[stop][stop] = _STOP_WITH_STOP
    return [
        [0 if unknown in (one, other) else score for other, score in zip(letters, row, strict=True)]
        for one, row in zip(letters, table, strict=True)
    ]


def symmetric_scores(score: Callable[[str, str], Decimal], letters: str) -> Table:
    """Neither side of a merge is the query."""
    return [
        [float(score(one, other) + score(other, one)) / 2 for other in letters] for one in letters
    ]


def _base_score(one: str, other: str) -> float:
    """An ambiguity code scores the mean of the bases that it stands for."""
    codes = DNA.ambiguity_codes
    pairs = list(product(codes.get(one, one), codes.get(other, other)))
    matches = sum(base == partner for base, partner in pairs)
    transitions = sum(base + partner in TRANSITIONS for base, partner in pairs)
    transversions = len(pairs) - matches - transitions
    total = matches * _MATCH + transitions * _TRANSITION + transversions * _TRANSVERSION
    return total / len(pairs)
