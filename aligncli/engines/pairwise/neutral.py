"""Counts the columns of a pair that an unknown letter makes neither a match nor a mismatch."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import product

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import NeutralPairs, hold_only
from aligncli.core.paths import path_of_steps
from aligncli.core.records import Record
from aligncli.scoring.scheme import Scheme

_CODES = 256


class NeutralColumns:
    """Counts the neutral columns of paths, which kernels take for matches or mismatches."""

    def __init__(self, scheme: Scheme, are_edits: bool = False) -> None:
        """In an edit distance a neutral column costs nothing, so its step becomes a match."""
        alphabet, codes = scheme.alphabet, scheme.alphabet.ambiguity_codes
        self._alphabet, self._pairs, self._are_edits = alphabet, scheme.neutral, are_edits
        plain = [group for group in alphabet.groups if group[0] not in codes]
        self._plain_letters = "".join(plain)

    def may_occur_in(self, records: Iterable[Record]) -> bool:
        """Whether any of the records holds an ambiguity code."""
        if not self._pairs:
            return False
        return not hold_only([record.letters for record in records], self._plain_letters)

    def count(self, alignment: Alignment) -> Alignment:
        """Records in the alignment how many of its columns are neutral, and returns it."""
        if not self._pairs:
            return alignment
        path, encode = alignment.path, self._alphabet.encode
        sides = alignment.query_part, alignment.target.letters[path.target_start : path.target_end]
        if hold_only(list(sides), self._plain_letters):
            alignment.neutral_steps = alignment.uncovered = 0, 0
            return alignment
        query, target = map(encode, sides)
        marks = _marks(self._pairs, self._alphabet.letters)
        equal, unequal = native.marked_columns(path.cigar, query, target, marks)
        alignment.uncovered = self._uncovered(path.cigar, query, target)
        if self._are_edits and unequal:
            _as_matches(alignment, unequal)
            equal, unequal = equal + len(unequal), []
        alignment.neutral_steps = equal, len(unequal)
        return alignment

    def _uncovered(self, cigar: str, query: bytes, target: bytes) -> tuple[int, int]:
        """The letters of each side that are unknown, or that face an unknown one."""
        letters, unknown = self._alphabet.letters, self._alphabet.unknown
        if unknown not in letters:  # a matrix has narrowed the alphabet
            return 0, 0
        in_query, in_target = (
            len(native.marked_columns(cigar, query, target, _marks(pairs, letters))[1])
            for pairs in self._facing_unknown
        )
        code = letters.index(unknown)
        return query.count(code) + in_query, target.count(code) + in_target

    @cached_property
    def _facing_unknown(self) -> tuple[NeutralPairs, NeutralPairs]:
        """The pairs with an unknown letter in the target, and those with one in the query."""
        letters, unknown = self._alphabet.letters, self._alphabet.unknown
        return frozenset(product(letters, unknown)), frozenset(product(unknown, letters))


@lru_cache(maxsize=16)
def _marks(pairs: NeutralPairs, letters: str) -> bytes:
    """A table with a 1 for the codes of each pair."""
    marks = bytearray(_CODES * _CODES)
    for query, target in pairs:
        marks[_CODES * letters.index(query) + letters.index(target)] = 1
    return bytes(marks)


def _as_matches(alignment: Alignment, columns: list[int]) -> None:
    path = alignment.path
    steps = list(path.steps)
    for column in columns:
        steps[column] = "="
    alignment.path = path_of_steps("".join(steps), path.query_start, path.target_start)
