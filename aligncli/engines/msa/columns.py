"""What the columns of an existing alignment hold: gaps, variation and differences."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from aligncli import native
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.engines.msa import tuning
from aligncli.runtime.threads import run_alone

_AMBIGUOUS, _UNKNOWN, _GAP = 253, 254, 255
_ROWS_AT_A_TIME = 255  # so that a byte holds their counts


class ColumnMatrix:
    """The rows as a matrix of codes. The known letters come first."""

    def __init__(self, alignment: MultipleAlignment) -> None:
        alphabet, self._alignment = alignment.alphabet, alignment
        groups = [group for group in alphabet.groups if group[0] not in alphabet.ambiguity_codes]
        self._letters = "".join(group[0] for group in groups)
        table = bytearray([_AMBIGUOUS]) * 256
        table[ord(alphabet.unknown)] = table[ord(alphabet.unknown.lower())] = _UNKNOWN
        table[ord("-")] = _GAP
        for code, group in enumerate(groups):
            for character in group:
                table[ord(character)] = code
        self._table = bytes(table)
        self._codes = np.empty((len(alignment.rows), alignment.length), np.uint8)
        for own, row in zip(self._codes, alignment.rows, strict=True):
            own[:] = np.frombuffer(row.encode().translate(table), np.uint8)

    def _count(self, code: int) -> np.ndarray:
        total = np.zeros(self._alignment.length, np.int64)
        for start in range(0, len(self._codes), _ROWS_AT_A_TIME):
            total += (self._codes[start : start + _ROWS_AT_A_TIME] == code).sum(0, np.uint8)
        return total

    @cached_property
    def _counts(self) -> np.ndarray:
        return np.array([self._count(code) for code in range(len(self._letters))])

    def with_few_gaps(self, percent: float) -> list[int]:
        """The columns in which at most so many percent of the rows have a gap."""
        return _numbers(100 * self._count(_GAP) <= percent * len(self._codes))

    def variable(self) -> list[int]:
        """The columns with two different known letters."""
        return _numbers((self._counts > 0).sum(axis=0) > 1)

    def are_snps_alone(self) -> bool:
        """Whether the constant columns have been dropped, as `--variable` and snp-sites do."""
        kinds = (self._counts > 0).sum(axis=0)
        # snp-sites takes a code such as R for a letter of its own.
        varied = kinds + (self._count(_AMBIGUOUS) > 0) > 1
        is_varied = varied.sum() >= tuning.SHARE_OF_SNPS * (kinds > 0).sum()
        # A deep and old family has few constant columns too, but more letters in each.
        return bool(is_varied and 2 * (kinds == 2).sum() >= (kinds > 1).sum() > 0)

    def rare_letters(self, columns: Sequence[int], consensus: str) -> list[list[int]]:
        """For each row, those columns where it has a known letter but not the consensus's."""
        chosen = np.array(columns, np.intp)
        commonest = np.frombuffer(consensus.encode().translate(self._table), np.uint8)[chosen]
        own = (row[chosen] for row in self._codes)
        return [chosen[(codes != commonest) & (codes < _AMBIGUOUS)].tolist() for codes in own]

    def differences(self, columns: Sequence[int] | None = None) -> tuple[np.ndarray, np.ndarray]:
        """For each two rows, the columns where both have known letters, and where those differ."""
        codes = self._codes if columns is None else self._codes.take(columns, axis=1)
        count, length = codes.shape
        rows = native.Sequences(codes.tobytes(), [length] * count)
        compared, different = (np.empty(count * count, np.int32) for _ in range(2))

        def fill(monitor: "native.Monitor") -> None:
            native.count_differences(rows, len(self._letters), compared, different, monitor)

        run_alone(fill, count, "rows")
        return compared.reshape(count, count), different.reshape(count, count)


def _numbers(is_chosen: np.ndarray) -> list[int]:
    numbers: list[int] = np.flatnonzero(is_chosen).tolist()
    return numbers


def with_columns(alignment: MultipleAlignment, columns: Sequence[int]) -> MultipleAlignment:
    """Some columns of an alignment, which remember where they stood."""
    chosen = np.array(columns, np.intp)
    rows = [
        np.frombuffer(row.encode(), np.uint8)[chosen].tobytes().decode() for row in alignment.rows
    ]
    return alignment.with_rows(rows, columns)
