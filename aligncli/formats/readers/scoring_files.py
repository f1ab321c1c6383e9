"""Matrices in NCBI's format, and tables of gap costs."""

import os
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain

from aligncli.core.errors import DataError, UsageError
from aligncli.formats.readers.streams import display_name, read_lines
from aligncli.scoring.gaps import LetterCosts, LetterGaps, TableGaps
from aligncli.scoring.matrices import Matrix, matrix_names, named_matrix
from aligncli.scoring.numbers import number_at, parse_cost, parse_number

_GAP = "-"
_MOST_LETTERS = 255


def load_matrix(name_or_path: str) -> Matrix:
    """The built-in matrix of this name, or else the one in this file."""
    if name_or_path.upper() in matrix_names():
        return named_matrix(name_or_path)
    if name_or_path.isalnum() and not os.path.exists(name_or_path):
        raise UsageError(
            f"there is no matrix named {name_or_path!r}, and no such file; "
            "try BLOSUM62, PAM250 or EDNAFULL, or see --list-matrices"
        )
    return _read_matrix(name_or_path, holds_costs=False)


def read_edit_costs(path: str) -> Matrix:
    """Reads a matrix of edit costs as scores, which are the costs with their signs turned."""
    return _read_matrix(path, holds_costs=True)


def read_gap_table(path: str) -> TableGaps:
    """Reads gap costs by length. Line k holds the cost of length k, alone or after k."""
    rows = list(_rows(path))
    has_lengths = any(len(cells) > 1 for _, cells in rows)
    costs: list[Decimal] = []
    for length, (place, cells) in enumerate(rows, start=1):
        spellings = [[str(length)], [f"{length}.0"]]
        if cells[:-1] not in ([], *spellings):
            raise DataError(
                f"{place}: this line must hold the cost of length {length}, "
                "alone or after that length"
            )
        if has_lengths and cells in spellings:
            raise DataError(f"{place}: the length {length} has no cost after it")
        costs.append(number_at(cells[-1], place, parse_cost))
    gaps = TableGaps(display_name(path), costs)
    if gaps.last_step < 0:
        raise DataError(
            f"{place}: the last step repeats for longer gaps, so it cannot fall; "
            "repeat the last cost to keep it level"
        )
    return gaps


def _read_matrix(path: str, holds_costs: bool) -> Matrix:
    sign, parse = (-1, parse_cost) if holds_costs else (1, parse_number)
    lines = _rows(path)
    place, columns = next(lines)
    if max(map(len, columns)) > 1:  # otherwise a comma or a quote is a letter
        separator = next((mark for mark in ",;" if mark in "".join(columns)), " ")
        columns = _cells(columns, separator)
        lines = ((at, cells) for at, words in lines if (cells := _cells(words, separator)))
    _check_columns(columns, place)
    rows: dict[str, dict[str, Decimal]] = {}
    for place, (label, *words) in lines:
        letter = label if label in columns else label.swapcase()
        if letter not in columns:
            raise DataError(f"{place}: a row must start with a letter of the header, not {label!r}")
        if letter in rows:
            raise DataError(f"{place}: this is a second row for {label}")
        if len(words) != len(columns):
            raise DataError(f"{place}: a row needs {len(columns)} numbers, not {len(words)}")
        rows[letter] = {
            column: sign * number_at(word, place, parse)
            for column, word in zip(columns, words, strict=True)
            if (letter, column) != (_GAP, _GAP)
        }
        if any(score > 0 for column, score in rows[letter].items() if _GAP in (letter, column)):
            raise DataError(f"{place}: a gap cannot be rewarded; write its score with a minus sign")
    if missing := [letter for letter in columns if letter not in rows]:
        raise DataError(f"{place}: the file ends here, with no row for {missing[0]}")
    if _GAP not in rows:
        return Matrix(display_name(path), rows)
    target = LetterCosts({letter: -score for letter, score in rows.pop(_GAP).items()})
    query = LetterCosts({letter: -row.pop(_GAP) for letter, row in rows.items()})
    return Matrix(display_name(path), rows, LetterGaps(query, target))


def _cells(words: list[str], separator: str) -> list[str]:
    """A line's cells, which a spreadsheet or R may have quoted or parted by commas."""
    return [cell for each in " ".join(words).split(separator) if (cell := each.strip(' "'))]


def _check_columns(columns: list[str], place: str) -> None:
    if len(columns) > _MOST_LETTERS:
        raise DataError(f"{place}: a matrix has at most {_MOST_LETTERS} letters")
    if columns in ([], [_GAP]):
        raise DataError(f"{place}: the header has no letters")
    for letter in columns:
        if len(letter) > 1:
            raise DataError(f"{place}: the header must list single letters, not {letter[:20]!r}")
        if columns.count(letter) > 1:
            raise DataError(f"{place}: the header lists {letter} twice")


def _rows(path: str) -> Iterator[tuple[str, list[str]]]:
    rows = words_by_line(path)
    if first := next(rows, None):
        return chain([first], rows)
    raise DataError(f"{display_name(path)}: there are no numbers in it")


def words_by_line(path: str) -> Iterator[tuple[str, list[str]]]:
    """The place and the words of each line of a table that has any, without # comments."""
    for number, line in enumerate(read_lines(path), start=1):
        if words := line.partition("#")[0].replace("\x1a", "").split():
            yield f"{display_name(path)}, line {number}", words
