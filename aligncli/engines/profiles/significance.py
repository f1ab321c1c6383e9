"""The E-values of a profile's hits, which count all their alignments and not just the best."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import cast

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.paths import Path
from aligncli.core.profiles import Profile
from aligncli.core.records import Record
from aligncli.engines.profiles import tuning
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.hits import Hsp
from aligncli.engines.similarity.published import Published
from aligncli.engines.similarity.statistics import DnaStatistics, SetSize, Statistics
from aligncli.scoring.scheme import Scheme

_FINE_STEP = 1 / 64


@dataclass(frozen=True)
class WithHeadroom(Statistics):
    """Statistics for corrected scores that are stored `headroom` too low.

    The pipeline skips pairs by their Smith-Waterman score, so no corrected score may exceed that.
    A Forward score can, by up to `headroom`, which is therefore added back only here.
    """

    plain: Statistics
    headroom: float

    @classmethod
    def above(cls, plain: Statistics, nats: float) -> "WithHeadroom":
        """The statistics of profiles, from those of their scheme."""
        if isinstance(plain, DnaStatistics):  # Forward scores do not come in steps
            plain = replace(plain, score_step=_FINE_STEP)
        return cls(plain.lambda_, plain.k, plain, nats / plain.lambda_)

    def bits(self, score: float) -> float:
        """The bit score."""
        return self.plain.bits(score + self.headroom)

    def log_evalue(
        self, score: float, query_length: int, target_length: int, database: SetSize
    ) -> float:
        """The logarithm of the E-value."""
        return self.plain.log_evalue(score + self.headroom, query_length, target_length, database)

    def least_log_evalue(
        self, score: float, query_length: int, target_length: int, seen: int
    ) -> float:
        """A lower bound on `log_evalue`."""
        return self.plain.least_log_evalue(score + self.headroom, query_length, target_length, seen)

    def least_score(self, evalue: float, query_length: int, length_class: int, seen: int) -> float:
        """A lower bound on the scores that reach `evalue`."""
        return self.plain.least_score(evalue, query_length, length_class, seen) - self.headroom


class ForwardCorrection(Correction):
    """Rescores the HSPs of profiles with the Forward algorithm, for `WithHeadroom`."""

    def __init__(
        self, scheme: Scheme, published: Published, composition: bool, rule: tuning.Rule
    ) -> None:
        super().__init__(scheme, published, composition)
        self._lambda = published.statistics.lambda_
        self._profile_rule = rule

    def corrected_scores(
        self,
        queries: Sequence[Record],
        targets: "native.Sequences",
        hsps: Sequence[Hsp],
        monitor: "native.Monitor",
    ) -> list[float]:
        """The Forward score around each HSP, less the HSP's loss for composition."""
        corrected = super().corrected_scores(queries, targets, hsps, monitor)
        forward, most_mean_odds = [], self._profile_rule.most_mean_odds
        for query, own in groupby(hsps, lambda hsp: hsp.query_index):
            model = cast(Profile, queries[query]).strands[0].model
            bands = [(hsp.target_index, *_band(hsp.path)) for hsp in own]
            forward += native.forward_scores(model, targets, bands, most_mean_odds, monitor)
        return [
            self._combined(hsp.score, left, nats)
            for hsp, left, nats in zip(hsps, corrected, forward, strict=True)
        ]

    def _combined(self, score: float, left: float, nats: float) -> float:
        rule, headroom = self._profile_rule, self._profile_rule.headroom / self._lambda
        excess = rule.forward_excess + rule.weak_excess * max(tuning.STRONG_FORWARD - nats, 0)
        corrected = (nats - excess) / self._lambda - (score - left)
        # A hit that loses over half of its score would be taken for a repeat.
        return min(max(corrected, left / 2) - headroom, left)


def without_fragments(ranked: Iterable[Alignment]) -> Iterator[Alignment]:
    """Drops a hit that goes on where a better one ends, as that one's Forward score counts it."""
    kept, reach = defaultdict[tuple[object, int], list[tuple[int, Path]]](list), tuning.FORWARD_BAND
    for hit in ranked:
        path, place = hit.path, (hit.target.name, hit.strand)
        middle = (path.query_start + path.query_end) // 2
        diagonal = hit.target_span[0] - path.query_start
        near = (each for step in (-1, 0, 1) for each in kept[place, diagonal // reach + step])
        if not any(
            abs(other - diagonal) <= reach and not better.query_start <= middle < better.query_end
            for other, better in near
        ):
            kept[place, diagonal // reach].append((diagonal, path))
            yield hit


def _band(path: Path) -> tuple[int, int]:
    diagonals = [run.target_start - run.query_start for run in path.blocks()]
    return min(diagonals) - tuning.FORWARD_BAND, max(diagonals) + tuning.FORWARD_BAND
