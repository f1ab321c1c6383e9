"""A named sequence, or a view of one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from aligncli.core.alphabets import reverse_complement
from aligncli.core.features import Feature
from aligncli.core.views import WHOLE, Span, View


class Annotation(NamedTuple):
    """What a file such as GenBank's says of a whole sequence."""

    is_circle: bool = False
    features: Sequence[Feature] = ()  # only if the reader was asked for them
    trace_letters: str = ""  # the bases of a Sanger trace, with a code where it has two peaks


class Reference(NamedTuple):
    """A whole target, as the header of SAM lists it."""

    name: str
    length: int
    is_circle: bool = False


@dataclass(slots=True)
class Record:
    """The letters that are aligned, in the case that they were given in, and where they lie."""

    name: str
    letters: str
    description: str = ""
    qualities: str = ""  # as FASTQ spells them, one for each letter, if the file had any
    view: View = WHOLE
    origin: "Record | None" = None  # the record of which this one is the other strand, or a frame
    # A part or another strand has none.
    annotation: Annotation = field(default=Annotation(), compare=False, repr=False)

    @property
    def full_length(self) -> int:
        """The length of the whole sequence."""
        return self.view.full_length(len(self.letters))

    @property
    def is_circle(self) -> bool:
        """Whether it is all of a circle. A region of one has ends."""
        return self.annotation.is_circle and self.view == WHOLE

    @property
    def as_given(self) -> "Record":
        """The record on the strand that the user gave."""
        return self.origin or self

    @property
    def key(self) -> tuple[str, str]:
        """What tells queries apart. Neighbours with the same key are reported as one."""
        return self.name, self.as_given.letters

    @property
    def title(self) -> str:
        """The whole header."""
        return f"{self.name} {self.description}" if self.description else self.name

    def cover(self, count: int) -> float:
        """The percentage of the whole sequence that so many of the letters make."""
        return min(100 * self.view.step * count / (self.full_length or 1), 100)  # round a circle

    def span(self, start: int, end: int) -> Span:
        """Where a slice of the letters lies on the forward strand of the whole sequence."""
        return (start, end) if self.view is WHOLE else self.view.span(start, end, len(self.letters))

    def part(self, start: int, end: int) -> "Record":
        """A slice of the letters, which keeps its place and lets go of the rest."""
        view = self.view.part(start, end, len(self.letters))
        letters, qualities = self.letters[start:end], self.qualities[start:end]
        return Record(self.name, letters, self.description, qualities, view)

    def holds(self, start: int, end: int) -> bool:
        """Whether it has all of a slice of the whole sequence."""
        low, high = self.span(0, len(self.letters))
        return low <= start and end <= high

    def within(self, start: int, end: int) -> "Record":
        """What it has of a slice of the whole sequence. It must be read forwards, as it is."""
        before, count = self.view.before, len(self.letters)
        return self.part(*(min(max(place - before, 0), count) for place in (start, end)))

    def on_strand(self, sign: str) -> "Record":
        """The record itself for +, and its reverse complement for -."""
        if sign == "+":
            return self
        letters, qualities = reverse_complement(self.letters), self.qualities[::-1]
        return Record(self.name, letters, self.description, qualities, self.view.flipped(), self)


LONG_ROW = 500_000  # columns


class _LongRow(Record):
    """Aligned genomes may fill the memory, so this keeps its row, and drops the gaps on demand."""

    __slots__ = ("_row",)

    @property
    def letters(self) -> str:
        """Those of the row."""
        return self._row.replace("-", "")

    @letters.setter
    def letters(self, row: str) -> None:
        self._row = row


def record_of_row(record: Record, row: str) -> Record:
    """The record with the letters of a row that has gaps."""
    if len(row) > LONG_ROW:
        return _LongRow(record.name, row, record.description, record.qualities, record.view)
    return replace(record, letters=row.replace("-", ""))


def spelt_qualities(scores: Iterable[int]) -> str:
    """Phred scores as FASTQ has them."""
    return "".join([chr(ord("!") + min(score, 93)) for score in scores])


def total_letters(records: Iterable[Record]) -> int:
    """The sum of their lengths."""
    return sum([len(record.letters) for record in records])


def references_of(records: Iterable[Record], are_regions: bool) -> Iterable[Reference]:
    """The whole sequences behind records. Regions of one record share its reference."""
    references = (
        Reference(each.name, each.full_length, each.annotation.is_circle) for each in records
    )
    return dict.fromkeys(references) if are_regions else references


def grouped(records: Iterable[Record], size: tuple[int, int]) -> Iterator[tuple[int, list[Record]]]:
    """Runs of about so many letters or records, each with the number of its first."""
    held: list[Record] = []
    first = letters = 0
    most_letters, most_records = size
    for record in records:
        held.append(record)
        letters += len(record.letters)
        if letters >= most_letters or len(held) >= most_records:
            yield first, held
            first, held, letters = first + len(held), [], 0
    if held:
        yield first, held
