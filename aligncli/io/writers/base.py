"""What a writer is told about a run, and what it must provide."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from aligncli.alignment import Alignment
from aligncli.records import Record
from aligncli.scoring.alphabets import Alphabet
from aligncli.scoring.matrices import PairScores

Reference = tuple[str, int]  # the name and the length of a target


@dataclass(frozen=True)
class Job:
    """How the results were computed."""

    method: str
    alphabet: Alphabet
    measure: str = "score"  # what `Alignment.score` holds: "score", "distance" or "length"
    scoring: str = ""
    pair_scores: PairScores | None = None
    method_for: Callable[[Record], str] | None = None  # where the method depends on the query


@dataclass(frozen=True)
class Style:
    """How the user wants them shown."""

    columns: Sequence[str] = ()
    header: bool = True
    width: int = 60
    colour: bool = False
    steps: bool = False


class Writer(ABC):
    """Keeps no state from one batch to the next, so the parts of a run can be joined."""

    needs_references = False
    shows_misses = False  # whether it is also told of the queries that had no hit

    def __init__(self, job: Job, style: Style) -> None:
        self.job = job
        self.style = style

    def header(self, references: Iterable[Reference]) -> str:
        return ""

    @abstractmethod
    def body(self, alignments: Sequence[Alignment]) -> str: ...

    def text(
        self, batches: Iterable[Sequence[Alignment]], references: Iterable[Reference] = ()
    ) -> Iterator[str]:
        """The header waits for the first batch, so a run that fails at once prints nothing."""
        bodies = map(self.body, batches)
        first = next(bodies, "")
        yield (self.header(references) if self.style.header else "") + first
        yield from bodies


def by_query(alignments: Iterable[Alignment]) -> Iterator[tuple[Record, list[Alignment]]]:
    for _, group in groupby(alignments, attrgetter("query.name", "query.letters")):
        members = list(group)
        yield members[0].query, members


def references_of(targets: Iterable[Record], are_regions: bool) -> Iterable[Reference]:
    """Regions of one record share its reference."""
    references = ((target.name, target.full_length) for target in targets)
    return dict.fromkeys(references) if are_regions else references
