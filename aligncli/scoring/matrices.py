"""Scores for pairs of letters: match and mismatch, or a substitution matrix."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from aligncli.errors import UsageError
from aligncli.scoring.alphabets import DNA, PROTEIN, Alphabet
from aligncli.scoring.numbers import format_number

# What a letter scores as, where a matrix has no row for it. The first one present is taken.
_STAND_INS = {
    "protein": {"U": "CX", "O": "KX", "J": "X", "B": "X", "Z": "X", "*": "X"},
    "dna": {"T": "U", **dict.fromkeys("RYSWKMBDHV", "N")},
}
# The library stores single-precision numbers; no published matrix has more decimals than this.
_MATRIX_DECIMALS = 4


@dataclass(frozen=True)
class MatchScores:
    match: Decimal
    mismatch: Decimal

    def score(self, query: str, target: str) -> Decimal:
        return self.match if query == target else self.mismatch

    def values(self) -> Iterable[Decimal]:
        return self.match, self.mismatch

    def __str__(self) -> str:
        return f"match {format_number(self.match)}, mismatch {format_number(self.mismatch)}"


@dataclass(frozen=True)
class Matrix:
    name: str
    rows: dict[str, dict[str, Decimal]]  # by query letter, then by target letter

    def score(self, query: str, target: str) -> Decimal:
        return self.rows[query][target]

    def values(self) -> Iterable[Decimal]:
        return (score for row in self.rows.values() for score in row.values())

    def __str__(self) -> str:
        return self.name

    @property
    def alphabet(self) -> Alphabet:
        """The alphabet that the matrix was made for."""
        return PROTEIN if set("EFILPQ") <= self.rows.keys() else DNA

    def fitted_to(self, alphabet: Alphabet) -> tuple["Matrix", Alphabet]:
        """The matrix with rows for the letters that have a stand-in, and all that it covers."""
        stand_ins = _STAND_INS.get(alphabet.name, {})
        sources = {}
        for letter in alphabet.letters:
            present = [other for other in letter + stand_ins.get(letter, "") if other in self.rows]
            if present:
                sources[letter] = present[0]
        rows = {
            query: {target: self.rows[row][column] for target, column in sources.items()}
            for query, row in sources.items()
        }
        if len(sources) < len(alphabet.letters):
            alphabet = alphabet.restricted_to(sources, f"the matrix {self.name}")
        return Matrix(self.name, rows), alphabet


PairScores = MatchScores | Matrix


def named_matrix(name: str) -> Matrix:
    from scoring_matrices.lib import ScoringMatrix

    built_in = ScoringMatrix.BUILTIN_MATRICES  # type: ignore[attr-defined]
    names = {known.upper(): known for known in built_in}
    if name.upper() not in names:
        raise UsageError(f"there is no matrix named {name!r}; try BLOSUM62, PAM250 or EDNAFULL")
    matrix = ScoringMatrix.from_name(names[name.upper()])
    letters = matrix.alphabet
    rows = {
        query: {
            target: round(Decimal(score), _MATRIX_DECIMALS)
            for target, score in zip(letters, matrix[index], strict=True)
        }
        for index, query in enumerate(letters)
    }
    return Matrix(names[name.upper()], rows)
