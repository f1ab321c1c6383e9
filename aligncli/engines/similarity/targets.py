"""The database of a similarity search, as blocks of encoded targets.

A kernel sees only a block's codes. A record is made only for the part of a target that is hit.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from aligncli import native
from aligncli.core.alphabets import Alphabet, encode_all
from aligncli.core.circles import unrolled
from aligncli.core.records import Record, grouped
from aligncli.core.translation import Frames, residues
from aligncli.engines.index.file import IndexFile
from aligncli.engines.similarity.statistics import SetSize

Targets = Iterable[list[Record]] | IndexFile  # a stream of records, or an index


class TargetBlock(ABC):
    """Consecutive targets, of which the first is number `first` in the database."""

    first: int
    lengths: Sequence[int]
    is_last = False  # whether the database is known to end with it
    has_circles = False  # which are unrolled, and so longer than their records

    @cached_property
    def own_lengths(self) -> Sequence[int]:
        """The lengths without what unrolling has added."""
        if not self.has_circles:
            return self.lengths
        return [min(length, self.whole_length(at)) for at, length in enumerate(self.lengths)]

    @cached_property
    def size(self) -> SetSize:
        """What the block adds to the search space. Empty records add nothing."""
        return SetSize(sum(self.own_lengths), len(self.lengths) - self.lengths.count(0))

    @cached_property
    def distinct_lengths(self) -> set[int]:
        """The lengths that occur, which are far fewer than the targets."""
        return set(self.lengths)

    @cached_property
    def length_classes(self) -> set[int]:
        """The bit lengths of the targets' lengths. An empty target has no hit, and no class."""
        lengths = self.own_lengths if self.has_circles else self.distinct_lengths
        return {length.bit_length() for length in lengths if length}

    def length_class(self, target: int) -> int:
        """Which of those a target belongs to."""
        return self.own_lengths[target].bit_length()

    @property
    def longest(self) -> int:
        """The length of the longest target."""
        return max(self.distinct_lengths)

    def number(self, target: int) -> int:
        """The number in the database of the record that a target comes from."""
        return self.first + target

    def whole_length(self, target: int) -> int:
        """The length that counts for the statistics, which for a region is that of its record."""
        return self.lengths[target]

    @property
    def held_bytes(self) -> int:
        """The memory that its letters take."""
        return sum(self.lengths)

    @cached_property
    def codes(self) -> "native.Sequences":
        """The targets as the kernels take them. All the groups of queries share them."""
        return self._encode()

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "codes"}

    @abstractmethod
    def _encode(self) -> "native.Sequences": ...

    @abstractmethod
    def part(self, target: int, start: int, end: int) -> Record:
        """A slice of a target, with its name and its place."""


class RecordBlock(TargetBlock):
    """Targets that have been read from a file."""

    def __init__(
        self, first: int, records: Sequence[Record], alphabet: Alphabet, reach: int = 0
    ) -> None:
        """`reach` is the most letters that a hit can have, by which circles are unrolled."""
        self.has_circles = any(record.annotation.is_circle for record in records)
        if self.has_circles:
            records = [unrolled(record, reach) for record in records]
        self.first, self._records, self._alphabet = first, records, alphabet
        self.lengths = [len(record.letters) for record in records]

    def whole_length(self, target: int) -> int:
        """The length of the record, of which the target may be a region."""
        return self._records[target].full_length

    def _encode(self) -> "native.Sequences":
        return encoded(self._records, self._alphabet)

    def part(self, target: int, start: int, end: int) -> Record:
        """A slice of a target, with its name and its place."""
        return self._records[target].part(start, end)


class IndexBlock(TargetBlock):
    """Targets that the kernels read where they lie in an index."""

    def __init__(self, index: IndexFile, first: int, lengths: Sequence[int]) -> None:
        self._index, self.first, self.lengths = index, first, lengths

    @property
    def held_bytes(self) -> int:
        """None, as they stay in the file."""
        return 0

    def _encode(self) -> "native.Sequences":
        return self._index.codes(self.first, self.first + len(self.lengths))

    def part(self, target: int, start: int, end: int) -> Record:
        """A slice of a target, with its name and its place."""
        return self._index.part(self.first + target, start, end)


class TranslatedBlock(TargetBlock):
    """A block of DNA, with each frame of each record as a target."""

    def __init__(self, dna: TargetBlock, frames: Frames) -> None:
        self.dna, self._frames, self.first = dna, frames, dna.first
        self.is_last, self.has_circles = dna.is_last, dna.has_circles
        numbers = range(frames.number)
        self.lengths = [frames.length(frame, count) for count in dna.lengths for frame in numbers]

    @cached_property
    def size(self) -> SetSize:
        """As in BLAST, the search space is that of one frame."""
        return SetSize(sum(length // 3 for length in self.dna.own_lengths), self.dna.size.records)

    def number(self, target: int) -> int:
        """The number in the database of the record that a frame comes from."""
        return self.first + target // self._frames.number

    def strand_of(self, target: int) -> tuple[int, str]:
        """The record of the DNA's block that a frame comes from, and its strand."""
        record, frame = divmod(target, self._frames.number)
        return record, self._frames.signs[frame // 3]

    def whole_length(self, target: int) -> int:
        """The codons of the record that a frame comes from."""
        return self.dna.whole_length(target // self._frames.number) // 3

    def _encode(self) -> "native.Sequences":
        return self._frames.of_codes(self.dna.codes)

    def part(self, target: int, start: int, end: int) -> Record:
        """A slice of a frame, with the name and the place of its DNA, which is its origin."""
        record, frame = divmod(target, self._frames.number)
        bare, count = self.dna.part(record, 0, 0), self.dna.lengths[record]
        bases = bare.view._replace(after=bare.view.after - count)
        view = self._frames.view(frame, bases, count).part(start, end, self.lengths[target])
        letters = residues(self.codes.codes(target, start, end))
        first = view.before - bare.view.before
        codons = self.dna.part(record, first, first + 3 * len(letters))
        return Record(bare.name, letters, bare.description, view=view, origin=codons)


def encoded(records: Sequence[Record], alphabet: Alphabet) -> "native.Sequences":
    """The records as the kernels take them."""
    return encode_all([record.letters for record in records], alphabet)


def _of_index(index: IndexFile, first: int, end: int, reach: int) -> TargetBlock:
    if bisect_left(index.circles, first) == bisect_left(index.circles, end):
        return IndexBlock(index, first, index.lengths(first, end))
    return RecordBlock(first, list(map(index.record, range(first, end))), index.alphabet, reach)


def blocks_of(
    database: Targets, alphabet: Alphabet, size: SetSize, reach: int
) -> Iterator[TargetBlock]:
    """The database in blocks of about this size, for hits of up to `reach` letters.

    A record is never split.
    """
    if isinstance(database, IndexFile) and database.alphabet.is_open:
        database = database.chunks()  # text has no fixed codes
    blocks: Iterator[TargetBlock]
    if isinstance(database, IndexFile):
        runs = database.runs_of_records(size.letters, size.records)
        blocks = (_of_index(database, first, end, reach) for first, end in runs)
    else:
        groups = grouped(chain.from_iterable(database), size)
        blocks = (RecordBlock(first, records, alphabet, reach) for first, records in groups)
    for block in blocks:
        block.is_last = block.size.letters < size.letters and len(block.lengths) < size.records
        yield block
