"""What a task searches: records in memory, or an index. Both can be pickled."""

import io
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from itertools import accumulate

from aligncli import native
from aligncli.core.alphabets import ASCII, Alphabet, complement_codes
from aligncli.core.records import Record, total_letters
from aligncli.core.views import WHOLE
from aligncli.engines.index.building import PARTITION_BYTES_PER_LETTER, write_index
from aligncli.engines.index.file import IndexFile
from aligncli.engines.occurrences import tuning
from aligncli.runtime.memory import Memory

_SUBJECT_LETTERS = 8_000_000
_SUBJECT_RECORDS = 50_000
# A subject as the kernel takes it, after the alphabet that encodes the patterns.
Prepared = tuple[Alphabet, "native.Matching", "native.Text", "native.PieceFilter | None"]


class Scanned:
    """Records in memory, which are searched from end to end."""

    reporting_damage = nullcontext

    def __init__(self, records: list[Record]) -> None:
        self.records = records
        self._starts = [0, *accumulate(len(record.letters) for record in records)]
        self._circles = [number for number, record in enumerate(records) if record.is_circle]
        self._text: native.Text | None = None
        self.size = self._starts[-1]

    def __reduce__(self) -> tuple[type["Scanned"], tuple[list[Record]]]:
        return Scanned, (self.records,)

    def prepare(self, alphabet: Alphabet, patterns: str, ambiguous_text: bool) -> Prepared:
        """The records as the kernel takes them, for the joined letters of some patterns."""
        if alphabet.is_open:
            joined = self._joined()
            alphabet = alphabet.for_comparing(patterns, joined)
            text = native.Text(alphabet.encode(joined), self._starts, self._circles)
            return alphabet, _matching_for(alphabet, alphabet.letters, False), text, None
        if self._text is None:
            self._text = native.Text(self._joined().encode(), self._starts, self._circles)
        return alphabet, _matching_for(alphabet, ASCII, ambiguous_text), self._text, None

    def indexed_if_quicker(
        self, alphabet: Alphabet, pieces: Counter[int], edits: int, memory: Memory
    ) -> "Scanned | Indexed":
        """An index of the records if building one saves time, and otherwise this subject.

        `pieces` counts the strands of patterns by the length of their pieces.
        """
        if alphabet.is_open or self.size not in tuning.INDEXED_LETTERS:
            return self
        if 2 * PARTITION_BYTES_PER_LETTER * self.size > memory.free:
            return self
        if any(record.view != WHOLE for record in self.records):
            return self  # an index holds whole records
        # A piece must be rare enough that chance matches use under half of the allowance.
        bits = math.log2(2 * (edits + 1) * tuning.LETTERS_PER_PLACE)
        shortest = bits / tuning.BITS_PER_LETTER[alphabet.name]
        scans = sum(count for length, count in pieces.items() if length >= shortest)
        if scans < tuning.SCANS_PER_INDEX:
            return self
        stream = io.BytesIO()
        write_index(self.records, alphabet, stream, shows_progress=False)
        return Indexed(IndexFile("the index in memory", stream.getvalue()), self.records)

    def _joined(self) -> str:
        return "".join([record.letters for record in self.records])

    def without_letters(self, number: int) -> Record:
        """A record with none of its letters."""
        return self.records[number].part(0, 0)

    def with_codons(self, number: int, start: int, end: int) -> tuple[Record, str]:
        """A slice of a translated frame, and the bases behind it on the forward strand."""
        frame = self.records[number]
        (first, last), dna = frame.span(start, end), frame.as_given
        return frame.part(start, end), dna.letters[first - dna.view.before : last - dna.view.before]

    def letters(self, number: int, start: int, end: int) -> str:
        """A slice of a record's letters."""
        return self.records[number].letters[start:end]


def in_subjects(chunks: Iterable[list[Record]]) -> Iterator[tuple[Scanned, bool]]:
    """Whole records in at least one subject, and whether each subject is the last."""
    held: list[Record] = []
    size = 0
    for chunk in chunks:
        if size >= _SUBJECT_LETTERS or len(held) >= _SUBJECT_RECORDS:
            yield Scanned(held), False
            held, size = [], 0
        held += chunk
        size += total_letters(chunk)
    yield Scanned(held), True


class Indexed:
    """An index. With an FM-index it is searched only where a piece of a pattern matches."""

    def __init__(self, index: IndexFile, records: Sequence[Record] = ()) -> None:
        """It has `records` if it was built in memory from those."""
        self._index, self.records = index, records
        self.size = index.size
        self.without_letters, self.letters = index.without_letters, index.letters
        self.reporting_damage = index.reporting_damage

    def prepare(self, alphabet: Alphabet, patterns: str, ambiguous_text: bool) -> Prepared:
        """The index as the kernel takes it, for the joined letters of some patterns."""
        spellings = self._index.spellings
        if alphabet.is_open:
            alphabet = alphabet.for_comparing(patterns, spellings)
        matching = _matching_for(alphabet, spellings, ambiguous_text)
        if not self._index.has_fm_index:
            return alphabet, matching, self._index.text, None
        most_places = tuning.FEWEST_PLACES + self.size // tuning.LETTERS_PER_PLACE
        return alphabet, matching, self._index.text, self._index.piece_filter(matching, most_places)


def _matching_for(alphabet: Alphabet, spellings: str, ambiguous_text: bool) -> "native.Matching":
    """The kernel's table of matches. `spellings` has the character of each byte of the text."""
    codes = alphabet.ambiguity_codes
    meanings = [set(codes.get(letter, letter)) for letter in alphabet.letters]
    matchable = [
        (code, meanings[code])
        for code, letter in enumerate(alphabet.letters)
        if ambiguous_text or letter not in codes
    ]
    partners = [[code for code, other in matchable if one & other] for one in meanings]
    text_codes = alphabet.encode(spellings).ljust(256, b"\0")
    return native.Matching(text_codes, partners, complement_codes(alphabet))
