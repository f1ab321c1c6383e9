"""Clean the letters of records: spaces, digits, gaps, and marks for unknown letters."""

import re
from collections.abc import Sequence
from itertools import compress

from aligncli.core.alphabets import DNA, Alphabet
from aligncli.core.errors import DataError
from aligncli.core.primers import primer_bases
from aligncli.core.records import Record
from aligncli.formats.readers.chunks import NoteOnce

GAP_CHARACTERS = "-.~"
# What each is in DNA, and in protein. MACSE pads a broken codon with "!", and translates it so.
_MARKS = {"?": "NX", "!": "-X"}
_MARKS_IN_READS = {"?": "NX", ".": "NX"}  # Illumina's older pipelines leave "." for no call
_SPACING = re.compile(r"[\s\u200b\x1a]+")
_SURE_GAP = re.compile(r"[-~]|\.\.\.")
_DIGITS = re.compile(r"\d+")
_NO_GAPS = str.maketrans("", "", GAP_CHARACTERS)
_NOT_LETTERS = re.compile(r"[^A-Z]+")
_SAMPLE_RECORDS, _SAMPLE_LETTERS = 200, 5000
_MOST_DIGITS_PER_LETTER = 4


class LetterCleaner:
    """Cleans the records of one file."""

    def __init__(self, file_name: str, keep_gaps: bool, note_once: NoteOnce) -> None:
        self._file_name, self._keep_gaps, self._note_once = file_name, keep_gaps, note_once
        self._looks_like_dna: bool | None = None

    def clean(self, records: Sequence[Record], is_alignment: bool, known: Alphabet | None) -> None:
        """Changes the records in place. `is_alignment` says that their format is for alignments."""
        marked = [record for record in records if not record.letters.encode().isalpha()]
        is_aligned = (
            is_alignment
            or self._keep_gaps
            or any(map(_SURE_GAP.search, (each.letters for each in marked)))
        )
        for record in marked:
            if not record.qualities:  # reads are not numbered, so a digit in one is damage
                self._drop_spaces_and_digits(record)
            first = f"first in record {record.name}"
            for mark, meanings in (_MARKS_IN_READS if record.qualities else _MARKS).items():
                if mark in record.letters:
                    letter = meanings[0 if self._is_dna(records, known) else 1]
                    meaning = "a gap" if letter == "-" else letter
                    self._note_once(mark, f"'{mark}' is read as {meaning}, {first}")
                    record.letters = record.letters.replace(mark, letter)
            if not is_aligned and "." in record.letters and not self._is_dna(records, known):
                self._read_final_stop(record)
            if not self._keep_gaps and any(gap in record.letters for gap in GAP_CHARACTERS):
                self._note_once("gaps", f"gaps are dropped, {first}")
                is_kept = (letter not in GAP_CHARACTERS for letter in record.letters)
                record.qualities = "".join(compress(record.qualities, is_kept))
                record.letters = record.letters.translate(_NO_GAPS)

    def _read_final_stop(self, record: Record) -> None:
        """gffread writes stops as dots."""
        if "." in record.letters[:-1]:
            raise DataError(
                f"{self._file_name}, record {record.name}: a '.' among its letters may be a gap or "
                "a stop; write '-' or '*', as gffread does with -S"
            )
        self._note_once(".", f"a final '.' is read as a stop, first in record {record.name}")
        record.letters = record.letters[:-1] + "*"

    def _drop_spaces_and_digits(self, record: Record) -> None:
        place = f"{self._file_name}, record {record.name}"
        if ">" in record.letters:
            raise DataError(
                f"{place}: a '>' stands among the letters; "
                "was a file without a final newline joined to the next?"
            )
        characters = _SPACING.sub("", record.letters)
        characters = primer_bases(characters, place) or characters
        record.letters = _DIGITS.sub("", characters)
        if len(characters) - len(record.letters) > _MOST_DIGITS_PER_LETTER * len(record.letters):
            raise DataError(
                f"{place}: it holds numbers in place of letters; is this a file of qualities?"
            )

    def _is_dna(self, records: Sequence[Record], known: Alphabet | None) -> bool:
        """The first records that need an answer settle it for the whole file."""
        if known:
            return known.has_strands
        if self._looks_like_dna is None:
            rows = (_NOT_LETTERS.sub("", row.letters.upper()) for row in records[:_SAMPLE_RECORDS])
            letters = "".join(row[:_SAMPLE_LETTERS] for row in rows)
            least_share = 0.9 if DNA.invalid_characters(letters) else 0.6
            self._looks_like_dna = sum(map(letters.count, "ACGTUN")) >= least_share * len(letters)
        return self._looks_like_dna
