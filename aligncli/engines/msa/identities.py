"""The percent identity of every pair of rows of an alignment."""

from collections.abc import Iterator

import numpy as np

from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.engines.msa.rows import GAP, GAP_BYTE, encode_row
from aligncli.runtime.memory import Memory
from aligncli.scoring.numbers import rounded_share
from aligncli.scoring.scheme import Scheme

_COLUMNS_AT_A_TIME = 2048
_BYTES_PER_PAIR = 12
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
    matches, left_out = _counts(alignment, scheme)
    for own_matches, own_left_out in zip(matches, left_out, strict=True):
        columns = np.maximum(alignment.length - own_left_out, 1)
        yield [rounded_share(share, 2) for share in (100.0 * own_matches / columns).tolist()]


def _with_ends_marked(row: bytes) -> bytes:
    without_tail, mark = row.rstrip(GAP_BYTE), bytes([_BEYOND])
    return without_tail.lstrip(GAP_BYTE).rjust(len(without_tail), mark).ljust(len(row), mark)


def _counts(alignment: MultipleAlignment, scheme: Scheme) -> tuple[np.ndarray, np.ndarray]:
    """Each count is a product of matrices of zeros and ones, which floats hold exactly."""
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
    matches, left_out = (np.zeros((len(rows), len(rows)), np.int32) for _ in range(2))
    for start in range(0, alignment.length, _COLUMNS_AT_A_TIME):
        part = codes[:, start : start + _COLUMNS_AT_A_TIME]
        for code in np.flatnonzero(np.bincount(part.ravel())):
            columns = part[:, (part == code).any(axis=0)]
            holders = (columns == code).astype(np.float32)
            if not neutral[code, code]:
                matches += (holders @ holders.T).astype(np.int32)
            if (partners := neutral[code][columns]).any():
                left_out += (holders @ partners.T.astype(np.float32)).astype(np.int32)
    return matches, left_out
