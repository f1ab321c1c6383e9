"""A complete scoring scheme, which describes itself to the kernels."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from aligncli import native
from aligncli.core.alphabets import Alphabet, NeutralPairs
from aligncli.core.errors import UsageError
from aligncli.core.genes import BROKEN
from aligncli.scoring.gaps import AffineGaps, Gaps, LetterGaps, LogGaps
from aligncli.scoring.matrices import PairScores
from aligncli.scoring.numbers import Scale

# Sums of rounded logarithms are good to about this many.
_LOG_DECIMALS = 6


@dataclass(frozen=True)
class Scheme:
    """All that scores an alignment: its alphabet, letter scores and gap costs."""

    alphabet: Alphabet
    pairs: PairScores
    gaps: Gaps
    neutral: NeutralPairs = frozenset()  # these are neither matches nor mismatches, and score 0
    penalizes_neutral: bool = False  # unless this lets them keep a score below 0

    def score(self, query: str, target: str) -> Decimal:
        """The score of two letters."""
        score = self.pairs.score(query, target)
        is_kept = (query, target) not in self.neutral or (self.penalizes_neutral and score < 0)
        return score if is_kept else Decimal(0)

    def is_positive(self, query: str, target: str) -> bool:
        """Whether two letters score above 0. A frameshift in a protein's row does not."""
        is_broken = self.alphabet.is_protein and BROKEN in (query, target)
        return not is_broken and self.score(query, target) > 0

    @cached_property
    def scale(self) -> Scale:
        """The unit in which all of the scheme's numbers are whole."""
        decimals = _LOG_DECIMALS if isinstance(self.gaps, LogGaps) else None
        return Scale([*self.pairs.values(), *self.gaps.values()], decimals)

    def affine_gaps(self) -> AffineGaps:
        """The gap costs, for a command that takes only affine ones and refuses the rest."""
        if not isinstance(self.gaps, AffineGaps):
            raise UsageError(
                f"this command takes linear or affine gaps, not {self.gaps}; "
                "only global, local and score take those"
            )
        return self.gaps

    def table(self, letters: str) -> list[int]:
        """The scores of all pairs of `letters`, row by row, in units of the scale."""
        return list(self._own_table) if letters == self.alphabet.letters else self._table(letters)

    @cached_property
    def _own_table(self) -> list[int]:
        """Every task of a search asks for this one."""
        return self._table(self.alphabet.letters)

    def _table(self, letters: str) -> list[int]:
        units = {value: self.scale.units(value) for value in {*self.pairs.values(), Decimal(0)}}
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
        """The scores of these letters and the affine gap costs, as the kernels take them."""
        gap_open, gap_extend = map(self.scale.units, self.affine_gaps().values())
        return native.Scoring(self.table(letters), len(letters), gap_open, gap_extend)

    def __str__(self) -> str:
        return f"{self.pairs}; {self.gaps}"
