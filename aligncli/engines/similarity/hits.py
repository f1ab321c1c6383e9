"""HSPs and hits, and which hits are reported in what order.

An E-value depends on the size of the whole database, which a stream tells only at its end. Until
then, hits are held if they could still be reported, given the `seen` letters so far.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import exp, inf, log
from operator import attrgetter
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.paths import Path
from aligncli.engines.selection import MOST_TIES, HitFilter, name_ties, ties_beyond, within_limits
from aligncli.engines.similarity.statistics import SetSize, Statistics
from aligncli.engines.similarity.tuning import SIGNIFICANT_EVALUE

_ROUNDING_ALLOWANCE = 1e-6


class Hsp(NamedTuple):
    """A high-scoring segment pair: a local alignment of one of a task's queries and targets."""

    query_index: int
    target_index: int
    score: float
    path: Path
    corrected_score: float = 0  # once it is rescored; the E-value follows from this one


class Hit(NamedTuple):
    """An HSP of one query, as it is held until the whole database has been read."""

    alignment: Alignment  # with only the aligned letters of its target
    corrected_score: float
    rank: float  # from `Selection.rank`
    target_number: int  # in the database
    place: tuple[int, ...]  # in that target and among the frames, to break ties


def _place_in_order(hit: Hit) -> tuple[object, ...]:
    alignment = hit.alignment
    strength = hit.rank, -hit.corrected_score, -alignment.score
    return *strength, hit.target_number, hit.place, alignment.path


@dataclass(frozen=True)
class Selection:
    """Chooses and ranks hits by the user's filters and limits."""

    statistics: Statistics | None
    unit: float  # of corrected scores: the user's score for one point of BLAST's scheme
    hit_filter: HitFilter
    evalue: float
    min_score: float
    top: int | None  # hits for each pair
    max_targets: int | None
    max_hits: int | None
    significant_evalue: float = SIGNIFICANT_EVALUE  # up to which a pair's further HSPs are listed

    piece_evalue: float = 0  # up to which a hit that fails the filter may be a piece of a gene
    lists_ties: bool = (
        False  # whether the equals of the best hit pass the limits, or are only named
    )

    @property
    def headroom(self) -> float:
        """By how much corrected scores are stored too low."""
        return self.statistics.headroom if self.statistics else 0

    def least_score(self, query_length: int, length_class: int, seen: int) -> float:
        """The least reportable score in a target whose `length.bit_length()` is `length_class`."""
        if self.statistics is None or self.evalue == inf:
            return self.min_score
        least = self.statistics.least_score(self.evalue, query_length, length_class, seen)
        return max(least * self.unit * (1 - _ROUNDING_ALLOWANCE), self.min_score)

    def may_be_piece(self, rank: float, seen: int) -> bool:
        """Whether a hit may still reach `piece_evalue`."""
        if not (self.piece_evalue and self.statistics):
            return bool(self.piece_evalue)
        return rank <= log(self.piece_evalue) - log(max(seen, 1)) + _ROUNDING_ALLOWANCE

    def admits(self, hit: Alignment) -> bool:
        """Whether a hit that has its E-value passes the filter, or may as part of a gene."""
        is_piece = self.piece_evalue and (hit.evalue or 0) <= self.piece_evalue
        return bool(is_piece) or self.hit_filter.passes(hit)

    def worst_rank(self, seen: int) -> float:
        """Beyond this, no database that has at least `seen` letters could leave a hit standing."""
        if self.statistics is None:
            return inf
        return log(self.evalue) - log(max(seen, 1)) + _ROUNDING_ALLOWANCE

    def rank(self, corrected_score: float, query_length: int, target_length: int) -> float:
        """A lower bound on the log E-value, less the log of the size of the database."""
        if self.statistics is None:
            return -corrected_score
        return self.statistics.least_log_evalue(corrected_score, query_length, target_length, 1)

    def strength(self, hit: Alignment) -> float:
        """What compares the hits of different queries: the score, unless it is mostly a repeat's.

        The correction for composition varies by more than one substitution, so with bit scores
        alone an allele could beat the exact one.
        """
        if self.statistics is None or hit.bitscore is None:
            return hit.score
        return min(self.statistics.bits(hit.score / self.unit), 2 * hit.bitscore)

    def best(self, hits: Iterable[Hit], seen: int) -> list[Hit]:
        """Drops the hits that no more of the database could bring back."""
        kept, ties = self._kept_and_ties(hits, seen)
        return kept + ties

    def _kept_and_ties(
        self, hits: Iterable[Hit], seen: int, is_final: bool = False
    ) -> tuple[list[Hit], list[Hit]]:
        """The ranked hits within the limits, and those beyond that score as much as the best."""
        worst, target_of = self.worst_rank(seen), attrgetter("target_number")
        ranked = sorted((hit for hit in hits if hit.rank <= worst), key=_place_in_order)
        ranked = within_limits(ranked, target_of, None, self.top) if self.top else ranked
        kept = within_limits(ranked, target_of, self.max_targets) if self.max_targets else ranked
        # With --max-targets, a later target may displace one with many hits. So hits beyond
        # --max-hits may still be reported, and are kept.
        if is_final or not self.max_targets:
            kept = kept[: self.max_hits]
        if len(kept) == len(ranked):
            return kept, []
        ties = ties_beyond(ranked, kept, attrgetter("alignment.score"))
        return kept, ties if self.lists_ties else ties[:MOST_TIES]

    def last_within_limit(self, hits: list[Hit], seen: int) -> Hit | None:
        """The last hit, or the last target's best hit, once a limit is full. It prunes `hits`."""
        if len(hits) < (self.max_targets or self.max_hits or inf):
            return None
        best, ties = self._kept_and_ties(hits, seen)
        hits[:] = best + ties
        if self.max_targets:
            best = within_limits(best, attrgetter("target_number"), max_targets=None, top=1)
        return best[-1] if len(best) == (self.max_targets or self.max_hits) else None

    def with_evalues(self, hits: Iterable[Hit], query_length: int, database: SetSize) -> list[Hit]:
        """The reported hits of a query, once the size of the whole database is known."""
        reported = []
        kept, ties = self._kept_and_ties(hits, database.letters, is_final=True)
        if ties and not self.lists_ties:
            name_ties(kept[0].alignment, (hit.alignment for hit in ties))
        for hit in kept + ties if self.lists_ties else kept:
            if self.statistics is not None:
                alignment, score = hit.alignment, hit.corrected_score
                # The whole target counts: in codons, if it is translated.
                lengths = query_length, alignment.target.full_length // alignment.target.view.step
                alignment.evalue = exp(self.statistics.log_evalue(score, *lengths, database))
                alignment.bitscore = self.statistics.bits(score)
                if alignment.evalue > self.evalue:
                    break
            reported.append(hit)
        return reported

    def lenient(self, evalue: float) -> "Selection":
        """Without the filters and the limits on a query's hits, and up to at least this E-value."""
        unlimited = replace(self, hit_filter=HitFilter(), max_targets=None, max_hits=None)
        return replace(unlimited, evalue=max(self.evalue, evalue), min_score=0)

    def among(self, ranked: Iterable[Alignment]) -> list[Alignment]:
        """Applies the filters and limits to what a more lenient search has reported."""
        strong = (
            each
            for each in filter(self.admits, ranked)
            if (each.evalue or 0) <= self.evalue and each.score >= self.min_score
        )
        target_of = attrgetter("target.name")
        passing = within_limits(strong, target_of, None, self.top)
        kept = within_limits(passing, target_of, self.max_targets)[: self.max_hits]
        if ties := ties_beyond(passing, kept, attrgetter("score")):
            name_ties(kept[0], ties)
        return kept
