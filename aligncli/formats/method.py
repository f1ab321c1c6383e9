"""What the writers are told of how results were computed."""

from collections.abc import Callable
from typing import NamedTuple

from aligncli.core.alphabets import Alphabet
from aligncli.core.records import Record
from aligncli.scoring.scheme import Scheme


class MethodDescription(NamedTuple):
    """The scoring of a run, and the words that describe it."""

    name: str
    scheme: Scheme
    measure: str = "score"  # what `Alignment.score` holds: "score", "distance" or "length"
    scoring: str = ""  # in words
    name_for: Callable[[Record], str] | None = None  # where the method depends on the query
    common_part: str = ""  # what the matched letters are called, where they are the answer
    genetic_code: int | None = None  # if either side is translated
    translates_queries: bool = False
    has_misses: bool = False  # whether the user wants a row for a query with no hit
    has_pieces: bool = False  # whether a query's alignments are parts of one, and no alternatives
    is_spliced: bool = False
    shows_covers: bool = False  # as an alignment may leave out the ends of a sequence

    @property
    def alphabet(self) -> Alphabet:
        """The alphabet of the run."""
        return self.scheme.alphabet

    @property
    def sign(self) -> int:
        """The factor that makes a higher `Alignment.score` the better one."""
        return -1 if self.measure == "distance" else 1
