"""What the columns of an existing alignment hold: gaps, variation and differences.

Aligned genomes may fill the memory, so the rows are coded a few at a time and never all at once.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from aligncli import native
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.engines.msa import tuning
from aligncli.runtime.threads import run_alone

Mask: TypeAlias = np.ndarray  # which says of each column whether it is taken
_AMBIGUOUS, _UNKNOWN, _GAP = 253, 254, 255
_ROWS_AT_A_TIME = 255  # so that a byte holds their counts
_CELLS_AT_A_TIME = 1 << 20


class Sites(NamedTuple):
    """The columns from which a tree is made. The variable ones come first."""

    codes: np.ndarray  # of each row
    weights: np.ndarray  # how many columns each stands for
    varied: int


class _Summary(NamedTuple):
    """Arrays with a value for each column."""

    known: np.ndarray  # the rows with a known letter
    gaps: np.ndarray
    letter: np.ndarray  # the lowest code
    varies: Mask
    has_ambiguity: Mask
    starts_run: Mask  # whether other rows are known in it than in the one before


class Columns:
    """The columns of an alignment. Its known letters have the lowest codes."""

    def __init__(self, alignment: MultipleAlignment) -> None:
        alphabet, self.alignment = alignment.alphabet, alignment
        groups = [group for group in alphabet.groups if group[0] not in alphabet.ambiguity_codes]
        self.letters = "".join(group[0] for group in groups)
        table = bytearray([_AMBIGUOUS]) * 256
        table[ord(alphabet.unknown)] = table[ord(alphabet.unknown.lower())] = _UNKNOWN
        table[ord("-")] = _GAP
        for code, group in enumerate(groups):
            for character in group:
                table[ord(character)] = code
        self._table = bytes(table)

    def _blocks(self, chosen: Mask | None = None) -> Iterator[np.ndarray]:
        """The codes of some rows at a time."""
        for block in _letter_blocks(self.alignment, chosen):
            yield np.frombuffer(block.tobytes().translate(self._table), np.uint8).reshape(
                block.shape
            )

    def _codes(self, chosen: Mask | None) -> np.ndarray:
        return np.concatenate(list(self._blocks(chosen)))

    @cached_property
    def _summary(self) -> _Summary:
        length = self.alignment.length
        known, gaps = np.zeros((2, length), np.uint32)
        has_ambiguity, starts_run = np.zeros((2, length), bool)
        lowest, highest = np.full(length, _GAP, np.uint8), np.full(length, -1, np.int8)
        for codes in self._blocks():
            is_known = codes < _AMBIGUOUS
            known += is_known.sum(0, np.uint8)
            gaps += (codes == _GAP).sum(0, np.uint8)
            np.minimum(lowest, codes.min(0), out=lowest)
            np.maximum(highest, codes.view(np.int8).max(0), out=highest)  # the others are negative
            has_ambiguity |= (codes == _AMBIGUOUS).any(0)
            starts_run[1:] |= (is_known[:, 1:] != is_known[:, :-1]).any(0)
        return _Summary(known, gaps, lowest, lowest < highest, has_ambiguity, starts_run)

    def with_few_gaps(self, percent: float) -> Mask:
        """The columns in which at most so many percent of the rows have a gap."""
        return np.asarray(100 * self._summary.gaps <= percent * len(self.alignment.rows))

    def core(self, percent: float) -> Mask:
        """The columns in which at least so many percent of the rows have a known letter."""
        return np.asarray(100 * self._summary.known >= percent * len(self.alignment.rows))

    def variable(self) -> Mask:
        """The columns with two different known letters."""
        return self._summary.varies

    def constant_counts(self, chosen: Mask) -> list[int]:
        """For each known letter, the columns that have no other."""
        letters = self._summary.letter[chosen & ~self._summary.varies]
        return [int((letters == code).sum()) for code in range(len(self.letters))]

    def letter_counts(self, chosen: Mask | None = None) -> np.ndarray:
        """For each known letter, how many rows have it in each column."""
        codes = self._codes(chosen)
        return np.array([(codes == code).sum(0) for code in range(len(self.letters))])

    def known_in_rows(self, chosen: Mask) -> list[int]:
        """For each row, in how many of these columns it has a known letter."""
        rows = (row for codes in self._blocks() for row in (codes < _AMBIGUOUS) & chosen)
        return [int(np.count_nonzero(row)) for row in rows]

    def are_snps_alone(self) -> bool:
        """Whether the constant columns have been dropped, as `--variable` and snp-sites do."""
        summary = self._summary
        # snp-sites takes a code such as R for a letter of its own.
        varied = summary.varies | (summary.has_ambiguity & (summary.known > 0))
        if varied.sum() < tuning.SHARE_OF_SNPS * np.count_nonzero(summary.known):
            return False
        # A deep and old family has few constant columns too, but more letters in each.
        kinds = (self.letter_counts(summary.varies) > 0).sum(0)
        return bool(2 * (kinds == 2).sum() >= len(kinds) > 0)

    def rare_letters(self, chosen: Mask, consensus: str) -> list[list[int]]:
        """For each row, those columns where it has a known letter but not the consensus's."""
        numbers = np.flatnonzero(chosen)
        commonest = np.frombuffer(consensus.encode().translate(self._table), np.uint8)[chosen]
        rows = (row for codes in self._blocks(chosen) for row in codes)
        return [numbers[(row != commonest) & (row < _AMBIGUOUS)].tolist() for row in rows]

    def differences(self, chosen: Mask) -> np.ndarray:
        """For each two rows, in how many of these columns they have different known letters."""
        rows, count = kernel_rows(self._codes(chosen & self.variable())), len(self.alignment.rows)
        compared, different = (np.empty(count * count, np.int32) for _ in range(2))

        def fill(monitor: "native.Monitor") -> None:
            native.count_differences(rows, len(self.letters), compared, different, monitor)

        run_alone(fill, count, "rows")
        return different.reshape(count, count)

    def sites(self, chosen: Mask) -> Sites:
        """These columns. Constant ones in which the same rows are known share one site."""
        summary = self._summary
        varied = chosen & summary.varies
        constant = np.flatnonzero(chosen & ~summary.varies & (summary.known > 0))
        kinds = summary.starts_run.cumsum(dtype=np.int64)[constant]
        if self.alignment.alphabet.is_protein:  # whose letters change at different rates
            kinds = kinds * len(self.letters) + summary.letter[constant]
        _, firsts, counts = np.unique(kinds, return_index=True, return_counts=True)
        weights = varied.astype(np.uint32)
        weights[constant[firsts]] = counts
        taken = weights > 0
        order = np.argsort(~varied[taken], kind="stable")
        return Sites(self._codes(taken)[:, order], weights[taken][order], int(varied.sum()))


def kernel_rows(codes: np.ndarray) -> "native.Sequences":
    """The rows of a matrix as the kernels take them."""
    count, length = codes.shape
    return native.Sequences(codes.tobytes(), [length] * count)


def every_column(alignment: MultipleAlignment) -> Mask:
    """The mask that takes them all."""
    return np.ones(alignment.length, bool)


def _letter_blocks(alignment: MultipleAlignment, chosen: Mask | None) -> Iterator[np.ndarray]:
    """Some rows at a time, as a matrix of the chosen columns."""
    numbers = None if chosen is None else np.flatnonzero(chosen)
    step = min(_CELLS_AT_A_TIME // (alignment.length + 1) + 1, _ROWS_AT_A_TIME)
    for start in range(0, len(alignment.rows), step):
        rows = alignment.rows[start : start + step]
        block = np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), alignment.length)
        yield block if numbers is None else block.take(numbers, axis=1)


def with_columns(alignment: MultipleAlignment, chosen: Mask) -> MultipleAlignment:
    """Some columns of an alignment, which remember where they stood."""
    rows = [row.tobytes().decode() for block in _letter_blocks(alignment, chosen) for row in block]
    return alignment.with_rows(rows, np.flatnonzero(chosen).tolist())
