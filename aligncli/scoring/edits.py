"""The costs of edits, as the scheme of a global alignment whose score is minus the distance."""

from dataclasses import dataclass
from decimal import Decimal

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import UsageError
from aligncli.scoring.gaps import LetterCosts, LetterGaps
from aligncli.scoring.matrices import MatchScores, Matrix
from aligncli.scoring.numbers import format_number
from aligncli.scoring.scheme import Scheme


@dataclass(frozen=True)
class EditCosts:
    """What it costs to insert, delete and replace a letter."""

    insert: Decimal = Decimal(1)
    delete: Decimal = Decimal(1)
    replace: Decimal = Decimal(1)
    by_letter: Matrix | None = None  # as scores

    def __post_init__(self) -> None:
        if self.by_letter and self.by_letter.gaps and not self.insert == self.delete == 1:
            raise UsageError("`insert` and `delete` do not go with `costs` that have a '-' row")

    @property
    def is_uniform(self) -> bool:
        """Whether every edit costs the same, as in Levenshtein distance."""
        return self.by_letter is None and self.insert == self.delete == self.replace > 0

    def scheme(self, alphabet: Alphabet) -> Scheme:
        """The scoring under which the best global alignment scores minus the distance."""
        gaps = LetterGaps(LetterCosts({}, self.delete), LetterCosts({}, self.insert))
        if self.by_letter is None:
            return Scheme(alphabet, MatchScores(Decimal(0), -self.replace), gaps)
        matrix, alphabet = self.by_letter.fitted_to(alphabet)
        return Scheme(alphabet, matrix, matrix.gaps or gaps)

    def __str__(self) -> str:
        if self.by_letter and self.by_letter.gaps:
            return f"by letter from {self.by_letter}"
        replacing = f"from {self.by_letter}" if self.by_letter else format_number(self.replace)
        insert, delete = map(format_number, (self.insert, self.delete))
        return f"insert {insert}, delete {delete}, replace {replacing}"
