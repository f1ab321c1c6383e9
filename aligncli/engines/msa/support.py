"""How far the pair HMM agrees with a finished alignment, whichever method made it."""

import re
from collections.abc import Iterable, Sequence
from itertools import compress, count
from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.multiple_alignments import Insertion
from aligncli.engines.msa import tuning
from aligncli.engines.msa.rows import GAP, GAP_BYTE, encode_row
from aligncli.engines.msa.scores import GivenScores, add_vectors, pair_model

CERTAIN = 255  # a probability of 1, as the kernel gives it
_IS_LETTER = bytes(code != GAP for code in range(256))


class Member(NamedTuple):
    """An encoded row, and its whole sequence. Members sort by length, and ties by letters."""

    length: int
    sequence: bytes
    row: bytes
    left_out: tuple[tuple[int, int], ...]  # the start and length of each run that the row lacks

    @classmethod
    def of(cls, row: str, alphabet: Alphabet, insertions: Sequence[Insertion] = ()) -> "Member":
        """Puts back any insertions that were dropped, which make the columns near them unsure."""
        codes = encode_row(row, alphabet)
        sequence = codes.translate(None, GAP_BYTE)
        for _, start, letters in insertions:
            sequence = sequence[:start] + alphabet.encode(letters) + sequence[start:]
        left_out = tuple((start, len(letters)) for _, start, letters in insertions)
        return cls(len(sequence), sequence, codes, left_out)

    def without(self, code: bytes) -> "Member":
        """With every letter of this code left out of the row."""
        is_out = bytearray(letter in code for letter in self.sequence)
        for start, length in self.left_out:
            is_out[start : start + length] = b"\1" * length
        runs = tuple((run.start(), len(run[0])) for run in re.finditer(b"\1+", is_out))
        return self._replace(row=self.row.replace(code, GAP_BYTE), left_out=runs)

    def columns(self) -> list[int]:
        """The column of each letter. One that was left out is beyond the last."""
        columns, width = list(compress(count(), self.row.translate(_IS_LETTER))), len(self.row)
        for start, length in self.left_out:
            columns[start:start] = [width] * length
        return columns


class PairSupport:
    """Gives the posteriors of the pairs of letters that some members have in one column."""

    def __init__(
        self, members: Iterable[Member], lengths: Sequence[int], scores: GivenScores, threads: int
    ) -> None:
        """`lengths` are the rising ones of the whole family."""
        # The figures were calibrated with the tuned scores, so the user's take no part.
        scores = scores.for_family(len(lengths))._replace(
            scores_letters=False, gap_costs=(None, None)
        )
        self._aligned = {each: (each.sequence, each.columns()) for each in sorted(set(members))}
        self._least = tuning.TUNINGS[scores.scheme.alphabet.name].least_posterior
        self._model = pair_model(scores, lengths)
        add_vectors(self._model, scores, [each.sequence for each in self._aligned], threads)

    def of(self, query: Member, partners: Sequence[Member], monitor: "native.Monitor") -> bytes:
        """For each partner in turn, a share of `CERTAIN` in each column."""
        own, others = self._aligned[query], [self._aligned[each] for each in partners]
        return native.column_posteriors(
            self._model, own, others, len(query.row), self._least, monitor
        )
