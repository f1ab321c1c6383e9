"""Several local alignments of one pair, by the method of Waterman and Eggert."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.paths import Path, as_path
from aligncli.engines.pairwise.aligner import LOCAL_MODE, UNLIMITED, Aligner, Request
from aligncli.engines.pairwise.batches import Batch, side_by_side
from aligncli.engines.pairwise.general import GENERAL_BUDGET
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.pairwise.strands import reversed_pairs
from aligncli.scoring.numbers import Number
from aligncli.scoring.scheme import Scheme


class More(NamedTuple):
    """A request for so many alignments with at least this score, after those that are known."""

    most: int
    least_score: Number
    known: Sequence[Path] = ()


class WatermanEggert(Aligner):
    """The best local alignments of each pair that have no letter pair in common."""

    _path_budget = _score_budget = GENERAL_BUDGET

    def __init__(self, scheme: Scheme, count: int | None, least: Decimal, request: Request) -> None:
        super().__init__(scheme, LOCAL_MODE, request)
        self.count, self.min_score = count, least

    def align(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        """The alignments pair by pair, best first."""
        aligner = ScoredAligner(self.scheme, LOCAL_MODE, self.request)
        limit = More(self.count or UNLIMITED, self.min_score)
        with_minus = set(reversed_pairs(batch, monitor, False) if self.request.finds_strand else ())
        found: list[Alignment] = []
        for number, (query, target) in enumerate(zip(*batch.pairs(), strict=True)):
            signs = "+-" if number in with_minus else self.request.signs
            own = [
                Alignment(strand, target, score, path)
                for strand in map(query.on_strand, signs)
                for score, path in best_alignments(
                    aligner, side_by_side([strand], [target]), [limit], monitor
                )[0]
            ]
            found += sorted(own, key=lambda alignment: -alignment.score)[: self.count]
        return list(map(self.neutral_columns.count, found))


def best_alignments(
    aligner: ScoredAligner, batch: Batch, wanted: Sequence[More], monitor: "native.Monitor"
) -> list[list[tuple[float, Path]]]:
    """The scores and paths that are wanted of each pair."""
    scale, request = aligner.scheme.scale, aligner.request

    @cache
    def in_units(least: Number) -> int:
        return min(max(-scale.units(-round(Decimal(least), 12)), 0), UNLIMITED)

    limits = [
        (min(most, UNLIMITED), in_units(least), [(each[0], each[2], each.cigar) for each in known])
        for most, least, known in wanted
    ]
    if aligner.is_vectorised:
        memory = request.memory.free // (2 * request.threads)
        # The tiled kernel stores the edges of every tile. The general one is slower but smaller.
        with suppress(MemoryError):
            found = native.tiled_waterman_eggert(
                *aligner.prepare(batch), monitor, native.TileLimits(), limits, memory
            )
            return [[(scale.number(units), as_path(path)) for units, path in own] for own in found]
    anew = (
        aligner.waterman_eggert(pair, len(known) + most, least, monitor)[len(known) :]
        for pair, (most, least, known) in zip(batch.singles(), limits, strict=True)
    )
    return [[(scale.number(units), path) for units, path in own] for own in anew]
