"""Aligned rows as the methods give them: a code for each letter, and one code for a gap."""

from collections.abc import Sequence
from functools import cache, partial

from aligncli import native
from aligncli.core.alphabets import ASCII, Alphabet
from aligncli.runtime.threads import run_alone

GAP = 255
GAP_BYTE = bytes([GAP])
_GAP_AS_DASH = bytes.maketrans(GAP_BYTE, b"-")


def decode_row(row: bytes, letters: str) -> str:
    """The row with the letters as they were given in place of their codes."""
    return native.spread_row(letters.encode(), row).translate(_GAP_AS_DASH).decode()


def encode_row(row: str, alphabet: Alphabet) -> bytes:
    """A row of letters and dashes as codes."""
    if row.isascii() and not alphabet.is_open:
        return row.encode().translate(_codes_with_gap(alphabet.encode(ASCII)))
    return GAP_BYTE.join(map(alphabet.encode, row.split("-")))


@cache
def _codes_with_gap(codes: bytes) -> bytes:
    return (codes[: ord("-")] + GAP_BYTE + codes[ord("-") + 1 :]).ljust(256)


def packed(sequences: Sequence[bytes]) -> "native.Sequences":
    """Encoded sequences, as the batch that the kernels take."""
    return native.Sequences(b"".join(sequences), list(map(len, sequences)))


def with_gaps_leftmost(
    rows: list[bytes], alphabet: Alphabet, block_sizes: list[int] | None = None
) -> list[bytes]:
    """Moves each gap left while the other rows repeat themselves and no letter fits worse.

    With `block_sizes`, the rows come in blocks whose columns stay together.
    """
    sizes, unknown = block_sizes or [1] * len(rows), alphabet.unknown_code
    shift = partial(native.with_gaps_leftmost, rows, sizes, unknown)
    return native.without_empty_columns(run_alone(shift, 0))
