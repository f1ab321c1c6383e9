"""Scores for pairs of letters: match and mismatch, or a substitution matrix."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, NamedTuple

from aligncli.core.alphabets import DNA, PROTEIN, TEXT, Alphabet
from aligncli.scoring.gaps import LetterGaps
from aligncli.scoring.numbers import format_number

# What a letter scores as, where a matrix has no row for it. The first one present is taken.
_STAND_INS = {
    "protein": {"U": "CX", "O": "KX", "J": "X", "B": "X", "Z": "X", "*": "X"},
    "dna": {"T": "U", **dict.fromkeys("RYSWKMBDHV", "N")},
}
# The library stores single-precision numbers; no published matrix has more decimals than this.
_MATRIX_DECIMALS = 4
# PAM1 gives minus infinity to changes that were never seen. Two gaps cost far less than this.
_NEVER_SEEN = -1000.0
TRANSITIONS = ("AG", "GA", "CT", "TC")


class MatchScores(NamedTuple):
    """One score for equal letters, and one for different ones."""

    match: Decimal
    mismatch: Decimal

    def score(self, query: str, target: str) -> Decimal:
        """The score of two letters."""
        return self.match if query == target else self.mismatch

    def values(self) -> Iterable[Decimal]:
        """Every score that a pair can have."""
        return self.match, self.mismatch

    def with_transitions(self, score: Decimal) -> "Matrix":
        """A DNA matrix of these scores, in which A/G and C/T have their own."""
        rows = {
            one: {
                other: score if one + other in TRANSITIONS else self.score(one, other)
                for other in DNA.letters
            }
            for one in DNA.letters
        }
        return Matrix(f"{self}, transition {format_number(score)}", rows)

    def __str__(self) -> str:
        return f"match {format_number(self.match)}, mismatch {format_number(self.mismatch)}"


@dataclass(frozen=True, eq=False)
class Matrix:
    """A substitution matrix: a score for each pair of letters."""

    name: str
    rows: dict[str, dict[str, Decimal]]  # by query letter, then by target letter
    gaps: LetterGaps | None = None

    def score(self, query: str, target: str) -> Decimal:
        """The score of two letters."""
        return self.rows[query][target]

    def values(self) -> Iterable[Decimal]:
        """Every score that a pair can have."""
        return (score for row in self.rows.values() for score in row.values())

    def __str__(self) -> str:
        return self.name

    @cached_property
    def alphabet(self) -> Alphabet:
        """The alphabet that the matrix was made for."""
        letters = set("".join(self.rows).upper())
        if len(letters) < len(self.rows):  # it tells the two cases apart
            return TEXT
        if set("ACG") <= letters <= set(f"{DNA.letters}UX*") and letters & set("TU"):
            return DNA
        return PROTEIN if set("EFILPQ") <= letters <= set(PROTEIN.letters) else TEXT

    def fitted_to(self, alphabet: Alphabet) -> tuple["Matrix", Alphabet]:
        """The matrix in an alphabet's spelling, and the part of the alphabet that it covers.

        A letter that has no row takes that of its stand-in.
        """
        if alphabet.is_open:
            groups = list(map(self._spellings, self.rows))
            return self, replace(alphabet, groups=groups, matrix_name=self.name)
        stand_ins = _STAND_INS.get(alphabet.name, {})
        sources = {}
        for letter in alphabet.letters:
            choices = (each + each.lower() for each in letter + stand_ins.get(letter, ""))
            if present := [other for other in "".join(choices) if other in self.rows]:
                sources[letter] = present[0]
        rows = {
            query: {target: self.rows[row][column] for target, column in sources.items()}
            for query, row in sources.items()
        }
        gaps = self.gaps and LetterGaps(*(side.respelt(sources) for side in self.gaps))
        if len(sources) < len(alphabet.letters):
            groups = [group for group in alphabet.groups if group[0] in sources]
            alphabet = replace(alphabet, groups=groups, matrix_name=self.name)
        return Matrix(self.name, rows, gaps), alphabet

    def with_zeros_for(self, rare: str) -> "Matrix":
        """The matrix with a row and a column of zeros for each `rare` letter that it lacks."""
        if not rare:
            return self
        letters = [*self.rows, *(each for each in rare if each not in "".join(self.rows).upper())]
        rows = {
            one: {other: self.rows.get(one, {}).get(other, Decimal(0)) for other in letters}
            for one in letters
        }
        return replace(self, rows=rows)

    def _spellings(self, letter: str) -> str:
        """A letter stands for its other case too, unless that has a row of its own."""
        other = letter.swapcase()
        return letter if other in self.rows or len(other) > 1 else letter + other


PairScores = MatchScores | Matrix


@cache
def matrix_names() -> dict[str, str]:
    """The built-in names, by their upper-case spelling."""
    from scoring_matrices.lib import ScoringMatrix

    built_in = ScoringMatrix.BUILTIN_MATRICES  # type: ignore[attr-defined]
    return {name.upper(): name for name in sorted(built_in, key=_with_numbers_in_order)}


def _with_numbers_in_order(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(4), name)


@cache
def named_matrix(name: str) -> Matrix:
    """A built-in matrix, by its name in any case."""
    from scoring_matrices.lib import ScoringMatrix

    name = matrix_names()[name.upper()]
    return matrix_of(ScoringMatrix.from_name(name), name)


def matrix_of(table: Any, name: str) -> Matrix:
    """The scores of a table with an `alphabet`, such as Biopython's. Raises ValueError."""
    letters = getattr(table, "alphabet", None)
    if (
        not letters
        or getattr(table, "ndim", 2) != 2
        or set(map(len, letters)) != {1}
        or "-" in letters
    ):
        raise ValueError(
            "give a name, a path, or Biopython's matrix for pairs of letters, without -"
        )
    rows = {
        query: {
            target: round(Decimal(max(float(score), _NEVER_SEEN)), _MATRIX_DECIMALS)
            for target, score in zip(letters, table[index], strict=True)
        }
        for index, query in enumerate(letters)
    }
    return Matrix(name, rows)
