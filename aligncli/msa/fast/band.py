"""The cells worth filling for two long profiles: those near a chain of shared, unique words."""

from bisect import bisect_left, bisect_right

from aligncli.msa.rows import GAP

Anchor = tuple[int, int]

# The path may stray from an anchor for this many columns on either side of it.
_MARGIN = 200
_SPACING = 50
# About one pair of unrelated profiles in 2 ** _SURPRISE_BITS shares a word.
_SURPRISE_BITS = 4


def band_between(first: bytes, second: bytes, letter_bits: int) -> list[tuple[int, int]]:
    """From two consensus rows: the least and the most columns of the second, for each count of
    columns of the first."""
    size = ((len(first) * len(second)).bit_length() + _SURPRISE_BITS) // letter_bits
    in_second = _unique_words(second, size)
    shared = [
        (row, in_second[word])
        for word, row in _unique_words(first, size).items()
        if word in in_second
    ]
    anchors = [(0, 0), *_supported(_longest_chain(shared)), (len(first), len(second))]
    rows, columns = zip(*anchors, strict=True)
    return [
        (
            columns[max(bisect_right(rows, row - _MARGIN) - 1, 0)],
            columns[min(bisect_left(rows, row + _MARGIN), len(rows) - 1)],
        )
        for row in range(len(first) + 1)
    ]


def _unique_words(consensus: bytes, size: int) -> dict[bytes, int]:
    """The column of each word that occurs once, from left to right."""
    columns = [column for column, letter in enumerate(consensus) if letter != GAP]
    letters = consensus.replace(bytes([GAP]), b"")
    places: dict[bytes, int] = {}
    for start in range(len(letters) - size + 1):
        word = letters[start : start + size]
        places[word] = -1 if word in places else columns[start]
    return {word: column for word, column in places.items() if column >= 0}


def _longest_chain(anchors: list[Anchor]) -> list[Anchor]:
    """The most anchors whose columns rise as their rows do."""
    lowest_ends: list[int] = []
    ranks = []
    for _, column in anchors:
        rank = bisect_left(lowest_ends, column)
        lowest_ends[rank : rank + 1] = [column]
        ranks.append(rank)
    chain: list[Anchor] = []
    for anchor, rank in zip(reversed(anchors), reversed(ranks), strict=True):
        if rank == len(lowest_ends) - 1 - len(chain):
            chain.append(anchor)
    return chain[::-1]


def _supported(chain: list[Anchor]) -> list[Anchor]:
    """Spaced anchors near the diagonals of both their neighbours, which chance words are not."""
    spaced = chain[:1]
    for anchor in chain:
        if anchor[0] >= spaced[-1][0] + _SPACING:
            spaced.append(anchor)
    diagonals = [column - row for row, column in spaced]
    return [
        spaced[index]
        for index in range(1, len(spaced) - 1)
        if all(abs(diagonals[index] - diagonals[index + side]) < _MARGIN for side in (-1, 1))
    ]
