"""What the parser of each format takes and gives."""

import io
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import DataError
from aligncli.core.markup import Markup
from aligncli.core.records import Record, grouped
from aligncli.formats.readers.meter import MemoryMeter
from aligncli.formats.readers.prose import looks_like_letters

NoteOnce = Callable[[str, str], None]  # takes the kind of a note, and its message

COMMENT_MARKS = (";", "#", "!")
_FREE_TEXT_COMMENT_MARKS = (";", "#")
_CHUNK_SIZE = 1 << 20, 10_000  # letters, or records
_BYTES_PER_LINE = 64  # of a string in a list, without its characters


class ReadingOptions(NamedTuple):
    """How a file is read."""

    alphabet: Alphabet | None = None  # if it is known before the file is read
    whole_header: bool = False
    keep_gaps: bool = False
    may_be_empty: bool = False
    max_memory: int | None = None
    wants_features: bool = False
    gives_notes: bool = True  # which a second reading would only repeat

    @property
    def is_free_text(self) -> bool:
        """Whether any character is a letter, as under `--alphabet text`."""
        return self.alphabet is not None and self.alphabet.is_text


class Chunk(NamedTuple):
    """Some neighbouring records, with what their file says of them all.

    As a parser gives them, each has its whole header for a name, and letters that are not cleaned.
    """

    records: list[Record]
    name: str = ""  # of the alignment that they make
    alphabet: Alphabet | None = None
    markup: Markup = Markup()
    is_alignment: bool = False  # whether its format is for alignments, and it is one whole


class Text(NamedTuple):
    """A file's text, from the line where its first record begins."""

    name: str
    blocks: Iterator[str]  # of whole lines
    first_line: int
    options: ReadingOptions
    meter: MemoryMeter
    note_once: NoteOnce

    def lines(self) -> Iterator[str]:
        """The lines, with their ends."""
        return chain.from_iterable(map(self.lines_of, self.blocks))

    def lines_of(self, block: str) -> list[str]:
        """The lines of one block, which count as held."""
        lines = io.StringIO(block).readlines()
        self.meter.hold(_BYTES_PER_LINE * len(lines))
        return lines

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        """Each line, after its number in the file."""
        return enumerate(self.lines(), self.first_line)

    def has_content(self, number: int, line: str) -> bool:
        """Whether a line is neither blank nor a comment. One that hides a record gets a note."""
        line = line.lstrip()
        marks = _FREE_TEXT_COMMENT_MARKS if self.options.is_free_text else COMMENT_MARKS
        if not line.startswith(marks):
            return bool(line)
        remark = line.lstrip("".join(COMMENT_MARKS)).strip()
        if remark.startswith(">") or looks_like_letters(remark):
            self.note_once("comment", f"line {number}, {excerpt(line)}, is skipped as a comment")
        return False

    def error(self, line: int, cause: str) -> DataError:
        """The error for a fault at this line."""
        return DataError(f"{self.name}, line {line}: {cause}")


def in_chunks(records: Iterable[Record], alphabet: Alphabet | None = None) -> Iterator[Chunk]:
    """Groups records, so that later stages can check many in one step."""
    return (Chunk(run, alphabet=alphabet) for _, run in grouped(records, _CHUNK_SIZE))


def excerpt(line: str) -> str:
    """The start of a line, quoted for a message."""
    line = line.strip()
    return repr(line if len(line) <= 40 else line[:37] + "...")
