"""The filters and limits that every kind of search applies to its hits, in that order."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple, TypeVar

from aligncli.core.alignments import NO_TARGET, Alignment

_Hit = TypeVar("_Hit")


class HitFilter(NamedTuple):
    """The least percentages of a hit, and whether a query may hit its own ID."""

    identity: float = 0
    query_cover: float = 0
    target_cover: float = 0
    allows_self: bool = True

    @property
    def needs_path(self) -> bool:
        """Whether a hit must be traced back before it can be judged."""
        return bool(self.identity or self.query_cover or self.target_cover)

    def passes(self, hit: Alignment) -> bool:
        """Percentages are judged before they are rounded for printing."""
        if not self.allows_self and hit.query.name == hit.target.name:
            return False
        return not self.needs_path or self.allows(hit.identity, hit.query_cover, hit.target_cover)

    def allows(self, identity: float, query_cover: float, target_cover: float) -> bool:
        """Whether these percentages are high enough."""
        return (
            identity >= self.identity
            and query_cover >= self.query_cover
            and target_cover >= self.target_cover
        )


def within_limits(
    ranked: Iterable[_Hit],
    target_of: Callable[[_Hit], Hashable],
    max_targets: int | None,
    top: int | None = None,
) -> list[_Hit]:
    """Of one query's hits, best first: those in its best targets, and the `top` best in each."""
    counts: Counter[Hashable] = Counter()
    kept = []
    for hit in ranked:
        target = target_of(hit)
        is_extra_target = target not in counts and len(counts) == max_targets
        if not is_extra_target and counts[target] != top:
            counts[target] += 1
            kept.append(hit)
    return kept


def selected_occurrences(
    hits: list[Alignment], hit_filter: HitFilter, best: bool, max_targets: int | None
) -> Iterator[Alignment]:
    """Filters come first, so that the closest hit that passes them is never lost."""
    for _, group in groupby(hits, attrgetter("query.key")):
        own = list(group)
        kept = [hit for hit in own if not hit.is_miss and hit_filter.passes(hit)]
        if best and kept:
            least = min(hit.score for hit in kept)
            kept = [hit for hit in kept if hit.score == least]
        if max_targets:
            ranked = sorted(kept, key=attrgetter("score"))
            chosen = set(map(id, within_limits(ranked, attrgetter("target.name"), max_targets)))
            kept = [hit for hit in kept if id(hit) in chosen]  # still in the order of position
        yield from kept or [Alignment(own[0].query.as_given, NO_TARGET, 0)]
