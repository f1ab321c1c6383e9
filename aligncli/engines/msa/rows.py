"""Aligned rows as the methods give them: a code for each letter, and one code for a gap."""

from aligncli.core.alphabets import Alphabet

GAP = 255
_TEMPLATE = b"x" * GAP + b"-"


def spell(row: bytes, letters: str) -> str:
    """The row with the letters as they were given in place of their codes."""
    return row.translate(_TEMPLATE).decode().replace("x", "%s") % tuple(letters)


def encode_row(row: str, alphabet: Alphabet) -> bytes:
    return bytes([GAP]).join(map(alphabet.encode, row.split("-")))
