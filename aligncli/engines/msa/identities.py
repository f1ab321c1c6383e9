"""The percent identity of every pair of rows of an alignment."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.engines.msa.rows import GAP, GAP_BYTE, encode_row
from aligncli.runtime.memory import Memory
from aligncli.scoring.numbers import rounded_share
from aligncli.scoring.scheme import Scheme

_COLUMNS_AT_A_TIME = 2048
_BYTES_PER_PAIR = 20
_REMEMBERED_SHARES, _EXACT_IN_FLOAT32 = 1 << 16, 1 << 24
_BEYOND = GAP - 1  # the code of a column before a row's first letter, or after its last


def identity_rows(
    alignment: MultipleAlignment, scheme: Scheme, memory: Memory
) -> Iterator[list[float]]:
    """The square matrix, a row at a time. Each pair has the `identity` of its own two rows.

    That is matches over columns, without those that are neutral, a gap in both, or beyond an end.
    """
    count = len(alignment.rows)
    needed = _BYTES_PER_PAIR * count * (count + _COLUMNS_AT_A_TIME) + count * alignment.length
    memory.require(needed, f"the identities of {count:,} rows")
    rounded = lru_cache(_REMEMBERED_SHARES)(partial(rounded_share, decimals=2))
    for matches, edits in zip(*_counts(alignment, scheme), strict=True):
        yield list(map(rounded, (100.0 * matches / np.maximum(matches + edits, 1)).tolist()))


class _PairCounts:
    """For each two rows, the columns in which one has a first mark and the other a second.

    That is a product of matrices of zeros and ones. Close relatives have few different columns, so
    each is multiplied once, with its number as its weight.
    """

    def __init__(self, rows: int, columns: int) -> None:
        self._counts, self._waiting = np.zeros((rows, rows), np.int32), Counter[bytes]()
        self._kind = np.float32 if columns < _EXACT_IN_FLOAT32 else np.float64

    def add(self, first: np.ndarray, second: np.ndarray) -> None:
        """Each has a line of marks for each of some columns."""
        both = np.hstack([np.packbits(first, axis=1), np.packbits(second, axis=1)])
        self._waiting.update(map(bytes, both))
        if len(self._waiting) >= _COLUMNS_AT_A_TIME:
            self.total()

    def total(self) -> np.ndarray:
        """The counts so far."""
        if self._waiting:
            both = np.frombuffer(b"".join(self._waiting), np.uint8).reshape(
                len(self._waiting), 2, -1
            )
            marks = np.unpackbits(both, axis=2, count=len(self._counts))
            weights = np.array(list(self._waiting.values()), self._kind)[:, None]
            product = np.multiply(marks[:, 0], weights).T @ marks[:, 1].astype(self._kind)
            self._counts += product.astype(np.int32)
            self._waiting.clear()
        return self._counts


def _with_ends_marked(row: bytes) -> bytes:
    without_tail, mark = row.rstrip(GAP_BYTE), bytes([_BEYOND])
    return without_tail.lstrip(GAP_BYTE).rjust(len(without_tail), mark).ljust(len(row), mark)


def _counts(alignment: MultipleAlignment, scheme: Scheme) -> tuple[np.ndarray, np.ndarray]:
    """The matches of each two rows, and their mismatches and gaps."""
    rows, alphabet = alignment.rows, scheme.alphabet
    if alphabet.is_open:
        letters = "".join(set("".join(rows)))
        alphabet = alphabet.for_comparing(letters, letters)
    joined = b"".join(_with_ends_marked(encode_row(row, alphabet)) for row in rows)
    codes = np.frombuffer(joined, np.uint8).reshape(len(rows), alignment.length)
    neutral = np.zeros((GAP + 1, GAP + 1), bool)
    neutral[GAP, GAP] = neutral[_BEYOND, :] = neutral[:, _BEYOND] = True
    for pair in scheme.neutral:
        neutral[tuple(alphabet.encode("".join(pair)))] = True
    matches, edits = (_PairCounts(len(rows), alignment.length) for _ in range(2))
    for start in range(0, alignment.length, _COLUMNS_AT_A_TIME):
        part = np.ascontiguousarray(codes[:, start : start + _COLUMNS_AT_A_TIME].T)
        present = part.tobytes()
        for code in filter(present.__contains__, range(len(alphabet.letters))):
            columns = part[(part == code).any(axis=1)]
            holders = columns == code
            if not neutral[code, code]:
                matches.add(holders, holders)
            # Each edit is counted from its lower code, and mirrored below.
            is_edit = (~neutral[code] & (np.arange(GAP + 1) > code)).tobytes()
            partners = np.frombuffer(columns.tobytes().translate(is_edit), bool)
            partners = partners.reshape(columns.shape)
            if (has_edit := partners.any(axis=1)).any():
                edits.add(holders[has_edit], partners[has_edit])
    return matches.total(), edits.total() + edits.total().T
