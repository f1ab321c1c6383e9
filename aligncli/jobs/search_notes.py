"""Notes on hits that a user would expect, and that a search does not list."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from operator import attrgetter

from aligncli.core.errors import LimitedNotes, note
from aligncli.core.records import Record
from aligncli.core.translation import Frames
from aligncli.engines.similarity.hits import Hit
from aligncli.engines.similarity.seeding import Seeder
from aligncli.engines.similarity.tuning import SIGNIFICANT_EVALUE


class MissingHits:
    """Says why hits that a user would expect are not listed, once for each reason."""

    def __init__(self, seeder: Seeder | None) -> None:
        self._seeder, self._notes = seeder, LimitedNotes()

    def consider(self, query: Record, hits: list[Hit], is_repetitive: bool) -> None:
        """Takes the reported hits of one query."""
        best = min((hit.alignment.evalue or 0 for hit in hits), default=inf)
        if is_repetitive and best > SIGNIFICANT_EVALUE:
            self._notes.note(
                "bias",
                f"{query.name} matches a target only by a repeat or a biased composition, which is "
                "not significant; --no-composition counts such a match in full",
            )
        seeder = None if self._notes.counts["tandem"] else self._seeder  # looking takes time
        if seeder and (piled := _on_one_place(hits)) and seeder.skips_copies_in(piled):
            self._notes.note(
                "tandem",
                f"{query.name} has a long tandem repeat, which aligns at every offset; "
                "only the first offsets are listed",
            )


def _on_one_place(hits: list[Hit]) -> Record | None:
    """The frame of a query that has two hits whose places on a target overlap, if there is one."""
    if len(hits) < 2:
        return None
    in_order = sorted(hits, key=attrgetter("target_number", "place"))
    for one, other in pairwise(in_order):
        if (
            one.target_number == other.target_number
            and other.place[0] < one.alignment.target_span[1]
        ):
            return one.alignment.query
    return None


def note_seedless(
    seeder: Seeder, queries: Sequence[Record], frames: Frames, corrects_composition: bool
) -> None:
    """Names the queries that have no seed in any of their frames."""
    long = [each for each in queries if seeder.takes(each, len(each.letters) // frames.step)]
    lacks, count = seeder.seedless(frames.of_records(long)), frames.number
    if names := [
        each.name for at, each in enumerate(long) if all(lacks[at * count : (at + 1) * count])
    ]:
        others = f" and {len(names) - 1} more" if len(names) > 1 else ""
        remedy = "--no-mask or --method sw" if seeder.masking else "--method sw"
        if seeder.masking and corrects_composition:
            remedy += ", with --no-composition"
        note(
            f"every word of {names[0]}{others} is ambiguous or of low complexity, "
            f"so nothing can be found there; try {remedy}"
        )
