"""Aligning a row as its closest relative is aligned.

Profiles and consistency give each member of a family a vote. Near a fragment's ends, and where a
gap could lie in several places, the distant ones outvote the one that is nearly the same sequence.
"""

from collections.abc import Sequence

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.engines.msa import tuning
from aligncli.engines.msa.rows import GAP_BYTE, packed
from aligncli.runtime.shards import divide_up

_MOST_KMERS = 500_000  # beyond these, only a sample is listed
_GAPS_ALONE = bytes(255) + GAP_BYTE  # a table that leaves only where a row's gaps are


class Relatives:
    """Aligned rows, whose columns other sequences can take."""

    def __init__(self, rows: Sequence[bytes], alphabet: Alphabet) -> None:
        self.rows = list(rows)
        self._unknown = alphabet.unknown_code
        self._lengths = [len(row) - row.count(GAP_BYTE) for row in rows]
        sequences = packed([row.translate(None, GAP_BYTE) for row in rows])
        stride = max(divide_up(sum(self._lengths), _MOST_KMERS), 1)
        self._index = native.RelativeIndex(
            sequences, self._unknown, tuning.RELATIVE_KMER_SIZES[alphabet.name], stride
        )

    def better_row(self, sequence: bytes, row: bytes, count: int) -> bytes | None:
        """The sequence in the columns of its closest relative among the first `count` rows.

        There is none if the gaps of its present `row` gain it identities with that relative.
        """
        if not (hit := self._index.closest(sequence, count)):
            return None
        number, start, identities = hit
        relative = self.rows[number]
        present = self._identities(row, relative)
        if present > identities or (present == identities and _is_gapless(row, relative)):
            return None
        padded = (GAP_BYTE * start + sequence).ljust(self._lengths[number], GAP_BYTE)
        return native.spread_row(padded, relative)

    def _identities(self, row: bytes, other: bytes) -> int:
        known = row.replace(self._unknown or GAP_BYTE, GAP_BYTE).replace(GAP_BYTE, b"\xfe")
        differences = int.from_bytes(known, "big") ^ int.from_bytes(other, "big")
        return differences.to_bytes(len(row), "big").count(0)


def _is_gapless(row: bytes, other: bytes) -> bool:
    """Whether, from its first letter to its last, a row has its gaps where the other has."""
    span = slice(len(row) - len(row.lstrip(GAP_BYTE)), len(row.rstrip(GAP_BYTE)))
    return row[span].translate(_GAPS_ALONE) == other[span].translate(_GAPS_ALONE)


def following_relatives(rows: list[bytes], alphabet: Alphabet, fixed: int = 0) -> list[bytes]:
    """The rows, each in the columns of a fixed or longer relative where that is no worse for it."""
    unknown = alphabet.unknown_code

    def precedence(at: int) -> tuple[int, int, bytes]:
        return rows[at].count(GAP_BYTE), rows[at].count(unknown) if unknown else 0, rows[at]

    free = sorted(range(fixed, len(rows)), key=precedence)
    order = [*range(fixed), *free]
    relatives, result = Relatives([rows[at] for at in order], alphabet), list(rows)
    for rank, at in enumerate(free, fixed):
        if better := relatives.better_row(rows[at].translate(None, GAP_BYTE), rows[at], rank):
            result[at] = relatives.rows[rank] = better
    return rows if result == rows else native.without_empty_columns(result)
