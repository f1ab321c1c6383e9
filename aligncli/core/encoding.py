"""Checks and encodes the letters of many records at once, without joining or copying them first."""

from functools import lru_cache

from aligncli import native
from aligncli.core.alphabets import Alphabet

ASCII = "".join(map(chr, range(128)))
_NO_CODE = 255


def hold_only(sequences: list[str], characters: str) -> bool:
    """Whether all that the sequences hold is both in ASCII and among these characters."""
    return native.are_encodable(sequences, _marks_of(characters))


def encode_all(sequences: list[str], alphabet: Alphabet) -> "native.Sequences":
    """Valid sequences as the kernels take them."""
    if (encoded := native.encode(sequences, alphabet.encode(ASCII))) is not None:
        return encoded
    return native.Sequences(alphabet.encode("".join(sequences)), list(map(len, sequences)))


@lru_cache(maxsize=16)
def _marks_of(members: str) -> bytes:
    return bytes(0 if character in members else _NO_CODE for character in ASCII)
