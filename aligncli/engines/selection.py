"""The filters and limits that every kind of search applies to its hits, in that order."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple, TypeVar

from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.views import one_based

_Hit = TypeVar("_Hit")

MOST_TIES = 20  # that are named for one query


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


def name_ties(best: Alignment, ties: Iterable[Alignment]) -> None:
    """Names a best hit's equals that are left out: by their targets, or in its own by place."""

    def name_of(tie: Alignment) -> str:
        name = tie.target.name
        return "{}:{}-{}".format(name, *one_based(tie.target_span)) if name == own else name

    own = best.target.name
    best.ties = tuple(dict.fromkeys(map(name_of, ties)))[:MOST_TIES]


def ties_beyond(
    ranked: Iterable[_Hit], kept: Sequence[_Hit], score_of: Callable[[_Hit], float]
) -> list[_Hit]:
    """The hits that were not kept, though they score as much as the first that was."""
    if not kept:
        return []
    best, taken = score_of(kept[0]), set(map(id, kept))
    return [hit for hit in ranked if score_of(hit) == best and id(hit) not in taken]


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
            closest = within_limits(ranked, attrgetter("target.name"), max_targets)
            if ties := ties_beyond(ranked, closest, attrgetter("score")):
                name_ties(closest[0], ties)
            chosen = set(map(id, closest))
            kept = [hit for hit in kept if id(hit) in chosen]  # still in the order of position
        yield from kept or [Alignment(own[0].query.as_given, NO_TARGET, 0)]
