"""Finds the columns of an alignment in which an ambiguity code says nothing either way."""

import re
from collections.abc import Iterable

from aligncli.core.alignments import Alignment, path_of_steps
from aligncli.core.records import Record
from aligncli.core.alphabets import AMBIGUITY_CODES, Alphabet
from aligncli.scoring.ambiguity import NeutralPairs

_MARKED_RUN = re.compile(b"\1\1*")  # a fixed first byte is found many times faster than a class


class NeutralColumns:
    """Kernels compare letters literally, so their paths are gone over again where codes occur."""

    def __init__(self, alphabet: Alphabet, pairs: NeutralPairs, are_edits: bool = False) -> None:
        """In an edit distance a neutral column costs nothing, so its step becomes a match."""
        self._alphabet, self._pairs, self._are_edits = alphabet, pairs, are_edits
        codes = "".join(AMBIGUITY_CODES.get(alphabet.name, ""))
        self._code_marks = bytes(chr(byte) in codes for byte in range(256))
        plain = [group for group in alphabet.groups if group[0] not in codes]
        self._plain_letters = "".join(plain).encode()

    def may_occur_in(self, records: Iterable[Record]) -> bool:
        """Whether any of the records holds a code."""
        if not self._pairs:
            return False
        letters = "".join([record.letters for record in records])
        return bool(letters.encode().translate(None, self._plain_letters))

    def count(self, alignment: Alignment) -> Alignment:
        """Records in the alignment how many of its columns are neutral, and returns it."""
        if not self._pairs:
            return alignment
        query_row = self._alphabet.fold(alignment.query_row)
        target_row = self._alphabet.fold(alignment.target_row)
        columns = {
            column
            for row in (query_row, target_row)
            for run in _MARKED_RUN.finditer(row.encode().translate(self._code_marks))
            for column in range(*run.span())
            if (query_row[column], target_row[column]) in self._pairs
        }
        unequal = [column for column in columns if query_row[column] != target_row[column]]
        if self._are_edits and unequal:
            _as_matches(alignment, unequal)
            unequal = []
        alignment.neutral_steps = len(columns) - len(unequal), len(unequal)
        return alignment


def _as_matches(alignment: Alignment, columns: list[int]) -> None:
    path = alignment.path
    steps = list("".join(step * count for count, step in path.runs()))
    for column in columns:
        steps[column] = "="
    alignment.path = path_of_steps("".join(steps), path.query_start, path.target_start)
