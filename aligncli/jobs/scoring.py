"""The options that make a scoring scheme."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial
from itertools import product
from typing import TYPE_CHECKING

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import UsageError, note
from aligncli.core.options import FilePath, Options, option
from aligncli.formats.readers.scoring_files import load_matrix, read_gap_table
from aligncli.scoring.ambiguity import AMBIGUITY_RULES, neutral_pairs
from aligncli.scoring.defaults import DEFAULTS, PRESETS, Defaults
from aligncli.scoring.gaps import AffineGaps, Gaps, LogGaps
from aligncli.scoring.matrices import MatchScores, Matrix, matrix_names, matrix_of, named_matrix
from aligncli.scoring.numbers import Number, parse_cost, parse_number
from aligncli.scoring.scheme import Scheme

if TYPE_CHECKING:
    from Bio.Align.substitution_matrices import Array

# The options that suit every kernel.
AFFINE_SCORING = "match", "mismatch", "transition", "matrix", "gap", "gap_open", "gap_extend"
score_option = partial(option, parse=parse_number)
cost_option = partial(option, parse=parse_cost)


def _parse_log_costs(given: str | Iterable[Number]) -> tuple[Decimal, ...]:
    costs = given.split(",") if isinstance(given, str) else list(given)
    if len(costs) != 2:
        raise ValueError("give two costs with a comma between them, such as 4,1")
    return tuple(map(parse_cost, costs))


def _parse_matrix(given: object) -> FilePath | Matrix:
    if isinstance(given, str | os.PathLike | Matrix):
        return given
    return matrix_of(given, "the given matrix")


@dataclass(frozen=True, kw_only=True)
class Scoring(Options):
    """Scores and gap costs. Whatever is left out follows the preset and the alphabet."""

    match: Number | None = score_option(None, "Score of equal letters.  [DNA: 2]", "M")
    mismatch: Number | None = score_option(
        None, "Score of different letters, with its sign.  [DNA: -3]", "X"
    )
    transition: Number | None = score_option(None, "Score of A/G and C/T in DNA.", "S")
    matrix: "FilePath | Matrix | Array | None" = option(
        None,
        "A named matrix, or a file in NCBI's format.  [protein: BLOSUM62]",
        "NAME|FILE",
        is_path=True,
        parse=_parse_matrix,
        excludes="match mismatch transition",
    )
    gap: Number | None = cost_option(
        None, "A gap of length k costs kG.", "G", excludes="gap_open gap_extend gap_log gap_table"
    )
    gap_open: Number | None = cost_option(
        None, "A gap of length k costs O + (k-1)E.  [DNA: 7, protein: 12]", "O"
    )
    gap_extend: Number | None = cost_option(
        None, "The cost of each letter of a gap after its first.  [DNA: 2, protein: 1]", "E"
    )
    gap_log: tuple[Number, Number] | None = option(
        None,
        "A gap of length k costs A + B ln k.",
        "A,B",
        parse=_parse_log_costs,
        excludes="gap_open gap_extend gap_table",
    )
    gap_table: FilePath | None = option(
        None,
        "Line k holds the cost of length k. Past the end, the last step repeats.",
        "FILE",
        is_path=True,
        excludes="gap_open gap_extend",
    )
    preset: str | None = option(
        None, "Start from the defaults of EMBOSS needle and water.", choices=PRESETS
    )
    ambiguous: str | None = option(
        None,
        "neutral scores 0 for N or another IUPAC code against a base that it may stand for; "
        "literal takes it as a letter.  [default: neutral in DNA, unless a matrix scores codes]",
        choices=AMBIGUITY_RULES,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.given_matrix and self.given_matrix.gaps:
            for name in (name for name in self.given if name.startswith("gap")):
                raise UsageError(f"`{name}` does not go with a `matrix` that has a '-' row")
        if self.mismatch is not None and self.mismatch > 0:
            note(f"--mismatch {self.mismatch} rewards a mismatch; a penalty is -{self.mismatch}")

    def __hash__(self) -> int:
        return hash(self._given)

    @staticmethod
    def matrix_names() -> list[str]:
        """The built-in matrices."""
        return list(matrix_names().values())

    @cached_property
    def given_matrix(self) -> Matrix | None:
        """The matrix that the user named. Its file is read once, as it may be a pipe."""
        matrix = None if self.matrix is None else _parse_matrix(self.matrix)
        return load_matrix(os.fspath(matrix)) if isinstance(matrix, str | os.PathLike) else matrix

    @property
    def scores_letters(self) -> bool:
        """Whether the user gave scores for letters, and not just costs for gaps."""
        return self.matrix is not None or self._sets_match_scores

    @property
    def affine_costs(self) -> tuple[Number | None, Number | None]:
        """What the user gave for opening and for extending a gap."""
        return (self.gap_open, self.gap_extend) if self.gap is None else (self.gap, self.gap)

    def free_ends(self, alphabet: Alphabet) -> str:
        """Whose overhanging ends cost nothing under the preset."""
        return DEFAULTS[self.preset][alphabet.name].free_ends

    def scheme(self, alphabet: Alphabet) -> Scheme:
        """By default, the ambiguity codes of DNA are neutral unless a matrix scores them."""
        scheme = self._literal_scheme(alphabet)
        has_matrix = self.given_matrix or (self.preset and not self._sets_match_scores)
        default = "neutral" if alphabet.has_strands and not has_matrix else "literal"
        if (self.ambiguous or default) == "neutral":
            return replace(scheme, neutral=neutral_pairs(scheme.alphabet))
        return scheme

    def unknowns_unrewarded(self, alphabet: Alphabet, is_translated: bool = False) -> Scheme:
        """The scheme of `search` and `msa`, in which N and X earn nothing under any scores.

        The X of a protein keeps its penalty, as in BLAST. One that is translated from N has none.
        """
        scheme = self._literal_scheme(alphabet)
        if not alphabet.is_protein:
            neutral = frozenset() if alphabet.is_text else neutral_pairs(scheme.alphabet)
            return replace(scheme, neutral=neutral)
        letters = scheme.alphabet.letters
        neutral = frozenset(pair for pair in product(letters, letters) if "X" in pair)
        return replace(scheme, neutral=neutral, penalizes_neutral=not is_translated)

    @property
    def _sets_match_scores(self) -> bool:
        return (self.match, self.mismatch, self.transition) != (None, None, None)

    @cached_property
    def _gap_table(self) -> Gaps | None:
        return None if self.gap_table is None else read_gap_table(os.fspath(self.gap_table))

    def _literal_scheme(self, alphabet: Alphabet) -> Scheme:
        defaults, matrix = DEFAULTS[self.preset][alphabet.name], self.given_matrix
        if defaults.matrix and not self.scores_letters:
            matrix = named_matrix(defaults.matrix)
        if matrix:
            matrix, alphabet = matrix.with_zeros_for(defaults.unscored).fitted_to(alphabet)
            return Scheme(alphabet, matrix, matrix.gaps or self._gaps(defaults))
        scores = MatchScores(_or(self.match, defaults.match), _or(self.mismatch, defaults.mismatch))
        if self.transition is None:
            return Scheme(alphabet, scores, self._gaps(defaults))
        if not alphabet.has_strands:
            raise UsageError(f"`transition` is for dna, and this input is {alphabet.name}")
        matrix = scores.with_transitions(Decimal(self.transition))
        return Scheme(alphabet, matrix, self._gaps(defaults))

    def _gaps(self, defaults: Defaults) -> Gaps:
        if self.gap_log:
            return LogGaps(*map(Decimal, self.gap_log))
        return self._gap_table or AffineGaps(*map(_or, self.affine_costs, defaults.gaps))


DEFAULT_SCORING = Scoring()


def _or(given: Number | None, default: float) -> Decimal:
    return Decimal(default if given is None else given)
