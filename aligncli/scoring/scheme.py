"""A complete scoring scheme, and how the user's options and the defaults make one."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from aligncli import native
from aligncli.errors import UsageError, note
from aligncli.scoring.alphabets import TEXT, Alphabet
from aligncli.scoring.gaps import AffineGaps
from aligncli.scoring.matrices import MatchScores, Matrix, PairScores, named_matrix
from aligncli.scoring.numbers import Scale

_DEFAULT_MATRIX = "BLOSUM62"
_DEFAULT_MATCH_SCORES = {"dna": (2, -3), "protein": (2, -3), "text": (1, -1)}
_DEFAULT_GAPS = {"dna": (7, 2), "protein": (12, 1), "text": (1, 1)}


@dataclass(frozen=True)
class Scheme:
    alphabet: Alphabet
    pairs: PairScores
    gaps: AffineGaps

    @cached_property
    def scale(self) -> Scale:
        return Scale([*self.pairs.values(), *self.gaps.values()])

    def table(self, letters: str) -> list[int]:
        """The scores of all pairs of `letters`, row by row, in units of the scale."""
        units = {value: self.scale.units(value) for value in self.pairs.values()}
        return [units[self.pairs.score(query, target)] for query in letters for target in letters]

    def for_kernels(self, letters: str) -> "native.Scoring":
        gap_open, gap_extend = map(self.scale.units, self.gaps.values())
        return native.Scoring(self.table(letters), len(letters), gap_open, gap_extend)

    def __str__(self) -> str:
        return f"{self.pairs}; {self.gaps}"


@dataclass(frozen=True)
class ScoringOptions:
    """What the user asked for. Whatever is left open follows the alphabet."""

    match: Decimal | None = None
    mismatch: Decimal | None = None
    matrix: str | None = None
    gap: Decimal | None = None
    gap_open: Decimal | None = None
    gap_extend: Decimal | None = None

    def __post_init__(self) -> None:
        if self.matrix is not None and self._sets_match_scores:
            raise UsageError("give either --matrix, or --match and --mismatch")
        if self.gap is not None and (self.gap_open, self.gap_extend) != (None, None):
            raise UsageError("give either --gap, or --gap-open and --gap-extend")
        if self.mismatch is not None and self.mismatch > 0:
            note(f"--mismatch {self.mismatch} rewards a mismatch; a penalty is -{self.mismatch}")

    @property
    def implied_alphabet(self) -> Alphabet | None:
        return self._matrix.alphabet if self._matrix else None

    def covered(self, alphabet: Alphabet) -> Alphabet:
        """The part of an alphabet that can be scored."""
        return self.scheme(alphabet).alphabet if self._matrix else alphabet

    def scheme(self, alphabet: Alphabet) -> Scheme:
        matrix = self._matrix
        if matrix is None and alphabet.name == "protein" and not self._sets_match_scores:
            matrix = named_matrix(_DEFAULT_MATRIX)
        if matrix is None:
            match, mismatch = _DEFAULT_MATCH_SCORES[alphabet.name]
            scores = MatchScores(_given(self.match, match), _given(self.mismatch, mismatch))
            return Scheme(alphabet, scores, self._gaps(alphabet))
        if alphabet is TEXT:
            alphabet = Alphabet(TEXT.name, matrix.rows, f"the matrix {matrix}")
        matrix, alphabet = matrix.fitted_to(alphabet)
        return Scheme(alphabet, matrix, self._gaps(alphabet))

    @property
    def _sets_match_scores(self) -> bool:
        return (self.match, self.mismatch) != (None, None)

    @cached_property
    def _matrix(self) -> Matrix | None:
        return None if self.matrix is None else named_matrix(self.matrix)

    def _gaps(self, alphabet: Alphabet) -> AffineGaps:
        if self.gap is not None:
            return AffineGaps(self.gap, self.gap)
        gap_open, gap_extend = _DEFAULT_GAPS[alphabet.name]
        return AffineGaps(_given(self.gap_open, gap_open), _given(self.gap_extend, gap_extend))


def _given(value: Decimal | None, default: int) -> Decimal:
    return Decimal(default) if value is None else value
