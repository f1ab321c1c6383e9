"""Keeps one gene for each place on a genome, whichever allele it is a copy of."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from operator import attrgetter, itemgetter
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.circles import at_both_ends
from aligncli.core.views import Span
from aligncli.engines.genes.pieces import Gene
from aligncli.engines.genes.tuning import FAR_LONGER, NEARLY_EXACT, NO_MERE_PIECE


class _Entrant(NamedTuple):
    """A gene, and what it is compared by."""

    gene: Gene
    strength: float
    identity: float
    cover: float
    size: int  # in columns

    @classmethod
    def of(cls, gene: Gene, strength: Callable[[Alignment], float]) -> "_Entrant":
        """What two pieces both have counts once."""
        matches, columns = gene.counts
        total = sum(map(strength, gene.hits))
        if gene.joins:
            total *= matches / max(sum(hit.matches for hit in gene.hits), 1)
        return cls(gene, total, gene.identity, gene.cover, columns)

    @property
    def exactness(self) -> float:
        """1 if the allele is there without a difference, as far as the contig goes."""
        cut_off = 100 * self.gene.cut_off / max(self.gene.largest.size, 1)
        return round(self.identity * (self.cover + cut_off) / 100**2, 9)

    @property
    def merit(self) -> tuple[float, ...]:
        """Of equally strong ones, the more alike and complete is the better."""
        return self.strength, self.identity, self.cover, self.gene.counts[0]

    def ties_with(self, other: "_Entrant") -> bool:
        """Alleles of any length are equal if neither is all there."""
        fits = [(each.gene.score, each.identity, each.cover == 100) for each in (self, other)]
        return fits[0] == fits[1]


def are_queries_the_genome(hits: Sequence[Alignment]) -> bool:
    """Whether the queries hold the genes that the targets are, and not the other way round."""
    if hits and bool(hits[0].query_frame) != bool(hits[0].target_frame):
        return bool(hits[0].query_frame)
    in_queries = sum(hit.query.full_length for hit in hits)
    in_targets = sum(hit.target.full_length for hit in hits)
    # A short contig may hold only a part of a gene, but it still meets many alleles of it.
    are_fewer = len({hit.query.name for hit in hits}) < len({hit.target.name for hit in hits})
    return in_queries > in_targets * (1 if are_fewer else FAR_LONGER)


def are_as_long(hits: Iterable[Alignment]) -> bool:
    """Whether the lengths cannot tell the genome from the genes, as with trimmed amplicons."""
    ratios = (hit.query.full_length / hit.target.full_length for hit in hits)
    verdicts = (NO_MERE_PIECE < ratio < 1 / NO_MERE_PIECE for ratio in ratios)
    return next(verdicts, False) and all(verdicts)


def best_per_locus(
    genes: Sequence[Gene], strength: Callable[[Alignment], float]
) -> list[tuple[Gene, list[str]]]:
    """The best gene at each locus, with the names of the other alleles that tie with it.

    Of genes that are equal in all, the first is the best.
    """
    entrants, kept = [_Entrant.of(gene, strength) for gene in genes], []
    for leader, *others in _loci(sorted(entrants, key=attrgetter("merit"), reverse=True)):
        rivals = (
            each
            for each in others
            if each.size >= NO_MERE_PIECE * leader.size and each.exactness >= NEARLY_EXACT
        )
        best = max([leader, *rivals], key=attrgetter("exactness"))
        tied = (each for each in (leader, *others) if each.ties_with(best))
        names = dict.fromkeys(each.gene.largest.allele.name for each in tied)
        del names[best.gene.largest.allele.name]
        kept.append((best.gene, list(names)))
    return kept


def _loci(ranked: Iterable[_Entrant]) -> list[list[_Entrant]]:
    """Each gene joins a better one that a piece of it overlaps by more than half of the shorter."""
    loci: list[list[_Entrant]] = []
    taken: dict[Hashable, list[tuple[int, int, int]]] = defaultdict(list)
    for each in ranked:
        places = [
            (span, taken[piece.contig])
            for piece in sorted(each.gene.pieces, key=attrgetter("hit.score"), reverse=True)
            for span in at_both_ends(*piece.span, piece.genome.full_length)
        ]
        shared = [number for place in places if (number := _locus_of(*place)) is not None]
        if shared:
            loci[shared[0]].append(each)
        else:
            for span, own in places:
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
