"""Where each record of a sample belongs on the reference."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from aligncli import native
from aligncli.core.alphabets import DNA, encode_all, reverse_complement
from aligncli.core.paths import Path, as_path
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.reads import TWO_BASE_CODES, Read, prepared
from aligncli.engines.comparison.spans import size_of
from aligncli.scoring.ambiguity import neutral_pairs
from aligncli.scoring.gaps import AffineGaps
from aligncli.scoring.matrices import MatchScores
from aligncli.scoring.scheme import Scheme

SCHEME = Scheme(
    DNA,
    MatchScores(Decimal(tuning.MATCH), Decimal(tuning.MISMATCH)),
    AffineGaps(Decimal(tuning.GAP_OPEN), Decimal(tuning.GAP_EXTEND)),
    neutral_pairs(DNA),
)


class Piece(NamedTuple):
    """A stretch of a record that follows the reference in order, across gaps of any length."""

    target: int
    strand: str
    is_repeat: bool  # whether it fits about as well elsewhere
    path: Path  # on that strand of the whole record; on a circle it may run past the target's end

    @property
    def span(self) -> Span:
        """Its slice of the target."""
        return self.path.target_start, self.path.target_end

    def stretches(self) -> list["Piece"]:
        """Its parts between long gaps in the target, in the target's order."""
        paths = self.path.between_deletions(tuning.LONG_GAP)
        return [self._replace(path=path) for path in paths if path.matches]


class Placed(NamedTuple):
    """A record with its pieces, in its own order."""

    read: Read
    pieces: list[Piece]
    # If it is a whole circle that differs where it was cut: the same, cut in another place.
    turned: "Placed | None" = None

    def spans(self) -> list[Span]:
        """The slice of the record that each piece takes."""
        length = len(self.read.record.letters)
        return [
            path[:2] if strand == "+" else (length - path.query_end, length - path.query_start)
            for _, strand, _, path in self.pieces
        ]


class Batch(NamedTuple):
    """The work of one thread at a time. Its tag says where the records came from."""

    tag: int
    records: list[Record]

    @property
    def cost(self) -> int:
        """The bases to place."""
        return sum(len(record.letters) for record in self.records)


@dataclass(frozen=True)
class Placer:
    """A reference to place records on. Each process that it is sent to indexes it once."""

    names: tuple[str, ...]
    targets: tuple[str, ...]  # in upper case
    circles: tuple[bool, ...]
    min_quality: int

    @cached_property
    def lengths(self) -> list[int]:
        """The length of each target."""
        return list(map(len, self.targets))

    def index(self) -> "native.Mapper":
        """Builds the index, unless this process has it."""
        return _mapper(self.targets, self.circles)

    def __call__(self, batch: Batch, monitor: "native.Monitor") -> list[tuple[int, Placed]]:
        """Each record of a batch with its pieces, after the batch's tag."""
        reads = [prepared(record, self.min_quality) for record in batch.records]
        return [(batch.tag, self._with_turn(each, monitor)) for each in self._place(reads, monitor)]

    def _place(self, reads: list[Read], monitor: "native.Monitor") -> list[Placed]:
        copies = [self._as_copy(read) for read in reads]
        unknown = [
            "" if copy else read.record.letters[slice(*read.good)]
            for read, copy in zip(reads, copies, strict=True)
        ]
        found = self.index().place(encode_all(unknown, DNA), monitor)
        return [
            Placed(read, copy or [_on_whole_record(read, *piece) for piece in pieces])
            for read, copy, pieces in zip(reads, copies, found, strict=True)
        ]

    def _with_turn(self, placed: Placed, monitor: "native.Monitor") -> Placed:
        """A record whose ends meet on a circle is closed, so bases to spare there are inserted."""
        record, overlap = placed.read.record, self.overlap_of_ends(placed)
        if overlap is None or record.qualities or overlap >= tuning.LEAST_OVERLAP:
            return placed
        spans = placed.spans()
        if overlap <= 0 and (spans[0][0], spans[-1][1]) == placed.read.good:
            return placed
        cut = sum(max(spans, key=lambda span: span[1] - span[0])) // 2
        turned = Record(record.name, record.letters[cut:] + record.letters[:cut])
        return placed._replace(turned=self._place([prepared(turned, 0)], monitor)[0])

    def overlap_of_ends(self, placed: Placed) -> int | None:
        """By how much a record's ends pass each other on a circle, if they at least come near."""
        if not placed.pieces or not self.circles[placed.pieces[0].target]:
            return None
        first, last = placed.pieces[0], placed.pieces[-1]
        own = [each for each in placed.pieces if each.target == first.target]
        length, spanned = self.lengths[first.target], size_of(each.span for each in own)
        if first[:2] != last[:2] or 2 * spanned < length:
            return None
        start, end = (
            (first.span[0], last.span[1]) if first.strand == "+" else (last.span[0], first.span[1])
        )
        # Of all the ways to count it round the circle, this is the nearest to what was spanned.
        overlap = (end - start - spanned + length // 2) % length - length // 2 + spanned - length
        return overlap if overlap >= -tuning.NEIGHBOURING else None

    def _as_copy(self, read: Read) -> list[Piece]:
        """A copy of a target is that target, even if it is too short or too simple for seeds."""
        (start, end), letters = read.good, read.record.letters
        equal = self._by_letters.get(letters, ()) if start < end else ()
        for target in sorted(equal, key=lambda each: self.names[each] != read.record.name):
            path = Path(start, end, start, end, f"{end - start}=", end - start, 0, 0, 0)
            return [Piece(target, "+", False, path)]
        return []

    @cached_property
    def _by_letters(self) -> dict[str, list[int]]:
        numbers: dict[str, list[int]] = {}
        for number, letters in enumerate(self.targets):
            numbers.setdefault(letters, []).append(number)
        return numbers


def _on_whole_record(
    read: Read, target: int, is_minus: bool, is_repeat: bool, path: Sequence[Any]
) -> Piece:
    before = len(read.record.letters) - read.good[1] if is_minus else read.good[0]
    moved = as_path((path[0] + before, path[1] + before, *path[2:]))
    return Piece(target, "-" if is_minus else "+", is_repeat, moved)


def _score(one: str, other: str) -> int:
    """A mixed base that holds its partner is half a match, or it could never end an alignment."""
    is_half = (one, other) in SCHEME.neutral and {one, other} <= {*"ACGT", *TWO_BASE_CODES}
    return tuning.MATCH // 2 if is_half else int(SCHEME.score(one, other))


@lru_cache(maxsize=1)
def _mapper(targets: Sequence[str], circles: Sequence[bool]) -> "native.Mapper":
    table = [_score(one, other) for one in DNA.letters for other in DNA.letters]
    scoring = native.Scoring(table, len(DNA.letters), tuning.GAP_OPEN, tuning.GAP_EXTEND)
    complements = DNA.encode(reverse_complement(DNA.letters)[::-1])
    return native.Mapper(encode_all(list(targets), DNA), circles, scoring, complements)
