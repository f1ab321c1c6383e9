"""The Burrows-Wheeler transform and its inverse."""

from aligncli.core.errors import DataError
from aligncli.engines.textbook.suffixes import END, rank_of, suffix_array, terminated


def transform(text: str) -> str:
    """The Burrows-Wheeler transform: the letter before each suffix, in sorted order."""
    text = terminated(text)
    return "".join(text[start - 1] for start in suffix_array(text))


def invert(last_column: str) -> str:
    """The text that has this transform.

    The k-th copy of a letter in the last column is its k-th copy in the first.
    """
    if last_column.count(END) != 1:
        raise DataError(f"a transform holds one {END}; in a shell, put it in single quotes")
    following = sorted(range(len(last_column)), key=lambda row: rank_of(last_column[row]))
    letters, row = [], following[following[0]]
    while last_column[row] != END:
        letters.append(last_column[row])
        row = following[row]
    if len(letters) != len(last_column) - 1:
        raise DataError("this is not the transform of any text")
    return "".join(letters)
