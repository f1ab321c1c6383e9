"""The differences of an alignment's query from its target, without those that N makes doubtful."""

from collections.abc import Iterator
from functools import lru_cache

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet, NeutralPairs
from aligncli.core.comparisons import difference_name


def difference_names(
    alignment: Alignment, alphabet: Alphabet, neutral: NeutralPairs
) -> Iterator[str]:
    """The sure differences as biologists write them, such as T5A, 9_11del and 12insGA."""
    query, target = alignment.query.letters, alignment.target.letters
    in_case, length = str if alphabet.is_text else str.upper, alignment.target.full_length
    in_doubt = _columns_in_doubt(alignment, alphabet, neutral)
    for step, first, last, start, end, column, width in alignment.path.runs():
        if step in "ID" and 1 not in in_doubt[column : column + width]:
            replaced, letters = in_case(target[start:end]), in_case(query[first:last])
            yield difference_name(*alignment.target.span(start, end), replaced, letters, length)
        for at in range(width if step == "X" else 0):
            replaced, letter = target[start + at], query[first + at]
            if in_doubt and (
                in_doubt[column + at] or tuple(alphabet.fold(letter + replaced)) in neutral
            ):
                continue
            span = alignment.target.span(start + at, start + at + 1)
            yield difference_name(*span, in_case(replaced), in_case(letter), length)


def _columns_in_doubt(alignment: Alignment, alphabet: Alphabet, neutral: NeutralPairs) -> bytes:
    if not neutral:
        return b""
    path, sides = alignment.path, (alignment.query, alignment.target)
    query, target = (alphabet.encode(side.letters) for side in sides)
    marks = _unknown_codes(alphabet, neutral)
    return native.columns_in_doubt(
        path.cigar, path.query_start, path.target_start, query, target, marks
    )


@lru_cache(maxsize=16)
def _unknown_codes(alphabet: Alphabet, neutral: NeutralPairs) -> bytes:
    """A 1 for the letters that count as unknown, which are those that do not match themselves."""
    return bytes((letter, letter) in neutral for letter in alphabet.letters).ljust(256, b"\0")
