"""Takes a sample from its placed records to its comparison: pile up, call, and annotate."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.circles import letters_in, split_span, wrapped, wrapped_end
from aligncli.core.comparisons import (
    PASS,
    Comparison,
    Difference,
    Reads,
    Unplaced,
    difference_name,
)
from aligncli.core.records import Record
from aligncli.core.views import Span, View
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.assemblies import without_extra_copies
from aligncli.engines.comparison.consensus import consensus
from aligncli.engines.comparison.double_peaks import TWO_BASE_CODES
from aligncli.engines.comparison.events import (
    Event,
    events_of_contigs,
    events_of_reads,
    lost_at_junctions,
    with_moves,
)
from aligncli.engines.comparison.genes import Annotator
from aligncli.engines.comparison.masking import Masks, is_hidden, masked, unmasked
from aligncli.engines.comparison.pileup import (
    VERDICTS,
    CalledAllele,
    Findings,
    Totals,
    doubt_lone_reads,
    findings_of,
    new_pileup,
)
from aligncli.engines.comparison.placing import Placed, PlacedBatch, Placer
from aligncli.engines.comparison.rows import aligned_row, painted
from aligncli.engines.comparison.samples import Sample
from aligncli.engines.comparison.spans import gaps, shared, size_of, union
from aligncli.runtime.memory import Memory

_RANGE_WORDS = {"missing": "missing", "inversion": "inv", "relocation": "moved"}
_BYTES_FOR_READING = 30_000_000  # the records that are read ahead
_DEPTH_BINS, _MOST_DEPTH_TRACKS = 250, 20


@dataclass(frozen=True)
class Comparer:
    """A reference with its genes, and what counts as a difference from it."""

    name: str
    targets: Sequence[Record]  # in upper case
    min_quality: int
    min_frequency: float  # from 0 to 1
    genetic_code: int
    masks: Masks

    def row(self) -> str:
        """The reference itself, as `Comparison.row` has a sample."""
        return "".join(
            painted(each.letters, [(*span, "N") for span in self.masks.get(number, ())])
            for number, each in enumerate(self.targets)
        )

    @cached_property
    def placer(self) -> Placer:
        """The mapper for this reference."""
        fields = ((each.name, each.letters, each.annotation.is_circle) for each in self.targets)
        names, letters, circles = zip(*fields, strict=True)
        return Placer(names, letters, circles, self.min_quality)

    @cached_property
    def annotators(self) -> dict[int, Annotator]:
        """The genes of each target that has features."""
        return {
            number: Annotator(each, self.genetic_code)
            for number, each in enumerate(self.targets)
            if each.annotation.features
        }

    def alignments(self, placed: Placed) -> list[Alignment]:
        """A record's pieces as alignments, each scored by its number of matches."""
        strands = {piece.strand for piece in placed.pieces}
        queries, found = {strand: placed.record.on_strand(strand) for strand in strands}, []
        for piece in placed.pieces:
            target, (start, end) = self.targets[piece.target], piece.span
            view = View(start, len(target.letters) - end)
            part = Record(target.name, letters_in(target.letters, start, end), view=view)
            path = piece.path._replace(target_start=0, target_end=end - start)
            found.append(Alignment(queries[piece.strand], part, path.matches, path))
        return found or [Alignment(placed.record, NO_TARGET, 0)]


class Comparing:
    """One sample's comparison, computed lazily as its alignments or its result are asked for."""

    def __init__(self, comparer: Comparer, sample: Sample, memory: Memory) -> None:
        self._comparer, self.sample, self._memory = comparer, sample, memory
        self._placer, self._lengths = comparer.placer, comparer.placer.lengths
        self._pileup = new_pileup(self._placer, sample.are_contigs)
        self._contigs, self._moved = list[Placed](), list[tuple[int, Span]]()
        self._has_qualities, self._batches = False, self._piled()

    def alignments(self) -> Iterator[list[Alignment]]:
        """The pieces of the records, some at a time. A record with none has an empty alignment."""
        for batch in self._batches:
            yield [one for each in batch.placed for one in self._comparer.alignments(each)]

    def _piled(self) -> Iterator[PlacedBatch]:
        batches = self._without_extra_copies() if self.sample.are_contigs else self.sample.batches
        for batch in batches:
            self._has_qualities |= bool(batch.records[0].qualities)
            piled = batch
            if self.sample.are_contigs:
                self._contigs += (closed := [each.rotated or each for each in batch.placed])
                piled = batch if closed == batch.placed else PlacedBatch.of(closed)
            self._pileup.add(*piled.encoded, piled.placements)
            size = self._pileup.size() + _BYTES_FOR_READING * (not self.sample.are_contigs)
            self._memory.require(size, f"counting the reads of {self.sample.name}")
            yield batch

    def _without_extra_copies(self) -> Iterable[PlacedBatch]:
        batches = list(self.sample.batches)
        placed = [each for batch in batches for each in batch.placed]
        if len(placed) == 1:
            return batches
        placed, self._moved = without_extra_copies(placed, self._lengths)
        rest = iter(placed)
        return (
            PlacedBatch(each.records, [next(rest) for _ in each.records], each.double_peaks)
            for each in batches
        )

    @cached_property
    def comparison(self) -> Comparison:
        """The result. Any reads that are left are piled up first."""
        deque(self._batches, 0)
        comparer, lengths = self._comparer, self._lengths
        findings = findings_of(self._pileup, comparer.min_quality, comparer.min_frequency)
        totals = Totals(*self._pileup.totals())
        if not self.sample.are_contigs and totals.records > tuning.MOST_CONTIGS_WITH_QUALITIES:
            doubt_lone_reads(findings)
        events = self._events(findings)
        # Misassemblies also give junctions, so keep only those at the end of an event.
        junctions = [
            each
            for each in findings.junctions
            if each.is_major and any(one.ends_at(each, lengths[one.target]) for one in events)
        ]
        for number, lost in lost_at_junctions(junctions, findings, lengths):
            findings.calls[number].append(lost)
        findings = masked(findings, comparer.masks, lengths)
        calls, moves = with_moves(findings.calls, self._placer)
        events_on = defaultdict(list)
        for each in (*events, *moves):
            mask = comparer.masks.get(each.target)
            if not (mask and is_hidden(each.start, each.end, mask, lengths[each.target])):
                events_on[each.target].append(each)
        rows, tally = [], Counter[str]()
        for number in range(len(lengths)):
            covered = findings.covered.get(number, [])
            rows += self._rows(number, calls.get(number, []), events_on[number], covered, tally)
        matches = max(tally["aligned"] - tally["snvs"], 0)
        closed = (each for each in self._contigs if not each.record.qualities)
        return Comparison(
            sample=self.sample.name,
            reference=comparer.name,
            rows=rows,
            covered=100 * tally["covered"] / sum(lengths),
            sample_covered=100 * totals.aligned_bases / max(totals.good_bases, 1),
            identity=100 * matches / (matches + tally["events"]) if matches else 0,
            depth=totals.piled_bases / sum(lengths),
            loose=list(self._loose_ends(findings)),
            overlap=max([0, *(self._placer.overlap_of_ends(each) or 0 for each in closed)]),
            records=totals.records,
            is_joined=self.sample.is_joined,
            reads=self._reads(totals, findings),
            has_good_bases=totals.good_bases > 0,
            new_circles=[comparer.targets[each].name for each in self._pileup.new_circles()],
            consensus=partial(consensus, comparer.targets, findings, junctions),
            row=partial(
                aligned_row, comparer.targets, findings._replace(calls=calls), comparer.masks
            ),
        )

    def _events(self, findings: Findings) -> list[Event]:
        circles = {number for number, each in enumerate(self._placer.circles) if each}
        circles.update(self._pileup.new_circles())
        if not self.sample.are_contigs:
            return events_of_reads(findings, self._lengths, circles)
        events = events_of_contigs(self._contigs, self._lengths, circles)
        return events + [
            Event(target, start, end, "relocation")
            for target, (start, end) in self._moved
            if not any(
                each.target == target and each.start < end and start < each.end for each in events
            )
        ]

    def _reads(self, totals: Totals, findings: Findings) -> Reads | None:
        if self.sample.are_contigs and not self._has_qualities:
            return None
        chimeras = max(totals.split - sum(each.support for each in findings.junctions), 0)
        counts = totals.off_target, totals.multimers, chimeras * (not self.sample.are_contigs)
        tracks = {
            each.name: self._pileup.depths(number, _DEPTH_BINS)
            for number, each in enumerate(self._comparer.targets[:_MOST_DEPTH_TRACKS])
            if totals.records > 1
        }
        off_target, multimers, chimeric = (100 * count / totals.records for count in counts)
        return Reads(off_target, multimers, chimeric, tracks)

    def _rows(
        self,
        number: int,
        calls: list[CalledAllele],
        events: list[Event],
        covered: list[Span],
        tally: Counter[str],
    ) -> list[Difference]:
        """The differences on one target. Its counts for coverage and identity go to `tally`."""
        target, length = self._comparer.targets[number], self._lengths[number]
        rows = [_difference(target, call) for call in calls]
        # Deleted and relocated spans have no reads, but must not be reported as missing.
        ranges = [each[:2] for each in calls if each.end - each.start > 1 and each.is_major]
        ranges += (
            each[1:3]
            for each in events
            if each.type == "relocation" and not shared(covered, *each[1:3])
        )
        if ranges:
            mask = self._comparer.masks.get(number, ())
            covered = unmasked([*covered, *_split(ranges, length)], mask, length)
        missing = gaps(covered, 0, length)
        sure = [each for each in rows if each.filter == PASS and each.type != "mixed"]
        lost = [(each.start, each.end) for each in sure if each.type in ("deletion", "replacement")]
        # The letters of a replacement may be in doubt, where the loss of the old ones is not.
        gone = (each for each in rows if each.type == "replacement" and each.frequency > 0.5)
        lost += ((each.start, each.end) for each in gone)
        long = [(start, end) for start, end in lost if end - start > tuning.LONG_DELETION]
        tally["covered"] += size_of(covered) - _covered_in(long, covered, length)
        tally["aligned"] += size_of(covered) - _covered_in(lost, covered, length)
        tally["snvs"] += sum(each.type == "snv" for each in sure)
        tally["events"] += len(sure)
        rows += (_range(target, Event(number, *span, "missing", 0, 0, 0)) for span in missing)
        rows += (_range(target, each) for each in events)
        rows.sort(key=lambda each: each.start)
        if annotator := self._comparer.annotators.get(number):
            annotator.annotate(rows, missing)
        return rows

    def _loose_ends(self, findings: Findings) -> Iterator[Unplaced]:
        """The unaligned (soft-clipped) bases other than N, and where they leave the reference."""
        names, lengths = self._placer.names, self._lengths
        for (target, position, keeps_left), size, _ in findings.loose_ends:
            base = wrapped(position - keeps_left, lengths[target]) + 1
            yield Unplaced(size, (names[target], base))
        # Sequencing errors clip a few bases off some reads, so ignore short clips among several.
        least = tuning.RAGGED_EDGE if len(self._contigs) > 1 and self._has_qualities else 1
        for placed in self._contigs:
            letters, spans, beside = placed.record.letters, placed.spans(), {}
            for piece, (start, end) in zip(placed.pieces, spans, strict=True):
                name, length = names[piece.target], lengths[piece.target]
                edges = (name, piece.span[0] + 1), (name, wrapped_end(piece.span[1], length))
                beside[start], beside[end] = edges if piece.strand == "+" else edges[::-1]
            for start, end in gaps(spans, *placed.good):
                if (bases := end - start - letters.count("N", start, end)) >= least:
                    yield Unplaced(bases, beside.get(start) or beside.get(end))


def _difference(target: Record, call: CalledAllele) -> Difference:
    start, end, letters, verdict, support, depth, _ = call
    replaced = letters_in(target.letters, start, end)
    if len(replaced) == len(letters) == 1:
        kind = "mixed" if letters in TWO_BASE_CODES else "snv"
    else:
        kind = "insertion" if not replaced else "replacement" if letters else "deletion"
    name = difference_name(start, end, replaced, letters, len(target.letters))
    return Difference(
        target.name, start, end, kind, replaced, letters, name, VERDICTS[verdict], support, depth
    )


def _range(target: Record, event: Event) -> Difference:
    _, start, end, kind, verdict, support, depth = event
    last = wrapped_end(end, len(target.letters))
    name = (f"{start + 1}_{last}" if end > start + 1 else f"{last}") + _RANGE_WORDS[kind]
    return Difference(
        target.name, start, end, kind, "", "", name, VERDICTS[verdict], support, depth
    )


def _split(spans: list[Span], length: int) -> list[Span]:
    return [part for span in spans for part in split_span(*span, length)]


def _covered_in(spans: list[Span], covered: list[Span], length: int) -> int:
    return sum(shared(covered, *part) for part in union(_split(spans, length)))
