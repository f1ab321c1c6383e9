"""The cells worth filling for two long profiles: those near a chain of shared, unique k-mers."""

from bisect import bisect_left, bisect_right

from aligncli import native
from aligncli.engines.msa.rows import GAP, GAP_BYTE, packed

# The path may stray from an anchor for this many columns on either side of it.
_MARGIN = 200
_SPACING = 100


def band_between(
    first: bytes, second: bytes, unknown: bytes, monitor: "native.Monitor"
) -> list[tuple[int, int]]:
    """The band in which to align two profiles, found from their consensus rows.

    It holds the least and the most columns of the second, for each count of columns of the first.
    The letter `unknown` is no part of any k-mer.
    """
    as_gap = bytes.maketrans(unknown, GAP_BYTE * len(unknown))
    sides = first.translate(as_gap), second.translate(as_gap)
    one, other = ([at for at, letter in enumerate(row) if letter != GAP] for row in sides)
    query, target = (row.replace(GAP_BYTE, b"") for row in sides)
    pair = native.Pairs(packed([query]), packed([target]), [(0, 0, 1)])
    [cells] = native.anchors(pair, _SPACING, monitor)
    anchors = [(0, 0), *((one[row], other[at]) for row, at in cells), (len(first), len(second))]
    rows, columns = zip(*anchors, strict=True)
    return [
        (
            columns[max(bisect_right(rows, row - _MARGIN) - 1, 0)],
            columns[min(bisect_left(rows, row + _MARGIN), len(rows) - 1)],
        )
        for row in range(len(first) + 1)
    ]
