"""The units of a search: a group of queries against a block of the database."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, Protocol

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.records import Record
from aligncli.engines.similarity.hits import Hit
from aligncli.engines.similarity.statistics import Size

Found = dict[int, list[Hit]]  # by the query's number


@dataclass(frozen=True)
class Group:
    """Records, with their numbers in the input."""

    numbers: Sequence[int]
    records: Sequence[Record]
    letters: int


class Strand(NamedTuple):
    number: int
    sign: str
    record: Record  # as it is aligned


@dataclass(frozen=True)
class Task:
    finder: "Finder"
    queries: Group
    targets: Group
    signs: str
    seen: int  # letters of the database, up to the end of these targets

    @property
    def cost(self) -> int:
        return len(self.signs) * self.queries.letters * self.targets.letters

    def strands(self) -> list[Strand]:
        return [
            Strand(number, sign, query.on_strand(sign))
            for number, query in zip(self.queries.numbers, self.queries.records, strict=True)
            for sign in self.signs
        ]


class Finder(Protocol):
    @property
    def group_size(self) -> Size:
        """The most queries in a task."""

    @property
    def block_size(self) -> Size:
        """The most targets in a task."""

    def find(self, task: Task, monitor: "native.Monitor") -> Found: ...


def run_task(task: Task, monitor: "native.Monitor") -> Found:
    return task.finder.find(task, monitor)


def encoded(records: Sequence[Record], alphabet: Alphabet) -> tuple[bytes, list[int]]:
    """The arguments of `native.Sequences`."""
    letters = [record.letters for record in records]
    return alphabet.encode("".join(letters)), list(map(len, letters))


def grouped(numbered: Iterable[tuple[int, Record]], size: Size) -> Iterator[Group]:
    """A record is never split, so a long one makes a larger group. Empty ones are left out."""
    numbers: list[int] = []
    records: list[Record] = []
    letters = 0
    for number, record in numbered:
        if record.letters:
            numbers.append(number)
            records.append(record)
            letters += len(record.letters)
        if letters >= size.letters or len(records) >= size.records:
            yield Group(numbers, records, letters)
            numbers, records, letters = [], [], 0
    if records:
        yield Group(numbers, records, letters)


class Blocks:
    """A stream of records, and the size of what has been read of it."""

    def __init__(self, chunks: Iterable[list[Record]]) -> None:
        self._chunks = chunks
        self.seen = Size(0, 0)

    def of_size(self, size: Size) -> Iterator[Group]:
        for block in grouped(enumerate(chain.from_iterable(self._chunks)), size):
            letters, records = self.seen
            self.seen = Size(letters + block.letters, records + len(block.records))
            yield block
