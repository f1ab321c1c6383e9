"""A complete scoring scheme, and how the user's options and the defaults make one."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from aligncli import native
from aligncli.core.errors import UsageError, note
from aligncli.core.alphabets import Alphabet
from aligncli.scoring.ambiguity import NeutralPairs, neutral_pairs
from aligncli.scoring.gaps import AffineGaps, Gaps, LetterGaps, LogGaps, TableGaps
from aligncli.scoring.matrices import MatchScores, Matrix, PairScores, named_matrix
from aligncli.scoring.numbers import Scale

PRESETS = ("emboss",)

# By preset, then by alphabet.
_DEFAULT_MATCH_SCORES = {
    None: {"dna": (2, -3), "protein": (2, -3), "text": (1, -1)},
    "emboss": dict.fromkeys(["dna", "protein", "text"], (5, -4)),
}
_DEFAULT_MATRICES = {
    None: {"protein": "BLOSUM62"},
    "emboss": {"protein": "BLOSUM62", "dna": "EDNAFULL"},
}
_DEFAULT_GAPS = {
    None: {"dna": ("7", "2"), "protein": ("12", "1"), "text": ("1", "1")},
    "emboss": dict.fromkeys(["dna", "protein", "text"], ("10", "0.5")),
}
# Sums of rounded logarithms are good to about this many.
_LOG_DECIMALS = 6

_Default = TypeVar("_Default")


@dataclass(frozen=True)
class Scheme:
    alphabet: Alphabet
    pairs: PairScores
    gaps: Gaps
    neutral: NeutralPairs = frozenset()  # these score 0, whatever `pairs` says

    def score(self, query: str, target: str) -> Decimal:
        """The score of two letters."""
        return Decimal(0) if (query, target) in self.neutral else self.pairs.score(query, target)

    @cached_property
    def scale(self) -> Scale:
        decimals = _LOG_DECIMALS if isinstance(self.gaps, LogGaps) else None
        return Scale([*self.pairs.values(), *self.gaps.values()], decimals)

    def affine_gaps(self) -> AffineGaps:
        """Refuses any other kind."""
        if not isinstance(self.gaps, AffineGaps):
            raise UsageError(
                f"this command takes linear or affine gaps, not {self.gaps}; "
                "only global, local and score take those"
            )
        return self.gaps

    def table(self, letters: str) -> list[int]:
        """The scores of all pairs of `letters`, row by row, in units of the scale."""
        units = {value: self.scale.units(value) for value in (*self.pairs.values(), Decimal(0))}
        return [units[self.score(query, target)] for query in letters for target in letters]

    def gap_units_by_letter(self, letters: str) -> tuple[list[int], list[int]]:
        """What each letter costs opposite a gap, in the query and in the target."""
        if not isinstance(self.gaps, LetterGaps):
            return [0] * len(letters), [0] * len(letters)
        query, target = (
            [self.scale.units(side.of(each)) for each in letters] for side in self.gaps
        )
        return query, target

    def for_kernels(self, letters: str) -> "native.Scoring":
        gap_open, gap_extend = map(self.scale.units, self.affine_gaps().values())
        return native.Scoring(self.table(letters), len(letters), gap_open, gap_extend)

    def __str__(self) -> str:
        return f"{self.pairs}; {self.gaps}"


@dataclass(frozen=True)
class ScoringOptions:
    """What the user asked for. Whatever is left open follows the preset and the alphabet."""

    match: Decimal | None = None
    mismatch: Decimal | None = None
    transition: Decimal | None = None
    matrix: Matrix | None = None
    gap: Decimal | None = None
    gap_open: Decimal | None = None
    gap_extend: Decimal | None = None
    gap_log: LogGaps | None = None
    gap_table: TableGaps | None = None
    preset: str | None = None
    ambiguous: str | None = None

    def __post_init__(self) -> None:
        if self.matrix is not None and self.sets_match_scores:
            raise UsageError("give either --matrix, or --match, --mismatch and --transition")
        models = {
            "--gap": self.gap,
            "--gap-open and --gap-extend": _given(self.gap_open, self.gap_extend),
            "--gap-log": self.gap_log,
            "--gap-table": self.gap_table,
            "a matrix with a '-' row": self.matrix and self.matrix.gaps,
        }
        given = [name for name, model in models.items() if model is not None]
        if len(given) > 1:
            raise UsageError(f"give either {given[0]}, or {given[1]}")
        if self.mismatch is not None and self.mismatch > 0:
            note(f"--mismatch {self.mismatch} rewards a mismatch; a penalty is -{self.mismatch}")

    @property
    def is_default(self) -> bool:
        return all(value is None for value in vars(self).values())

    @property
    def sets_match_scores(self) -> bool:
        return (self.match, self.mismatch, self.transition) != (None, None, None)

    @property
    def implied_alphabet(self) -> Alphabet | None:
        return self.matrix.alphabet if self.matrix else None

    @property
    def default_free_ends(self) -> str:
        return "both" if self.preset == "emboss" else "none"

    def covered(self, alphabet: Alphabet) -> Alphabet:
        """The part of an alphabet that can be scored."""
        return self.scheme(alphabet).alphabet if self.matrix else alphabet

    def scheme(self, alphabet: Alphabet) -> Scheme:
        """Ambiguity codes are neutral if that was asked for, or under the default DNA scores."""
        scheme = self._literal_scheme(alphabet)
        gives_scores = self.matrix or self.sets_match_scores or self.preset
        default = "neutral" if alphabet.name == "dna" and not gives_scores else "literal"
        if (self.ambiguous or default) == "literal":
            return scheme
        return replace(scheme, neutral=neutral_pairs(scheme.alphabet))

    def unknowns_unrewarded(self, alphabet: Alphabet) -> Scheme:
        """The scheme of `search` and `msa`, in which N and X earn nothing under any scores."""
        scheme = self._literal_scheme(alphabet)
        if alphabet.name == "text":
            return scheme
        neutral = neutral_pairs(scheme.alphabet)
        if alphabet.name == "protein":
            rewarded = (pair for pair in neutral if "X" in pair and scheme.score(*pair) > 0)
            neutral = frozenset(rewarded)
        return replace(scheme, neutral=neutral)

    def _literal_scheme(self, alphabet: Alphabet) -> Scheme:
        matrix, name = self.matrix, _DEFAULT_MATRICES[self.preset].get(alphabet.name)
        if name and not (matrix or self.sets_match_scores):
            matrix = named_matrix(name)
        if matrix:
            if self.preset == "emboss" and alphabet.name == "protein":
                matrix = matrix.with_zeros_for("UOJ")
            matrix, alphabet = matrix.fitted_to(alphabet)
            return Scheme(alphabet, matrix, matrix.gaps or self._gaps(alphabet))
        match, mismatch = map(Decimal, _DEFAULT_MATCH_SCORES[self.preset][alphabet.name])
        scores = MatchScores(_given(self.match, match), _given(self.mismatch, mismatch))
        if self.transition is None:
            return Scheme(alphabet, scores, self._gaps(alphabet))
        if alphabet.name != "dna":
            raise UsageError(f"--transition is for dna, and this input is {alphabet.name}")
        return Scheme(alphabet, scores.with_transitions(self.transition), self._gaps(alphabet))

    def _gaps(self, alphabet: Alphabet) -> Gaps:
        if self.gap is not None:
            return AffineGaps(self.gap, self.gap)
        gap_open, gap_extend = map(Decimal, _DEFAULT_GAPS[self.preset][alphabet.name])
        affine = AffineGaps(_given(self.gap_open, gap_open), _given(self.gap_extend, gap_extend))
        return self.gap_log or self.gap_table or affine


def _given(value: Decimal | None, default: _Default) -> Decimal | _Default:
    return default if value is None else value
