"""The units of a search: a group of queries against a block of the database."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, Protocol

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.records import Record
from aligncli.engines.similarity.hits import Hit
from aligncli.engines.similarity.statistics import SetSize

Found = dict[int, list[Hit]]  # by the query's number


@dataclass(frozen=True)
class NumberedRecords:
    """Records, with their numbers in the input."""

    numbers: Sequence[int]
    records: Sequence[Record]
    letters: int


class QueryStrand(NamedTuple):
    """One strand of a query, with the query's number in the input."""

    number: int
    sign: str
    record: Record  # as it is aligned


@dataclass(frozen=True)
class SearchTask:
    """The work of one thread at a time: some queries against some targets."""

    finder: "HitFinder"
    queries: NumberedRecords
    targets: NumberedRecords
    signs: str
    seen: int  # letters of the database, up to the end of these targets

    @property
    def cost(self) -> int:
        """The cells that an exhaustive search would fill."""
        return len(self.signs) * self.queries.letters * self.targets.letters

    def strands(self) -> list[QueryStrand]:
        """Each query on each strand that is searched."""
        return [
            QueryStrand(number, sign, query.on_strand(sign))
            for number, query in zip(self.queries.numbers, self.queries.records, strict=True)
            for sign in self.signs
        ]


class HitFinder(Protocol):
    """A method of search: exhaustive, or seed and extend."""

    def find(self, task: SearchTask, monitor: "native.Monitor") -> Found:
        """The hits of a task that may be reported."""


def run_task(task: SearchTask, monitor: "native.Monitor") -> Found:
    """Runs a task with its own finder, on a thread or on another machine."""
    return task.finder.find(task, monitor)


def encoded(records: Sequence[Record], alphabet: Alphabet) -> tuple[bytes, list[int]]:
    """The records' codes end to end, and their lengths, as `native.Sequences` takes them."""
    letters = [record.letters for record in records]
    return alphabet.encode("".join(letters)), list(map(len, letters))


def grouped(numbered: Iterable[tuple[int, Record]], size: SetSize) -> Iterator[NumberedRecords]:
    """Gathers records into groups of about this size.

    A record is never split, so a long one makes a larger group. Empty ones are left out.
    """
    numbers: list[int] = []
    records: list[Record] = []
    letters = 0
    for number, record in numbered:
        if record.letters:
            numbers.append(number)
            records.append(record)
            letters += len(record.letters)
        if letters >= size.letters or len(records) >= size.records:
            yield NumberedRecords(numbers, records, letters)
            numbers, records, letters = [], [], 0
    if records:
        yield NumberedRecords(numbers, records, letters)


class DatabaseStream:
    """Reads a database a part at a time, and counts what has been read in `seen`."""

    def __init__(self, chunks: Iterable[list[Record]]) -> None:
        self._chunks = chunks
        self.seen = SetSize(0, 0)

    def of_size(self, size: SetSize) -> Iterator[NumberedRecords]:
        """The database, in consecutive parts of about this size."""
        for block in grouped(enumerate(chain.from_iterable(self._chunks)), size):
            letters, records = self.seen
            self.seen = SetSize(letters + block.letters, records + len(block.records))
            yield block
