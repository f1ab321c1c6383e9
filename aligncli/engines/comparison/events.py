"""A sample's structural variants: inversions, relocations, and the deletions between them."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from aligncli import native
from aligncli.core.circles import shortest_offset
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.molecules import molecules
from aligncli.engines.comparison.pileup import (
    VERDICTS,
    Breakpoint,
    CalledAllele,
    Findings,
    Junction,
    findings_of,
    new_pileup,
)
from aligncli.engines.comparison.placing import Placed, PlacedBatch, Placer
from aligncli.engines.comparison.rearrangements import Interval, distinct, rearrangements
from aligncli.engines.comparison.spans import gaps, shared, union

_REPEAT = VERDICTS.index("repeat")


class Event(NamedTuple):
    """An inversion or a relocation."""

    target: int
    start: int
    end: int
    type: str
    verdict: int = 0
    support: int = 1
    depth: int = 1

    def ends_at(self, junction: Junction, length: int) -> bool:
        """Whether one of its ends is near a breakpoint of the junction."""
        return any(
            target == self.target
            and abs(shortest_offset(edge, position, length)) <= tuning.NEIGHBOURING
            for target, position, _ in junction[:2]
            for edge in (self.start, self.end)
        )


def events_of_contigs(
    contigs: Iterable[Placed], lengths: Sequence[int], circles: Container[int]
) -> list[Event]:
    """The events of each contig by itself, since a draft seldom has both breakpoints of one."""
    spans = defaultdict(list)
    for contig in contigs:
        intervals = [Interval(*each[:2], *each.span, each.is_repeat) for each in contig.pieces]
        for kind, each in rearrangements(intervals, lengths, circles):
            spans[each.target, kind, _REPEAT * each.is_repeat].append((each.start, each.end))
    return [
        Event(target, *span, kind, verdict)
        for (target, kind, verdict), own in spans.items()
        for span in distinct(own)
    ]


def events_of_reads(
    findings: Findings, lengths: Sequence[int], circles: Container[int]
) -> list[Event]:
    """The events from split reads: first from junctions that pass, then with each filtered kind."""
    found: dict[tuple[int, int, int, str], Event] = {}
    for verdict in sorted({each.verdict for each in findings.junctions}):
        own = [each for each in findings.junctions if each.verdict == verdict]
        sure = [each for each in findings.junctions if verdict and not each.verdict]
        events = [
            Event(each.target, each.start, each.end, kind)
            for molecule in molecules(sure + own, lengths)
            for kind, each in rearrangements(_clipped(molecule, findings), lengths, circles)
        ]
        for junction in own:
            explaining = [each for each in events if each.ends_at(junction, lengths[each.target])]
            for event in explaining or [_spanned_by(junction)]:
                figures = verdict, junction.support, junction.depth
                found.setdefault(event[:4], Event(*event[:4], *figures))
    return list(found.values())


def _spanned_by(junction: Junction) -> Event:
    """The event for a junction that no rearrangement explains, such as a tandem duplication's."""
    (target, start, _), (other, end, _) = junction[:2]
    return Event(target, start, max(end, start + 1) if target == other else start + 1, "relocation")


def _clipped(molecule: list[Interval], findings: Findings) -> list[Interval]:
    """The intervals of a molecule, with the first and the last clipped to the reads' coverage."""
    intervals = [Interval(*each[:4]) for each in molecule if each.start < each.end]
    for index in (0, -1) if len(intervals) > 1 else ():
        target, strand, start, end = intervals[index][:4]
        keeps_end = (index == 0) == (strand == "+")
        holes, slack = gaps(findings.covered[target], start, end), tuning.RAGGED_EDGE
        if keeps_end:
            start = max([start, *(last for _, last in holes if last < end - slack)])
        else:
            end = min([end, *(first for first, _ in holes if first > start + slack)])
        intervals[index] = Interval(target, strand, start, end)
    return intervals


def lost_at_junctions(
    junctions: Sequence[Junction], findings: Findings, lengths: Sequence[int]
) -> Iterator[tuple[int, CalledAllele]]:
    """The deletions between two junctions that pass and have few inserted bases and no N."""
    firm = [
        each
        for each in junctions
        if not each.verdict and len(each.letters) < tuning.RAGGED_EDGE and "N" not in each.letters
    ]
    sides = {side: each for each in firm for side in each[:2]}
    for (target, _, start, end, *_), *others in molecules(firm, lengths):
        leaving = sides.get(Breakpoint(target, start, True))
        if others or not leaving or Breakpoint(target, end, False) not in sides:
            continue
        for first, last in gaps(findings.covered[target], 0, lengths[target]):
            if abs(first - start) + abs(last - end) <= 2 * tuning.BREAKPOINT_SLACK:
                yield target, CalledAllele(first, last, "", 0, leaving.support, leaving.depth)


def with_moves(
    calls: dict[int, list[CalledAllele]], placer: Placer
) -> tuple[dict[int, list[CalledAllele]], list[Event]]:
    """Finds long insertions that align within a long deletion, and reports them as relocations.

    Small differences inside the relocated sequence are called from that alignment.
    """
    long = [(number, each) for number, own in calls.items() for each in own if _is_long(each)]
    deleted = [(number, each) for number, each in long if each.end - each.start >= tuning.LONG_GAP]
    inserted = [each for _, each in long if len(each.letters) >= tuning.LONG_GAP and deleted]
    homes: dict[int, list[Span]] = defaultdict(list)
    for number, each in deleted:
        homes[number].append((each.start, each.end))
    moved, events = [], list[Event]()
    records = [Record("", each.letters) for each in inserted]
    for call, placed in zip(inserted, placer.contigs(records, native.Monitor()), strict=True):
        pieces = [
            piece
            for piece in placed.pieces
            if not piece.is_repeat
            and piece.path.matches >= tuning.LONG_GAP
            and piece.path.mismatches <= tuning.DISTANT_COPY * piece.path.matches
            and shared(homes[piece.target], *piece.span) + tuning.NEIGHBOURING > piece.path.length
            and not (call.start < piece.span[1] and piece.span[0] < call.end)
        ]
        moved.append(placed._replace(pieces=pieces))
        events += (Event(each.target, *each.span, "relocation", *call[3:6]) for each in pieces)
    if not events:
        return calls, []
    pileup, batch = new_pileup(placer, True), PlacedBatch.of(moved)
    pileup.add(*batch.encoded, batch.placements)
    within, calls = findings_of(pileup, 0, 1), dict(calls)
    for number in within.calls:
        held = union((each.start, each.end) for each in events if each.target == number)
        own = [part for each in calls[number] for part in _outside(each, held)]
        calls[number] = sorted(own + within.calls[number])
    return calls, events


def _is_long(call: CalledAllele) -> bool:
    return not call.verdict and max(call.end - call.start, len(call.letters)) >= tuning.LONG_GAP


def _outside(call: CalledAllele, held: list[Span]) -> list[CalledAllele]:
    """An allele without the deleted spans that were only relocated."""
    if not _is_long(call) or not shared(held, call.start, call.end):
        return [call]
    rest = gaps(held, call.start, call.end)
    parts = [call._replace(start=start, end=end, letters="") for start, end in rest]
    kept = [each for each in parts if each.end - each.start >= tuning.RAGGED_EDGE]
    return [call._replace(end=call.start)] * bool(call.letters) + kept
