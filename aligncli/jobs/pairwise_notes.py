"""Notes on pairwise results that are right, but may not answer what the user meant to ask.

The results are watched as they pass, so threads and clusters change nothing. A run gets at most one
of these notes, since one cause often explains them all.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from heapq import nlargest
from itertools import pairwise
from math import inf
from operator import attrgetter

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, NeutralPairs, hold_only
from aligncli.core.errors import note
from aligncli.core.records import Record
from aligncli.core.sources import Source
from aligncli.engines.pairwise.probes import SHORTEST_PROBE, Probes
from aligncli.engines.variants.best_targets import by_sample, on_best_target, overlap, sample_of
from aligncli.engines.variants.differences import differences
from aligncli.engines.variants.poor_ends import poor_ends
from aligncli.formats.method import MethodDescription
from aligncli.jobs.results import Batches
from aligncli.scoring.ambiguity import neutral_pairs
from aligncli.scoring.numbers import rounded_share

# Short pairs align so quickly that even a glance at each would show, so only the first get one.
_FIRST_PAIRS, _CELLS_WORTH_A_GLANCE = 2000, 1_000_000
_POOR_FIT, _CLEARLY_WORSE = 0.08, 1.25  # in the terms of `_misfit`
_PART = 0.75  # of the length of the other side, at most
# More than an adapter or a poor end: so many bases, and this share of the query.
_MANY_BASES, _LARGE_SHARE = 50, 0.2
_LONG_GAP = 30
_MANY_DIFFERENCES = 5  # in a poor end
_LEAST_OF_A_TRANSCRIPT = 0.35  # of the score that an exact copy would have
_BASES = "ACGTUacgtu"


class _Allowance:
    """What a run may spend on probes that find nothing: a few milliseconds."""

    def __init__(self) -> None:
        self.searches, self.cells = 12, 10_000_000

    def __bool__(self) -> bool:
        return self.searches > 0 and self.cells > 0

    def spend(self, probes: Probes) -> None:
        self.searches -= 1
        self.cells -= probes.cost


class Watch:
    """Looks for the usual mistakes in the results of one run."""

    def __init__(
        self, method: MethodDescription, signs: str, free_ends: str | None, zipped: bool
    ) -> None:
        """`free_ends` is None for a job that has no such option."""
        self._method, self._alphabet = method, method.alphabet
        self._doubts_strand = self._alphabet.has_strands and signs == "+"  # minus is a choice
        self._free_ends, self._zipped = free_ends, zipped
        self._has_noted = False
        self._for_pairs, self._for_ends = _Allowance(), _Allowance()
        self._worst_probed, self._samples_seen = 0.0, 0

    def poor_fits(self, batches: Batches, least_cells: int) -> Batches:
        """The same results, with a note if a pair's strands, ends or origins do not agree."""
        has_fixed_ends = self._free_ends == "none" and not self._alphabet.is_text
        seen = 0
        with closing(batches):
            for batch in batches:
                if batch and (self._doubts_strand or has_fixed_ends) and not self._has_noted:
                    cells = len(batch[0].query.letters) * len(batch[0].target.letters)
                    if cells >= max(least_cells, _CELLS_WORTH_A_GLANCE * (seen >= _FIRST_PAIRS)):
                        self._probe_the_worst(batch[:_FIRST_PAIRS])
                    seen += len(batch)
                yield batch

    def unlisted_differences(self, batches: Batches, must_fit: bool, as_variants: bool) -> Batches:
        """The same results, with a note if a query may differ in more than they list.

        `must_fit` says that each query is taken for a sample of the targets, not just compared.
        """
        neutral = neutral_pairs(DNA) if as_variants else self._method.scheme.neutral
        held: list[Alignment] = []  # of the last query, which may have more in the next batch
        with closing(batches):
            for batch in batches:
                if batch and not self._has_noted:
                    waiting, last = held + batch, sample_of(batch[-1], self._zipped)
                    start = len(waiting)
                    while start and sample_of(waiting[start - 1], self._zipped) == last:
                        start -= 1
                    self._check_samples(waiting[:start], must_fit, neutral)
                    held = on_best_target(waiting[start:])
                    rivals = (each for each in waiting[start:] if each not in held)
                    held += nlargest(1, rivals, attrgetter("score"))  # it may place the rest
                yield batch
        self._check_samples(held, must_fit, neutral)

    def poor_transcripts(self, batches: Batches) -> Batches:
        """The same results, with a note if a query does not seem to be a cDNA of its target."""
        least = _LEAST_OF_A_TRANSCRIPT * float(self._method.scheme.score("A", "A"))
        first, count = None, 0
        with closing(batches):
            for batch in batches:
                poor = [each for each in batch if each.score < least * _known(each.query.letters)]
                first, count = first or next(iter(poor), None), count + len(poor)
                yield batch
        if first is None:
            return
        query, target, advice = first.query, first.target, "so its exons may be wrong or incomplete"
        if len(query.letters) > len(target.letters) > 0:
            advice = "and is the longer one; --splice takes the cDNA first"
        elif self._doubts_strand:
            advice += "; --strand both also tries its other strand"
        if count > 1:
            advice += f". So it is with {count - 1:,} more; see the columns identity and qcover"
        note(f"much of {query.name} does not fit {target.name}, {advice}")

    def note_tie(self, best: Alignment, rival: Alignment) -> None:
        """Says that the order of the targets has decided which of them gets a query's variants."""
        self._note(
            f"{best.query.name} fits {best.target.name} and {rival.target.name} equally well, "
            "and is called against the first; --target-region chooses one"
        )

    def _note(self, message: str) -> None:
        if not self._has_noted:
            self._has_noted = True
            note(message)

    def _note_on_sample(self, message: str) -> None:
        self._note(
            f"{message}. To list how a sample differs from a reference, use aligncli compare"
        )

    def _probe_the_worst(self, alignments: Sequence[Alignment]) -> None:
        """Queries that fit nothing come first. Past the allowance, only a new low is probed."""
        misfits = self._misfits(alignments)
        if max(misfits) <= self._least_misfit:
            return
        of_query: dict[int, float] = {}
        for each, misfit in zip(alignments, misfits, strict=True):
            of_query[id(each.query)] = min(of_query.get(id(each.query), 1), misfit)
        ranked = sorted(
            zip(misfits, alignments, strict=True),
            key=lambda entry: (-of_query[id(entry[1].query)], -entry[0]),
        )
        for misfit, each in ranked:
            if misfit > self._least_misfit and not self._has_noted:
                self._worst_probed = max(self._worst_probed, misfit)
                self._probe(each)

    @property
    def _least_misfit(self) -> float:
        return _POOR_FIT if self._for_pairs else _CLEARLY_WORSE * self._worst_probed

    def _misfits(self, alignments: Sequence[Alignment]) -> list[float]:
        """The share of each pair's shorter side that, as mismatches, would explain its score."""
        letters, scheme, sign = self._alphabet.letters, self._method.scheme, self._method.sign
        scores = [float(scheme.score(letters[0], each)) for each in letters[:4]]
        match, loss = scores[0], scores[0] - min(scores) or 1
        lengths = (min(len(each.query.letters), len(each.target.letters)) for each in alignments)
        return [
            min((match - sign * each.score / length) / loss, 1) if length >= SHORTEST_PROBE else 0
            for each, length in zip(alignments, lengths, strict=True)
        ]

    def _probe(self, alignment: Alignment) -> None:
        query, target = alignment.query, alignment.target
        part, whole = sorted((query, target), key=lambda side: len(side.letters))
        side = "target" if whole is target else "query"
        is_shorter = len(part.letters) <= _PART * len(whole.letters)
        may_be_part = self._free_ends == "none" and is_shorter
        may_be_circle = self._free_ends == "none" and self._alphabet.has_strands and not is_shorter
        if not (self._doubts_strand or may_be_part or may_be_circle):
            return
        probes = Probes(part.letters, whole.letters, self._alphabet)
        self._for_pairs.spend(probes)
        if self._doubts_strand and probes.are_reversed():
            self._note(
                f"{query.name} seems to match {target.name} on the other strand, "
                "which was not aligned; --strand both takes the better one"
            )
        elif may_be_part and probes.lie_together():
            self._note(
                f"{part.name} seems to match only a part of {whole.name}, whose ends count as "
                f"gaps here; --free-ends {side} leaves them out"
            )
        elif may_be_circle and probes.are_rotated():
            self._note_on_sample(
                f"{query.name} seems to be a circle that starts at another base than "
                f"{target.name}; local --top 2 aligns both its parts"
            )

    def _check_samples(
        self, alignments: list[Alignment], must_fit: bool, neutral: NeutralPairs
    ) -> None:
        least = SHORTEST_PROBE if self._for_ends else _MANY_BASES if must_fit else inf
        suspects = {
            each.query.name
            for each in alignments
            if len(each.query.letters) - each.path.query_end + each.path.query_start >= least
            or each.path.gaps >= _LONG_GAP
            or (must_fit and self._may_have_poor_end(each))
        }
        self._samples_seen += len(alignments)
        chosen = (each for each in alignments if each.query.name in suspects) if suspects else ()
        for own in by_sample(chosen, self._zipped):
            if not self._has_noted:
                kept = on_best_target(own)
                self._check_ends(kept, own, must_fit)
                if must_fit:
                    self._check_parts(kept)
                    self._check_poor_ends(kept[0], neutral)
                self._check_gaps(kept[0], neutral)

    def _may_have_poor_end(self, alignment: Alignment) -> bool:
        """A local alignment has none, and of many short pairs only the first get a glance."""
        cells = len(alignment.query.letters) * len(alignment.target.letters)
        is_worth_it = self._samples_seen < _FIRST_PAIRS or cells >= _CELLS_WORTH_A_GLANCE
        return bool(self._free_ends) and is_worth_it and alignment.path.edits >= _MANY_DIFFERENCES

    def _check_poor_ends(self, best: Alignment, neutral: NeutralPairs) -> None:
        """A global alignment pairs even an end that belongs elsewhere, or nowhere."""
        if not self._free_ends:
            return
        query, target = best.query, best.target
        for end in poor_ends(best, self._alphabet, neutral):
            fact = f"the {end.side} {len(end.letters):,} bases of {query.name}"
            if _known(end.letters) >= SHORTEST_PROBE and self._for_ends:
                probes = Probes(end.letters, end.rest_of_target, DNA)
                self._for_ends.spend(probes)
                if probes.are_found():
                    self._note_on_sample(
                        f"{fact} fit another part of {target.name}, as in a circle that starts "
                        "elsewhere or beside a long deletion, so the differences listed there may "
                        "be false; local --top 2 aligns both parts"
                    )
            if end.differences >= _MANY_DIFFERENCES:
                self._note_on_sample(
                    f"{fact} fit {target.name} no better than chance, so the differences listed "
                    "there may be false; local leaves such an end out"
                )

    def _check_parts(self, kept: list[Alignment]) -> None:
        """What lies between two local alignments is in neither's differences."""
        for one, other in pairwise(sorted(kept, key=attrgetter("target_span"))):
            skipped = other.target_span[0] - one.target_span[1]
            is_in_order = (one.query_span < other.query_span) == (one.strand == "+")
            if skipped >= _LONG_GAP and is_in_order and one.strand == other.strand:
                self._note_on_sample(
                    f"{one.query.name} aligns in parts, and the {skipped:,} bases of "
                    f"{one.target.name} between them are not listed; global aligns across them"
                )

    def _check_ends(self, kept: list[Alignment], own: list[Alignment], must_fit: bool) -> None:
        best = kept[0]
        query, target, path = best.query, best.target, best.path
        total = _known(query.letters)
        left_out = total - sum(_known(each.query_part) for each in kept)
        if left_out < SHORTEST_PROBE:
            return
        rest = target.letters[: path.target_start] + target.letters[path.target_end :]
        fact = (
            f"{rounded_share(100 * left_out / total, 1):g}% of {query.name} is not aligned to "
            f"{target.name}, so no differences are listed there"
        )
        if len(kept) == 1 and self._for_ends:
            head, tail = query.letters[: path.query_start], query.letters[path.query_end :]
            before, after = target.letters[: path.target_start], target.letters[path.target_end :]
            # An end that has only diverged would be found where the alignment stops.
            if _known(head) >= _known(tail):
                probes = Probes(head, before[: -len(head) - SHORTEST_PROBE] + after, DNA)
            else:
                probes = Probes(tail, before + after[len(tail) + SHORTEST_PROBE :], DNA)
            self._for_ends.spend(probes)
            if probes.are_found():
                self._note_on_sample(
                    f"{fact}; if it is a circle that starts elsewhere, or is rearranged, "
                    "local --top 2 aligns both parts"
                )
        # A genome is meant to stick out beyond a gene that it holds.
        holds_target = _known(rest) < _LARGE_SHARE * len(target.letters)
        is_meant = holds_target and (self._free_ends == "query" or 2 * left_out > total)
        if must_fit and not is_meant and left_out >= max(_MANY_BASES, _LARGE_SHARE * total):
            self._probe(best)  # which may find the cause
            others = (each for each in own if each.target.name != target.name)
            if other := next((each for each in others if _places_rest(each, best, left_out)), None):
                name = other.target.name
                self._note_on_sample(
                    f"{fact}; it fits {name}, which --target-region {name} calls it against"
                )
            self._note_on_sample(f"{fact}; local --top 2 --strand both looks for that part")

    def _check_gaps(self, best: Alignment, neutral: NeutralPairs) -> None:
        """A gap at or beside N is never listed, though a long one of known bases may be real."""
        sides = [best.query.letters, best.target.letters]
        if best.path.gaps < _LONG_GAP or hold_only(sides, _BASES):
            return
        for gap in differences(best, self._alphabet, neutral).doubtful:
            is_inner = gap.column > 0 and gap.columns[1] < best.path.length
            size = _known(gap.letters or gap.reference)
            if is_inner and size >= _LONG_GAP:
                self._note_on_sample(
                    f"{best.query.name} may have {'gained' if gap.letters else 'lost'} {size:,} "
                    f"bases after {gap.start} of {best.target.name}, "
                    "which is not listed because of an N or another code there; -f plain shows it"
                )


def _places_rest(other: Alignment, best: Alignment, left_out: int) -> bool:
    """Whether another alignment matches most of the query's letters that the best leaves out."""
    return 2 * (other.matches - overlap(other.query_span, best.query_span)) > left_out


def _known(letters: str) -> int:
    return len(letters) - letters.count("N") - letters.count("n")


def noting_runs_of_n(sources: Sequence[Source]) -> list[Source]:
    """The same sources, of which the first record with a run of N gets a note as it is read."""
    has_noted = False

    def watched(source: Source) -> Iterator[list[Record]]:
        nonlocal has_noted
        for chunk in source.unchecked():
            if not has_noted and _has_run_of_n(" ".join([record.letters for record in chunk])):
                has_noted = True
                name = next(record.name for record in chunk if _has_run_of_n(record.letters))
                note(
                    f"{name} has a run of N, which is compared like any other letter here; "
                    "--ambiguous neutral treats it as unknown"
                )
            yield chunk

    return [Source(source.name, watched(source), source.is_literal) for source in sources]


def _has_run_of_n(letters: str) -> bool:
    return ("N" in letters or "n" in letters) and "NNNN" in letters.upper()
