"""Joins the hits that are pieces of one gene: at the ends of contigs, or around an insertion."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet
from aligncli.core.genes import Verdict
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.genes import tuning
from aligncli.engines.selection import within_limits
from aligncli.engines.similarity.hits import Selection

# How one piece leads to the next.
ADJACENT, INTERRUPTED, SPLIT = "adjacent", "interrupted", "split"


class Piece(NamedTuple):
    """A hit of an allele on a genome, whichever of the two was the query."""

    hit: Alignment
    alphabet: Alphabet  # that was aligned
    is_genome_query: bool
    allele: Record
    genome: Record
    part: Span  # of the allele, in bases even if it is a protein
    size: int  # of the whole allele, likewise
    span: Span  # on the genome

    @classmethod
    def of(cls, hit: Alignment, alphabet: Alphabet, is_genome_query: bool = False) -> "Piece":
        """The piece that a hit is."""
        sides = (hit.query, hit.query_span), (hit.target, hit.target_span)
        (allele, (start, end)), (genome, span) = sides[::-1] if is_genome_query else sides
        step = genome.view.step // allele.view.step or 1
        part, size = (step * start, step * end), step * allele.full_length
        return cls(hit, alphabet, is_genome_query, allele, genome, part, size, span)

    @property
    def contig(self) -> Hashable:
        """What tells its record of the genome from the others."""
        return self.genome.key if self.is_genome_query else self.genome.name

    @property
    def is_on_dna(self) -> bool:
        """Whether the genome is DNA, and not a protein or a text."""
        return self.alphabet.has_strands or self.genome.view.step > 1

    @property
    def flanks(self) -> tuple[int, int]:
        """The letters of the contig before and after it, in the allele's direction."""
        before, after = self.span[0], self.genome.full_length - self.span[1]
        return (before, after) if self.hit.strand == "+" else (after, before)

    @property
    def covers(self) -> tuple[float, float]:
        """The percentages of the allele and of the contig that it spans."""
        covers = self.hit.query_cover, self.hit.target_cover
        return covers[::-1] if self.is_genome_query else covers

    def overlaps(self, other: "Piece") -> bool:
        """Whether the two share over half of the shorter on one strand of the genome."""
        if (self.contig, self.hit.strand) != (other.contig, other.hit.strand):
            return False
        (start, end), (low, high) = self.span, other.span
        return 2 * (min(end, high) - max(start, low)) > min(end - start, high - low)

    def distances_to(self, later: "Piece") -> tuple[int, int]:
        """The bases between the two, in the allele and on their contig; below 0 if they overlap."""
        behind = self.genome.full_length - self.flanks[1]
        return later.part[0] - self.part[1], later.flanks[0] - behind


@dataclass(eq=False)
class Gene:
    """One copy of an allele, with its pieces in the allele's order."""

    pieces: list[Piece]
    joins: list[str] = field(default_factory=list)  # between each two

    @property
    def hits(self) -> list[Alignment]:
        """Its rows."""
        return [piece.hit for piece in self.pieces]

    @property
    def largest(self) -> Piece:
        """The piece that stands for the gene."""
        return max(self.pieces, key=attrgetter("hit.score")) if self.pieces[1:] else self.pieces[0]

    @property
    def score(self) -> float:
        """That of all its pieces."""
        return sum(hit.score for hit in self.hits)

    @property
    def identity(self) -> float:
        """Over all its columns, in percent."""
        matches = sum(hit.matches for hit in self.hits)
        columns = sum(hit.path.length - hit.ambiguous for hit in self.hits)
        return 100 * matches / columns if matches else 0

    @property
    def cover(self) -> float:
        """The percentage of the allele that its pieces span."""
        pairs = zip(self.pieces, self.pieces[1:], strict=False)
        twice = sum(max(one.part[1] - other.part[0], 0) for one, other in pairs)
        total = sum(piece.covers[0] for piece in self.pieces)
        return round(total - 100 * twice / self.pieces[0].size, 9) if twice else total

    def passes(self, selection: Selection) -> bool:
        """Whether its pieces pass together."""
        hit, hit_filter = self.largest.hit, selection.hit_filter
        if (hit.evalue or 0) > selection.evalue or self.score < selection.min_score:
            return False
        if len(self.pieces) == 1:
            return hit_filter.passes(hit)
        covers = self.cover, max(each.covers[1] for each in self.pieces)
        covers = covers[::-1] if self.largest.is_genome_query else covers
        is_other = hit_filter.allows_self or hit.query.name != hit.target.name
        return is_other and hit_filter.allows(self.identity, *covers)

    def give(self, verdict: Verdict) -> None:
        """Each of its rows gets the verdict on all."""
        for hit in self.hits:
            hit.verdict = verdict


def selected(ranked: Iterable[Gene], selection: Selection) -> list[Gene]:
    """Applies the filters and the limits to the genes of one query."""
    passing = (gene for gene in ranked if gene.passes(selection))
    limits = selection.max_targets, selection.top
    return within_limits(passing, attrgetter("largest.hit.target.name"), *limits)[
        : selection.max_hits
    ]


def joined(pieces: Iterable[Piece], has_introns: bool = False) -> list[Gene]:
    """The genes, in the order of their best pieces, each of which takes the best that fit it."""
    given, genes = list(pieces), dict[int, Gene]()
    by_allele: dict[Hashable, list[Piece]] = defaultdict(list)
    for piece in given:
        allele = piece.allele
        if piece.is_on_dna and (piece.hit.evalue or 0) <= tuning.PIECE_EVALUE:
            by_allele[allele.name if piece.is_genome_query else allele.key].append(piece)
        else:
            genes[id(piece)] = Gene([piece])
    for own in by_allele.values():
        waiting = {
            id(each): each for each in sorted(own, key=attrgetter("hit.score"), reverse=True)
        }
        neighbours = _Neighbours(list(waiting.values()), has_introns)
        while waiting:
            best = next(iter(waiting))
            gene = genes[best] = Gene([waiting.pop(best)])
            while neighbours.extend(gene, waiting):
                pass
    return [genes[id(piece)] for piece in given if id(piece) in genes]


class _Neighbours:
    """The pieces of one allele, by where they may join another. A repeat may have thousands."""

    def __init__(self, ranked: Sequence[Piece], has_introns: bool) -> None:
        self._has_introns = has_introns
        self._reach = tuning.FLANK if has_introns else tuning.LONGEST_INSERTION_AT_AN_END
        self._nearby: dict[tuple[Hashable, int], list[Piece]] = defaultdict(list)
        self._at_ends = [each for each in ranked if min(each.flanks) <= self._reach]
        del self._at_ends[tuning.MOST_GENES :]
        for piece in ranked:
            for window in {place // tuning.LONGEST_INSERTION for place in piece.span}:
                self._nearby[piece.contig, window].append(piece)

    def extend(self, gene: Gene, waiting: dict[int, Piece]) -> bool:
        """Moves the best piece that fits either end of a gene into it, if there is one."""
        first, last, offers = gene.pieces[0], gene.pieces[-1], []
        if first.part[0] >= tuning.LEAST_NEW_BASES:
            offers += [(each, self._join(each, first), True) for each in self._near(first, waiting)]
        if last.size - last.part[1] >= tuning.LEAST_NEW_BASES:
            offers += [(each, self._join(last, each), False) for each in self._near(last, waiting)]
        if not (fitting := [offer for offer in offers if offer[1]]):
            return False
        piece, join, is_before = max(fitting, key=lambda offer: offer[0].hit.score)
        gene.pieces.insert(0 if is_before else len(gene.pieces), waiting.pop(id(piece)))
        gene.joins.insert(0 if is_before else len(gene.joins), join)
        return True

    def _near(self, piece: Piece, waiting: dict[int, Piece]) -> list[Piece]:
        windows = (place // tuning.LONGEST_INSERTION for place in piece.span)
        near = sorted({window + step for window in windows for step in (-1, 0, 1)})
        others = [each for window in near for each in self._nearby.get((piece.contig, window), ())]
        others += self._at_ends if min(piece.flanks) <= self._reach else ()
        return [each for each in others if id(each) in waiting]

    def _join(self, one: Piece, other: Piece) -> str:
        """How the first leads to the second, if it does."""
        added = min(other.part[0] - one.part[0], other.part[1] - one.part[1])
        if added < tuning.LEAST_NEW_BASES:
            return ""
        if abs(one.hit.identity - other.hit.identity) > tuning.IDENTITY_MARGIN:
            return ""
        in_allele, in_genome = one.distances_to(other)
        is_in_line = one.contig == other.contig and one.hit.strand == other.hit.strand
        if is_in_line and in_genome >= -tuning.LONGEST_CONTIG_OVERLAP:
            if self._has_introns or in_genome > tuning.LONGEST_INSERTION:
                return ""
            if in_genome - in_allele < tuning.SHORTEST_INSERTION:
                return ADJACENT
            return (
                INTERRUPTED if min(abs(in_allele), abs(in_genome)) <= 2 * tuning.AT_AN_END else ""
            )
        unaligned = max(one.flanks[1], other.flanks[0])
        if unaligned <= (self._reach if self._has_introns else tuning.AT_AN_END):
            return SPLIT if -in_allele <= tuning.LONGEST_CONTIG_OVERLAP else ""
        return (
            INTERRUPTED if unaligned <= self._reach and abs(in_allele) <= tuning.AT_AN_END else ""
        )
