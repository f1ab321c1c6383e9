"""How the query of an alignment differs from its target."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet


class Difference(NamedTuple):
    """One replaced letter, or one gap. Positions are slice positions in the aligned letters."""

    start: int  # in the target
    end: int
    query_start: int
    letters: str  # what the query has in place of the target's


def differences(alignment: Alignment) -> Iterator[Difference]:
    """Every mismatch and every gap, from left to right."""
    letters, path = alignment.query.letters, alignment.path
    row, column = path.query_start, path.target_start
    for count, step in path.runs():
        if step == "X":
            for at in range(count):
                yield Difference(column + at, column + at + 1, row + at, letters[row + at])
        elif step == "I":
            yield Difference(column, column, row, letters[row : row + count])
        elif step == "D":
            yield Difference(column, column + count, row, "")
        row, column = row + count * (step != "D"), column + count * (step != "I")


def difference_names(
    alignment: Alignment, alphabet: Alphabet, neutral: Collection[tuple[str, str]]
) -> Iterator[str]:
    """The differences as biologists write them, such as T5A, 9_11del and 12insGA."""
    target = alignment.target
    spell = str if alphabet.is_text else str.upper
    for start, end, _, letters in differences(alignment):
        before, last = target.span(start, end)
        replaced = target.letters[start:end]
        if not replaced:
            yield f"{before}ins{spell(letters)}"
        elif not letters:
            yield f"{last}del" if last == before + 1 else f"{before + 1}_{last}del"
        elif (alphabet.fold(letters), alphabet.fold(replaced)) not in neutral:
            yield f"{spell(replaced)}{before + 1}{spell(letters)}"


def differences_text(
    alignment: Alignment, alphabet: Alphabet, neutral: Collection[tuple[str, str]]
) -> str:
    """The names of the differences with commas between them, or a dot if there is none."""
    return ",".join(difference_names(alignment, alphabet, neutral)) or "."
