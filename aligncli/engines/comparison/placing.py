"""Maps the records of a sample to the reference, as minimap2 maps reads and contigs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from aligncli import native
from aligncli.core.alphabets import DNA, complement_codes, encode_all, hold_only
from aligncli.core.circles import letters_in, shortest_offset
from aligncli.core.paths import Path, as_path
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.double_peaks import TWO_BASE_CODES, without_double_peaks
from aligncli.engines.comparison.spans import size_of
from aligncli.engines.work import Work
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
_LETTERS = attrgetter("letters")


class Piece(NamedTuple):
    """One collinear local alignment of a record, like a line of PAF. Its gaps may be long."""

    target: int
    strand: str
    is_repeat: bool  # whether it aligns about as well elsewhere
    path: Path  # on that strand of the whole record; on a circle it may run past the target's end

    @property
    def span(self) -> Span:
        """Its slice of the target."""
        return self.path.target_start, self.path.target_end

    def split_at_deletions(self) -> list["Piece"]:
        """The pieces between its long deletions, in the target's order."""
        paths = self.path.between_deletions(tuning.LONG_GAP)
        return [self._replace(path=path) for path in paths if path.matches]


class Placed(NamedTuple):
    """A record with its pieces, in their order along the record."""

    record: Record
    good: Span  # what is left after trimming
    pieces: list[Piece]
    is_multimer: bool = False
    # For a whole circle that does not align cleanly at its ends: the same, started elsewhere.
    rotated: "Placed | None" = None

    def spans(self) -> list[Span]:
        """The slice of the record that each piece takes."""
        length = len(self.record.letters)
        return [
            path[:2] if strand == "+" else (length - path.query_end, length - path.query_start)
            for _, strand, _, path in self.pieces
        ]


class PlacedBatch:
    """Mapped records. Reads keep their pieces in C++ until Python asks for them."""

    def __init__(
        self,
        records: list[Record],
        places: "native.Placements | list[Placed]",
        double_peaks: Mapping[int, Span] | None = None,
    ) -> None:
        self.records, self._places, self.double_peaks = records, places, double_peaks or {}

    def __reduce__(self) -> tuple[Any, ...]:
        return PlacedBatch, (self.records, self.placed, self.double_peaks)

    @classmethod
    def of(cls, placed: list[Placed]) -> "PlacedBatch":
        """The batch of these records."""
        return cls([each.record for each in placed], placed)

    @cached_property
    def encoded(self) -> "tuple[native.Sequences, bytes]":
        """The letters and the qualities, for the kernels."""
        return _encoded(self.records)

    @cached_property
    def placements(self) -> "native.Placements":
        """The pieces, for the kernels."""
        if not isinstance(self._places, list):
            return self._places
        return native.Placements(
            [
                (good, [(one[0], one.strand == "-", *one[2:]) for one in pieces], is_multimer)
                for _, good, pieces, is_multimer, _ in self._places
            ]
        )

    @cached_property
    def placed(self) -> list[Placed]:
        """Each record with its pieces."""
        if isinstance(self._places, list):
            return self._places
        found = zip(self.records, self._places.fields(), strict=True)
        return [
            Placed(record, good, [_piece(*each) for each in pieces], is_multimer)
            for record, (good, pieces, is_multimer) in found
        ]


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
        return _mapper(self.targets, self.circles, native.Mapper)

    def __call__(self, task: Work[list[Record]], monitor: "native.Monitor") -> PlacedBatch:
        """Maps records, which all have qualities or none, and are all traces or none."""
        records, double_peaks = list(task.item), dict[int, Span]()
        are_traces = bool(records[0].annotation.trace_letters)
        trimming = native.Trimming(self.min_quality, are_traces, DNA.unknown_code[0])
        if are_traces or not hold_only(list(map(_LETTERS, records)), "ACGTN"):
            for number, record in enumerate(records):
                records[number], doubled = without_double_peaks(record, trimming)
                double_peaks |= {number: doubled} if doubled else {}
        if not records[0].qualities:
            placed = [self._with_rotation(each, monitor) for each in self.contigs(records, monitor)]
            return PlacedBatch(records, placed, double_peaks)
        encoded = _encoded(records)
        reads = PlacedBatch(records, self.index().place(*encoded, trimming, monitor), double_peaks)
        reads.encoded = encoded
        return reads

    def contigs(self, records: list[Record], monitor: "native.Monitor") -> list[Placed]:
        """Places records that have no qualities, and are in upper case."""
        copies = list(map(self._as_copy, records))
        others = [record for record, copy in zip(records, copies, strict=True) if not copy]
        trimming = native.Trimming(0, False, DNA.unknown_code[0])
        found = iter(
            PlacedBatch(others, self.index().place(*_encoded(others), trimming, monitor)).placed
        )
        return [copy or next(found) for copy in copies]

    def _with_rotation(self, placed: Placed, monitor: "native.Monitor") -> Placed:
        """Maps a whole circle again from another start, so extra bases at its ends are inserted."""
        record, overlap = placed.record, self.overlap_of_ends(placed)
        if overlap is None or overlap >= tuning.LEAST_OVERLAP:
            return placed
        spans = placed.spans()
        if overlap <= 0 and (spans[0][0], spans[-1][1]) == placed.good:
            return placed
        cut = sum(max(spans, key=lambda span: span[1] - span[0])) // 2
        rotated = Record(record.name, letters_in(record.letters, cut, cut + len(record.letters)))
        return placed._replace(rotated=self.contigs([rotated], monitor)[0])

    def overlap_of_ends(self, placed: Placed) -> int | None:
        """The overlap of a record's two ends on a circular target, or None if they are far apart.

        It is negative for a short gap between them.
        """
        if not placed.pieces:
            return None
        first, last = placed.pieces[0], placed.pieces[-1]
        own = [each.span for each in placed.pieces if each.target == first.target]
        length, spanned = self.lengths[first.target], size_of(own)
        is_circle = self.circles[first.target] or any(end > length for _, end in own)
        if not is_circle or first[:2] != last[:2] or 2 * spanned < length:
            return None
        start, end = (
            (first.span[0], last.span[1]) if first.strand == "+" else (last.span[0], first.span[1])
        )
        # The ends give the overlap only modulo the length. The aligned length picks the lap.
        overlap = spanned - length + shortest_offset(start + spanned, end, length)
        return overlap if overlap >= -tuning.NEIGHBOURING else None

    def _as_copy(self, record: Record) -> Placed | None:
        """An exact copy of a target maps to it, even if it is too short or repetitive to seed."""
        letters = record.letters
        equal = self._by_letters.get(letters, ())
        start, end = len(letters) - len(letters.lstrip("N")), len(letters.rstrip("N"))
        if not equal or start >= end:
            return None
        target = min(equal, key=lambda each: self.names[each] != record.name)
        path = Path(start, end, start, end, f"{end - start}=", end - start, 0, 0, 0)
        return Placed(record, (start, end), [Piece(target, "+", False, path)])

    @cached_property
    def _by_letters(self) -> dict[str, list[int]]:
        numbers: dict[str, list[int]] = {}
        for number, letters in enumerate(self.targets):
            numbers.setdefault(letters, []).append(number)
        return numbers


def _encoded(records: list[Record]) -> "tuple[native.Sequences, bytes]":
    qualities = "".join(map(attrgetter("qualities"), records)).encode()
    return encode_all(list(map(_LETTERS, records)), DNA), qualities


def _piece(target: int, is_minus: bool, is_repeat: bool, path: Sequence[Any]) -> Piece:
    return Piece(target, "-" if is_minus else "+", is_repeat, as_path(path))


def _score(one: str, other: str) -> int:
    """A two-base code scores half a match with either base, so an alignment can end in one."""
    is_half = (one, other) in SCHEME.neutral and {one, other} <= {*"ACGT", *TWO_BASE_CODES}
    return tuning.MATCH // 2 if is_half else int(SCHEME.score(one, other))


@lru_cache(maxsize=1)
def _mapper(
    targets: Sequence[str], circles: Sequence[bool], kind: "type[native.Mapper]"
) -> "native.Mapper":
    """The index. `kind` is part of the cache's key, as each kernel set has its own class."""
    table = [_score(one, other) for one in DNA.letters for other in DNA.letters]
    scoring = native.Scoring(table, len(DNA.letters), tuning.GAP_OPEN, tuning.GAP_EXTEND)
    return kind(encode_all(list(targets), DNA), circles, scoring, complement_codes(DNA))
