"""The a3m convention: lower-case letters are insertions, and other rows have no gaps for them."""

import re
from collections.abc import Sequence

_MATCH_COLUMN = re.compile(r"([^a-z])")


def with_insert_columns(rows: Sequence[str]) -> Sequence[str]:
    """The rows of an a3m alignment, padded to one length. Any other rows come back unchanged."""
    if len(set(map(len, rows))) == 1:
        return rows
    # Each row becomes insertions, which may be empty, taking turns with match columns.
    pieces = [_MATCH_COLUMN.split(row) for row in rows]
    if len(set(map(len, pieces))) > 1 or len(pieces[0]) == 1:
        return rows
    widths = [max(map(len, column)) for column in zip(*pieces, strict=True)]
    return [
        "".join(piece.ljust(width, "-") for piece, width in zip(row, widths, strict=True))
        for row in pieces
    ]
