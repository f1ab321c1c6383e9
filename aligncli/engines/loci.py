"""Keeps one hit for each place on a genome, whichever gene or allele it is a hit of."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.circles import at_both_ends
from aligncli.core.views import Span

# An allele's entry may be longer than another's, as with its flanks, and so score more though it
# differs more. One that fits nearly exactly wins all the same, unless it is only a piece.
_NEARLY_EXACT, _NO_MERE_PIECE = 0.97, 0.85
_FAR_LONGER = 3


class _GenomeHit(NamedTuple):
    """A hit, with its place on the genome."""

    hit: Alignment
    record: Hashable
    span: Span
    length: int  # of that record
    cover: float  # the percentage of the gene that it spans

    @classmethod
    def of(cls, hit: Alignment, on_query: bool) -> "_GenomeHit":
        if on_query:
            return cls(hit, hit.query.key, hit.query_span, hit.query.full_length, hit.target_cover)
        return cls(hit, hit.target.name, hit.target_span, hit.target.full_length, hit.query_cover)

    @property
    def size(self) -> int:
        return self.span[1] - self.span[0]

    @property
    def exactness(self) -> float:
        """1 if the whole gene is there without a difference."""
        return self.hit.identity * self.cover / 100**2


def are_queries_the_genome(hits: Sequence[Alignment]) -> bool:
    """Whether the queries hold the genes that the targets are, and not the other way round."""
    if hits and bool(hits[0].query_frame) != bool(hits[0].target_frame):
        return bool(hits[0].query_frame)
    in_queries = sum(hit.query.full_length for hit in hits)
    in_targets = sum(hit.target.full_length for hit in hits)
    # A short contig may hold only a part of a gene, but it still meets many alleles of it.
    are_fewer = len({hit.query.name for hit in hits}) < len({hit.target.name for hit in hits})
    return in_queries > in_targets * (1 if are_fewer else _FAR_LONGER)


def are_as_long(hits: Sequence[Alignment]) -> bool:
    """Whether the lengths cannot tell the genome from the genes, as with trimmed amplicons."""
    ratios = (hit.query.full_length / hit.target.full_length for hit in hits)
    return bool(hits) and all(_NO_MERE_PIECE < ratio < 1 / _NO_MERE_PIECE for ratio in ratios)


def best_per_locus(
    hits: Sequence[Alignment], strength: Callable[[Alignment], float], on_queries: bool
) -> list[Alignment]:
    """The best hit at each locus, in their order.

    Of hits with equal `strength`, the more alike and complete is the better, and then the first.
    """

    def merit(each: _GenomeHit) -> tuple[float, ...]:
        return strength(each.hit), each.hit.identity, each.cover, each.hit.matches

    kept = set()
    placed = (_GenomeHit.of(hit, on_queries) for hit in hits)
    for leader, *others in _loci(sorted(placed, key=merit, reverse=True)):
        rivals = (
            each
            for each in others
            if each.exactness >= _NEARLY_EXACT and each.size >= _NO_MERE_PIECE * leader.size
        )
        kept.add(id(max([leader, *rivals], key=lambda each: each.exactness).hit))
    return [hit for hit in hits if id(hit) in kept]


def _loci(ranked: Iterable[_GenomeHit]) -> list[list[_GenomeHit]]:
    """Each hit joins a better one that it overlaps by more than half of the shorter."""
    loci: list[list[_GenomeHit]] = []
    taken: dict[Hashable, list[tuple[int, int, int]]] = defaultdict(list)
    for each in ranked:
        spans, own = at_both_ends(*each.span, each.length), taken[each.record]
        shared = [number for span in spans if (number := _locus_of(span, own)) is not None]
        if shared:
            loci[shared[0]].append(each)
        else:
            for span in spans:
                insort(own, (*span, len(loci)))
            loci.append([each])
    return loci


def _locus_of(span: Span, taken: list[tuple[int, int, int]]) -> int | None:
    """No span in `taken` holds another, so they are in order of their ends too."""
    start, end = span
    for at in reversed(range(bisect_left(taken, end, key=itemgetter(0)))):
        low, high, number = taken[at]
        if high <= start:
            break
        if 2 * (min(end, high) - max(start, low)) > min(end - start, high - low):
            return number
    return None
