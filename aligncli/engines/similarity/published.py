"""Finds BLAST's published Karlin-Altschul parameters for a scoring scheme, by its values."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import gcd
from pathlib import Path

from aligncli.engines.similarity.statistics import (
    BACKGROUNDS,
    DnaStatistics,
    LinearMoment,
    ProteinStatistics,
    Statistics,
)
from aligncli.scoring.matrices import named_matrix
from aligncli.scoring.scheme import Scheme

# The usual one comes first, so that the others are seldom loaded.
_MATRICES = "BLOSUM62", "BLOSUM80", "BLOSUM45", "BLOSUM50", "BLOSUM90", "PAM30", "PAM70", "PAM250"
_THIRDS_PER_HALF = Fraction(3, 2)

_Gaps = tuple[Fraction, Fraction]  # the costs to open and to extend


@dataclass(frozen=True)
class Published:
    """A scheme of whole scores with known statistics, which stands for the user's."""

    statistics: Statistics
    table: list[int]  # of the plain letters
    gaps: _Gaps
    unit: float  # the user's scores are the published ones times this
    is_exact: bool = True  # if not, an alignment has to be rescored for the statistics to hold


def published_scheme(scheme: Scheme) -> Published | None:
    """The published scheme of which this one is a multiple, if there is one."""
    costs = scheme.affine_gaps()
    letters = "".join(BACKGROUNDS.get(scheme.alphabet.name, ()))
    if not letters or not scheme.alphabet.letters.startswith(letters):
        return None
    units = scheme.table(letters)
    if not (common := gcd(*units)):
        return None
    table = [each // common for each in units]
    unit = Fraction(str(scheme.scale.number(common)))
    gaps = Fraction(costs.open) / unit, Fraction(costs.extend) / unit
    matching = _dna_schemes if scheme.alphabet.has_strands else _protein_schemes
    return next(matching(table, gaps, float(unit)), None)


def _protein_schemes(table: list[int], gaps: _Gaps, unit: float) -> Iterator[Published]:
    name = next((name for name in _MATRICES if table == _blast_table(name)), None)
    if name and (statistics := _protein_statistics(name, gaps)):
        yield Published(statistics, table, gaps, unit)
    if not name and table == _built_in_table("BLOSUM80"):
        # The built-in BLOSUM80 is in third bits and BLAST's in half bits, rounded separately. Gap
        # costs are accepted in either unit.
        halves, unit = _blast_table("BLOSUM80"), unit * _THIRDS_PER_HALF
        for listed in ((gaps[0] / _THIRDS_PER_HALF, gaps[1] / _THIRDS_PER_HALF), gaps):
            if statistics := _protein_statistics("BLOSUM80", listed):
                yield Published(statistics, halves, listed, unit, is_exact=False)


def _protein_statistics(matrix: str, gaps: _Gaps) -> Statistics | None:
    for name, gap_open, extend, *values in _rows("protein_parameters.txt"):
        if (name, (Fraction(gap_open), Fraction(extend))) == (matrix, gaps):
            lambda_, k, a, alpha, sigma, ungapped_a, ungapped_alpha = map(float, values)
            moments = (a, ungapped_a), (alpha, ungapped_alpha), (sigma, ungapped_alpha)
            twice_open = 2 * int(gap_open)
            lines = (LinearMoment(slope, twice_open * (plain - slope)) for slope, plain in moments)
            return ProteinStatistics(lambda_, k, *lines)
    return None


def _dna_schemes(table: list[int], gaps: _Gaps, unit: float) -> Iterator[Published]:
    for row in _rows("dna_parameters.txt"):
        match, mismatch, gap_open, extend = map(Fraction, row[:4])
        listed = [match if one == other else mismatch for one in "ACGT" for other in "ACGT"]
        # BLAST uses the ungapped parameters for all gap costs above such a row.
        is_beyond = gaps[1] >= extend and gaps[0] - gaps[1] >= gap_open - extend
        if table == listed and (gaps == (gap_open, extend) or (row[4] == "at_least" and is_beyond)):
            lambda_, k, alpha, beta, step = map(float, row[5:])
            statistics = DnaStatistics(lambda_, k, alpha / lambda_, beta, step)
            yield Published(statistics, table, gaps, unit)


def _blast_table(name: str) -> list[int]:
    if name == "BLOSUM80":
        return [int(score) for _, *row in _rows("blosum80_half_bits.txt") for score in row]
    return _built_in_table(name)


@cache
def _built_in_table(name: str) -> list[int]:
    matrix, letters = named_matrix(name), BACKGROUNDS["protein"]
    return [int(matrix.score(one, other)) for one in letters for other in letters]


def _rows(name: str) -> list[list[str]]:
    _, _, *lines = Path(__file__).with_name(name).read_text().splitlines()
    return [line.split() for line in lines]
