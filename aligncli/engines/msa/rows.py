"""Aligned rows as the methods give them: a code for each letter, and one code for a gap."""

from collections.abc import Sequence

from aligncli import native
from aligncli.core.alphabets import Alphabet

GAP = 255
GAP_BYTE = bytes([GAP])
_LETTER_OR_GAP = b"x" * GAP + b"-"


def spell(row: bytes, letters: str) -> str:
    """The row with the letters as they were given in place of their codes."""
    pattern = row.translate(_LETTER_OR_GAP).decode()  # such as "xx-x"
    template = pattern.replace("x", "%s")  # formatting is much faster than a loop over letters
    return template % tuple(letters)


def encode_row(row: str, alphabet: Alphabet) -> bytes:
    """A row of letters and dashes as codes."""
    return GAP_BYTE.join(map(alphabet.encode, row.split("-")))


def packed(sequences: Sequence[bytes]) -> "native.Sequences":
    """Encoded sequences, as the batch that the kernels take."""
    return native.Sequences(b"".join(sequences), list(map(len, sequences)))
