"""How the query of an alignment differs from its target, as far as unknown letters let it show."""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet, NeutralPairs
from aligncli.core.views import Span

# Fewer matches than this could be chance, so they do not keep a gap apart from an unknown letter.
# Tuned on simulated DNA with runs of N planted over and beside its indels.
_ANCHOR = 6
_FLANK = 30  # a code this far past a free end may be why the alignment stops there
_MARKED = re.compile(b"\x01\x01*")  # quicker to scan for than with +


class Variant(NamedTuple):
    """A slice of a whole target with its letters, and those that the query has in their place."""

    start: int
    end: int
    reference: str  # empty for an insertion
    letters: str  # empty for a deletion
    column: int = 0  # its first in the alignment, as long as it stands where that put it

    @property
    def columns(self) -> Span:
        """The columns of the alignment that it takes."""
        return self.column, self.column + max(len(self.reference), len(self.letters))

    @property
    def is_gap(self) -> bool:
        """Whether this is an insertion or a deletion."""
        return len(self.reference) != len(self.letters)


_as_variant = partial(tuple.__new__, Variant)  # of all five fields; quicker than Variant()


class Findings(NamedTuple):
    """The mismatches and gaps of an alignment, each list from left to right."""

    sure: list[Variant]
    doubtful: list[Variant]  # those that ambiguity codes may have caused
    unclear: list[Span]  # of the whole target, where the query may or may not have its letters


def differences(alignment: Alignment, alphabet: Alphabet, neutral: NeutralPairs) -> Findings:
    """Tells the differences that are sure from those that ambiguity codes put in doubt.

    A run of N seldom has the true length, and may hide an indel. The alignment makes up for that
    with a gap, which chance matches can carry some way off, and which can leave mismatches behind.
    """
    unknown = alphabet.unknown * ((alphabet.unknown, alphabet.unknown) in neutral)
    found, codes = list(_mismatches_and_gaps(alignment, unknown)), _table_of_codes(neutral)
    if not codes or not _is_near_a_code(alignment, codes):
        return Findings(found, [], [])
    columns = _Columns(alignment, alphabet, codes)
    in_doubt = columns.in_doubt([each.columns for each in found if each.is_gap])
    sure, doubtful = [], []
    for each in found:
        if in_doubt.find(1, *each.columns) >= 0:
            doubtful.append(each)
        elif columns.pair(each.column) not in neutral:
            sure.append(each)
    return Findings(sure, doubtful, columns.unclear(in_doubt))


def room_to_slide(row: str, start: int, end: int) -> int:
    """How far to the right a gap that faces this slice of a row can move along a repeat."""
    slide = 0
    while end + slide < len(row) and row[start + slide] == row[end + slide]:
        slide += 1
    return slide


def _is_near_a_code(alignment: Alignment, codes: bytes) -> bool:
    sides = (alignment.query, *alignment.path[:2]), (alignment.target, *alignment.path[2:4])
    return any(
        1 in _marks(record.letters[max(start - _FLANK, 0) : end + _FLANK], codes)
        for record, start, end in sides
    )


def _marks(letters: str, codes: bytes) -> bytes:
    return letters.encode().translate(codes)


def _overhangs(alignment: Alignment) -> tuple[str, str]:
    """The letters of both sides that come just before the alignment, and just after it."""
    path, before, after = alignment.path, "", ""
    for record, start, end in (alignment.query, *path[:2]), (alignment.target, *path[2:4]):
        before += record.letters[max(start - _FLANK, 0) : start]
        after += record.letters[end : end + _FLANK]
    return before, after


def _mismatches_and_gaps(alignment: Alignment, unknown: str) -> Iterator[Variant]:
    """A run of `unknown` letters in the query, which may be long, has no mismatches."""
    query, target = alignment.query.letters, alignment.target.letters
    before, _, strand, size = alignment.target.view
    span = None if strand == "+" and size == 1 else alignment.target.span  # nearly always none
    for step, first, last, start, end, column, width in alignment.path.runs():
        if step == "X" and (width == 1 or query[first:last].strip(unknown)):
            for at in range(width):
                place = start + at
                low, high = span(place, place + 1) if span else (before + place, before + place + 1)
                yield _as_variant((low, high, target[place], query[first + at], column + at))
        elif step in "ID":
            place, after = alignment.target.span(start, end)
            yield Variant(place, after, target[start:end], query[first:last], column)


@lru_cache(maxsize=16)
def _table_of_codes(neutral: NeutralPairs) -> bytes:
    """A 1 for the letters that count as unknown, which are those that do not match themselves."""
    codes = "".join(one + one.lower() for one, other in neutral if one == other)
    return bytes(chr(byte) in codes for byte in range(256)) if codes else b""


class _Columns:
    """The columns of an alignment that holds ambiguity codes."""

    def __init__(self, alignment: Alignment, alphabet: Alphabet, codes: bytes) -> None:
        self._alignment, self._codes = alignment, codes
        self._query, self._target = map(alphabet.fold, (alignment.query_row, alignment.target_row))
        self._query_codes, self._target_codes = (
            [run.span() for run in _MARKED.finditer(_marks(row, codes))]
            for row in (self._query, self._target)
        )
        self._steps = bytearray(alignment.transcript, "ascii")  # with ? where there is a code
        for span in self._query_codes + self._target_codes:
            _fill(self._steps, span, b"?")

    def pair(self, column: int) -> tuple[str, str]:
        return self._query[column], self._target[column]

    def in_doubt(self, gaps: list[Span]) -> bytearray:
        """A 1 for each column in which no difference can be trusted."""
        steps, length = self._steps, len(self._steps)
        spans = [(max(start - 1, 0), min(end + 1, length)) for start, end in self._target_codes]
        around_gaps = (self._anchored(*self._slid(*gap)) for gap in gaps)
        spans += (span for span in around_gaps if steps.find(b"?", *span) >= 0)
        # A free end is like a gap, since it too lets the letters beside it shift at no cost.
        before, after = _overhangs(self._alignment)
        for column, overhang in (0, before), (length, after):
            span = self._anchored(column, column)
            if overhang and (steps.find(b"?", *span) >= 0 or 1 in _marks(overhang, self._codes)):
                spans.append(span)
        marks = bytearray(length)
        for span in spans:
            _fill(marks, span, b"\x01")
        return marks

    def unclear(self, in_doubt: bytearray) -> list[Span]:
        """The slices of the target that are in doubt, or face a code."""
        marks = in_doubt.copy()
        for span in self._query_codes:
            _fill(marks, span, b"\x01")
        spans, place, column = [], self._alignment.path.target_start, 0
        for run in _MARKED.finditer(marks):
            start, end = run.span()
            first = place + start - column - self._target.count("-", column, start)
            place, column = first + end - start - self._target.count("-", start, end), end
            spans.append(self._alignment.target.span(first, place))
        return spans

    def _slid(self, start: int, end: int) -> Span:
        """All the columns that a gap could take as well, by sliding along a repeat."""
        row = self._target if self._query[start] == "-" else self._query
        size, last = end - start, end + room_to_slide(row, start, end)
        while start and row[start - 1] == row[start - 1 + size]:
            start -= 1
        return start, last

    def _anchored(self, start: int, end: int) -> Span:
        """Some columns, widened until they take in enough matches on each side."""
        for _ in range(_ANCHOR):
            start = max(self._steps.rfind(b"M", 0, start), 0)
            end = self._steps.find(b"M", end) + 1 or len(self._steps)
        return start, end


def _fill(marks: bytearray, span: Span, mark: bytes) -> None:
    start, end = span
    marks[start:end] = mark * (end - start)


def difference_names(
    alignment: Alignment, alphabet: Alphabet, neutral: NeutralPairs
) -> Iterator[str]:
    """The sure differences as biologists write them, such as T5A, 9_11del and 12insGA."""
    spell, length = str if alphabet.is_text else str.upper, alignment.target.full_length
    for start, end, replaced, letters, _ in differences(alignment, alphabet, neutral).sure:
        yield difference_name(start, end, spell(replaced), spell(letters), length)


def difference_name(before: int, last: int, replaced: str, letters: str, length: int) -> str:
    """The name of one change to a slice of a target of this length."""
    first = before + 1
    if last > length:  # past the origin of a circle
        before, first, last = ((each - 1) % length + 1 for each in (before, first, last))
    if not replaced:
        return f"{before}ins{letters}"
    if not letters:
        return f"{last}del" if last == first else f"{first}_{last}del"
    return f"{replaced}{first}{letters}"
