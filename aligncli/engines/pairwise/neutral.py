"""Unknown bases in pairs: counting neutral columns, and warning where they are not neutral."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from aligncli.core.alignments import Alignment, path_of_steps
from aligncli.core.errors import note
from aligncli.core.records import Record
from aligncli.core.sources import Source
from aligncli.scoring.scheme import Scheme

_MARKED_RUN = re.compile(b"\1\1*")  # a fixed first byte is found many times faster than a class


class NeutralColumns:
    """Counts the neutral columns of paths, which kernels take for matches or mismatches."""

    def __init__(self, scheme: Scheme, are_edits: bool = False) -> None:
        """In an edit distance a neutral column costs nothing, so its step becomes a match."""
        alphabet, codes = scheme.alphabet, scheme.alphabet.ambiguity_codes
        self._alphabet, self._pairs, self._are_edits = alphabet, scheme.neutral, are_edits
        self._code_marks = _marks("".join(codes))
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


@cache
def _marks(characters: str) -> bytes:
    """A table that translates these characters to 1, and all others to 0."""
    return bytes(chr(byte) in characters for byte in range(256))


def _as_matches(alignment: Alignment, columns: list[int]) -> None:
    path = alignment.path
    steps = list("".join(step * count for count, step in path.runs()))
    for column in columns:
        steps[column] = "="
    alignment.path = path_of_steps("".join(steps), path.query_start, path.target_start)


def noting_runs_of_n(sources: Sequence[Source]) -> list[Source]:
    """The same sources, of which the first record with a run of N gets a note as it is read."""
    has_noted = False

    def watched(source: Source) -> Iterator[list[Record]]:
        nonlocal has_noted
        for chunk in source.unchecked():
            if not has_noted and _has_run_of_n(" ".join([record.letters for record in chunk])):
                has_noted = True
                name = next(record.name for record in chunk if _has_run_of_n(record.letters))
                note(
                    f"{name} has a run of N, which is compared like any other letter here; "
                    "--ambiguous neutral treats it as unknown"
                )
            yield chunk

    return [Source(source.name, watched(source), source.is_literal) for source in sources]


def _has_run_of_n(letters: str) -> bool:
    return ("N" in letters or "n" in letters) and "NNNN" in letters.upper()
