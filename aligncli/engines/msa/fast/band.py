"""The cells worth filling for two long profiles: those near a chain of shared, unique k-mers."""

from bisect import bisect_left, bisect_right

from aligncli import native
from aligncli.engines.msa.rows import GAP, GAP_BYTE, packed

# The path may stray from an anchor for this many columns on either side of it.
_MARGIN = 200
_SPACING = 100

Cell = tuple[int, int]


def anchors_between(
    first: bytes, second: bytes, unknown: bytes, monitor: "native.Monitor"
) -> list[Cell]:
    """Pairs of columns that two consensus rows likely share. `unknown` is no part of any k-mer."""
    as_gap = bytes.maketrans(unknown, GAP_BYTE * len(unknown))
    sides = first.translate(as_gap), second.translate(as_gap)
    one, other = ([at for at, letter in enumerate(row) if letter != GAP] for row in sides)
    query, target = (row.replace(GAP_BYTE, b"") for row in sides)
    pair = native.Pairs(packed([query]), packed([target]), [(0, 0, 1)])
    [cells] = native.anchors(pair, _SPACING, monitor)
    return [(one[row], other[at]) for row, at in cells]


def band_within(start: Cell, end: Cell, anchors: list[Cell]) -> list[tuple[int, int]]:
    """The least and the most columns for each row of a box, all counted from its corner."""
    height, width = end[0] - start[0], end[1] - start[1]
    cells = ((row - start[0], column - start[1]) for row, column in anchors)
    inside = [(row, column) for row, column in cells if 0 < row < height and 0 < column < width]
    rows, columns = zip((0, 0), *inside, (height, width), strict=True)
    return [
        (
            columns[max(bisect_right(rows, row - _MARGIN) - 1, 0)],
            columns[min(bisect_left(rows, row + _MARGIN), len(rows) - 1)],
        )
        for row in range(height + 1)
    ]
