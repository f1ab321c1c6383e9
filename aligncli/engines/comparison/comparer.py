"""Turns the pieces of a sample into its comparison: weigh, find rearrangements, annotate."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.comparisons import PASS, Comparison, Difference, Unplaced
from aligncli.core.records import Record
from aligncli.core.views import Span, View
from aligncli.engines.comparison import tuning
from aligncli.engines.comparison.assemblies import without_extra_copies
from aligncli.engines.comparison.evidence import Call, Witness, weighed
from aligncli.engines.comparison.genes import Annotator
from aligncli.engines.comparison.placing import Placed
from aligncli.engines.comparison.reads import TWO_BASE_CODES
from aligncli.engines.comparison.rearrangements import distinct, lost_at_junctions, rearrangements
from aligncli.engines.comparison.samples import Sample
from aligncli.engines.comparison.spans import gaps, shared, size_of, union, within_turn
from aligncli.engines.variants.differences import difference_name

_RANGE_WORDS = {"missing": "missing", "inversion": "inv", "relocation": "moved"}


@dataclass
class _OnTarget:
    """What the records of a sample say of one target, before it is weighed."""

    witnesses: list[Witness] = field(default_factory=list)
    # The ranges of its rearrangements, by their type and filter.
    moves: dict[tuple[str, str], list[Span]] = field(default_factory=lambda: defaultdict(list))
    lost: set[Span] = field(default_factory=set)  # at the junctions of those


class Comparer:
    """A reference with its genes. Its letters must be in upper case."""

    def __init__(self, targets: Sequence[Record], min_quality: int, genetic_code: int) -> None:
        self.targets, self._min_quality, self._genetic_code = targets, min_quality, genetic_code
        self.lengths = [len(each.letters) for each in targets]
        self._circles = [each.annotation.is_circle for each in targets]

    @cached_property
    def annotators(self) -> list[Annotator]:
        """The genes of each target."""
        return [Annotator(each, self._genetic_code) for each in self.targets]

    def compare(self, sample: Sample) -> Comparison:
        """All that one sample shows."""
        given = sample.records
        if sample.is_assembly:
            given = without_extra_copies(given, self.lengths)
        alignments, on_targets = [], defaultdict[int, _OnTarget](_OnTarget)
        for placed in given:
            own = list(self._alignments(placed))
            alignments += own or [Alignment(placed.read.record, NO_TARGET, 0)]
            if placed.turned:
                own = list(self._alignments(placed.turned))
            self._gather(placed.turned or placed, own, on_targets)
        rows, tally = [], Counter[str]()
        for number in range(len(self.targets)):
            rows += self._rows(number, on_targets[number], tally)
        loose = [end for placed in given for end in self._loose_ends(placed.turned or placed)]
        # Among many reads, some always end in a few bases that their errors keep from aligning.
        least = tuning.RAGGED_EDGE if len(given) > 1 and given[0].read.record.qualities else 1
        matches = max(tally["aligned"] - tally["snvs"], 0)
        return Comparison(
            sample.name,
            rows,
            100 * tally["covered"] / sum(self.lengths),
            100 * matches / (matches + tally["events"]) if matches else 0,
            [each for each in loose if each.bases >= least],
            sample.overlap,
            alignments,
        )

    def _gather(
        self, placed: Placed, alignments: list[Alignment], on_targets: dict[int, _OnTarget]
    ) -> None:
        for piece, alignment in zip(placed.pieces, alignments, strict=True):
            witness = Witness(_without_flanks(alignment), piece.is_repeat, self._min_quality)
            on_targets[piece.target].witnesses.append(witness)
        for kind, segment in rearrangements(placed.pieces, self.lengths, self._circles):
            doubt = "repeat" if segment.is_repeat else PASS
            on_targets[segment.target].moves[kind, doubt].append((segment.start, segment.end))
        for target, span in lost_at_junctions(placed, self.lengths):
            on_targets[target].lost.add(span)

    def _rows(self, number: int, gathered: _OnTarget, tally: Counter[str]) -> list[Difference]:
        """The rows of one target, whose figures are added to the tally."""
        target, length = self.targets[number], self.lengths[number]
        calls, shown = weighed(gathered.witnesses, length, self._min_quality)
        lost = gathered.lost.intersection(gaps(shown, 0, length))
        calls += (Call(start, end, "", "", 0) for start, end in lost)
        shown = union([*shown, *lost])
        rows, missing = [_difference(target, call) for call in calls], gaps(shown, 0, length)

        sure = [each for each in rows if each.filter == PASS and each.type != "mixed"]
        deleted = [(each.start, each.end) for each in sure if each.type == "deletion"]
        long = [(start, end) for start, end in deleted if end - start > tuning.LONG_DELETION]
        tally["covered"] += size_of(shown) - _shown_of(long, shown, length)
        tally["aligned"] += size_of(shown) - _shown_of(deleted, shown, length)
        tally["snvs"] += sum(each.type == "snv" for each in sure)
        tally["events"] += len(sure)

        rows += (_range(target, "missing", span) for span in missing)
        for (kind, doubt), spans in gathered.moves.items():
            rows += (_range(target, kind, span, doubt) for span in distinct(spans))
        rows.sort(key=lambda each: each.start)
        self.annotators[number].annotate(rows, missing)
        return rows

    def _loose_ends(self, placed: Placed) -> Iterator[Unplaced]:
        """The known bases of a record's good part that are in no piece, and what they adjoin."""
        letters, spans, beside = placed.read.record.letters, placed.spans(), {}
        for piece, (start, end) in zip(placed.pieces, spans, strict=True):
            name, length = self.targets[piece.target].name, self.lengths[piece.target]
            edges = (name, piece.span[0] + 1), (name, (piece.span[1] - 1) % length + 1)
            beside[start], beside[end] = edges if piece.strand == "+" else edges[::-1]
        for start, end in gaps(spans, *placed.read.good):
            bases = end - start - letters.count("N", start, end)
            yield Unplaced(bases, beside.get(start) or beside.get(end))

    def _alignments(self, placed: Placed) -> Iterator[Alignment]:
        """Each piece with its own letters of the target. Its score is its number of matches."""
        strands = {piece.strand for piece in placed.pieces}
        queries = {strand: placed.read.record.on_strand(strand) for strand in strands}
        for piece in placed.pieces:
            target, (start, end) = self.targets[piece.target], piece.span
            view = View(start, len(target.letters) - end)
            part = Record(target.name, _letters(target, start, end), view=view)
            path = piece.path._replace(target_start=0, target_end=end - start)
            yield Alignment(queries[piece.strand], part, path.matches, path)


def _letters(target: Record, start: int, end: int) -> str:
    if end <= len(target.letters):
        return target.letters[start:end]
    return "".join(
        target.letters[slice(*span)] for span in within_turn(start, end, len(target.letters))
    )


def _without_flanks(alignment: Alignment) -> Alignment:
    start, end = alignment.path[:2]
    path = alignment.path._replace(query_start=0, query_end=end - start)
    return Alignment(alignment.query.part(start, end), alignment.target, alignment.score, path)


def _difference(target: Record, call: Call) -> Difference:
    start, end, letters, doubt, _ = call
    replaced = _letters(target, start, end)
    if replaced and letters:
        kind = "mixed" if letters in TWO_BASE_CODES else "snv"
    else:
        kind = "deletion" if replaced else "insertion"
    name = difference_name(start, end, replaced, letters, len(target.letters))
    return Difference(target.name, start, end, kind, replaced, letters, name, doubt or PASS)


def _range(target: Record, kind: str, span: Span, doubt: str = PASS) -> Difference:
    start, end = span
    last = (end - 1) % len(target.letters) + 1
    place = f"{start + 1}_{last}" if end > start + 1 else f"{last}"
    return Difference(target.name, start, end, kind, "", "", place + _RANGE_WORDS[kind], doubt)


def _shown_of(spans: list[Span], shown: list[Span], length: int) -> int:
    parts = union(part for span in spans for part in within_turn(*span, length))
    return sum(shared(shown, *part) for part in parts)
