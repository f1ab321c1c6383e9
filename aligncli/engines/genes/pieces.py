"""Joins the hits that are pieces of one gene: at the ends of contigs, or around an insertion."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet
from aligncli.core.circles import shortest_offset
from aligncli.core.genes import Verdict
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.genes import tuning
from aligncli.engines.selection import name_ties, ties_beyond, within_limits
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
        length = self.genome.full_length
        in_genome = later.flanks[0] - (length - self.flanks[1])
        if max(self.span[1], later.span[1]) > length:  # which only a hit on a circle can be
            in_genome = shortest_offset(0, in_genome, length)
        return later.part[0] - self.part[1], in_genome

    def matches_within(self, start: int, end: int) -> int:
        """Its matches in a part of the allele."""
        step, runs = self.size // self.allele.full_length, self.hit.runs()
        spans = (run[3:5] if self.is_genome_query else run[1:3] for run in runs if run.step == "=")
        bases = sum(max(min(step * high, end) - max(step * low, start), 0) for low, high in spans)
        return bases // self.genome.view.step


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

    @cached_property
    def counts(self) -> tuple[int, int]:
        """Its matches and its columns. Where two pieces overlap, only the better one counts."""
        matches = sum(hit.matches for hit in self.hits)
        columns = sum(hit.path.length - hit.ambiguous for hit in self.hits)
        for (one, other), join in zip(pairwise(self.pieces), self.joins, strict=False):
            in_allele, in_genome = one.distances_to(other)
            twice = max(-in_allele, -in_genome if join == ADJACENT else 0, 0)
            if twice:
                end, start = one.part[1], other.part[0]
                matches -= min(
                    one.matches_within(end - twice, end), other.matches_within(start, start + twice)
                )
                columns -= twice // one.genome.view.step
        return matches, max(columns, matches)

    @property
    def identity(self) -> float:
        """Over all its columns, in percent."""
        matches, columns = self.counts
        return 100 * matches / columns if matches else 0

    @property
    def cut_off(self) -> int:
        """The bases of the allele that lie beyond the ends of its contigs."""
        first, last = self.pieces[0], self.pieces[-1]
        ends = (first.part[0], first.flanks[0]), (last.size - last.part[1], last.flanks[1])
        return sum(missing - room for missing, room in ends if 0 <= room < missing)

    @property
    def cover(self) -> float:
        """The percentage of the allele that its pieces span."""
        pairs = pairwise(self.pieces)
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
    target_of = attrgetter("largest.hit.target.name")
    passing = [gene for gene in ranked if gene.passes(selection)]
    passing = within_limits(passing, target_of, None, selection.top)
    kept = within_limits(passing, target_of, selection.max_targets)[: selection.max_hits]
    if ties := ties_beyond(passing, kept, attrgetter("score")):
        name_ties(kept[0].largest.hit, (gene.largest.hit for gene in ties))
    return kept


def joined(pieces: Iterable[Piece], has_introns: bool = False) -> list[Gene]:
    """The genes, in the order of their best pieces. Pieces on one contig are joined first."""
    given, genes = list(pieces), list[Gene]()
    by_allele: dict[Hashable, list[Gene]] = defaultdict(list)
    for piece in given:
        allele = piece.allele
        may_join = piece.is_on_dna and (piece.hit.evalue or 0) <= tuning.PIECE_EVALUE
        key = allele.name if piece.is_genome_query else allele.key
        (by_allele[key] if may_join else genes).append(Gene([piece]))
    reach = tuning.FLANK if has_introns else tuning.LONGEST_INSERTION_AT_AN_END

    def ends_of_contigs(piece: Piece) -> list[Hashable]:
        return [None] * (min(piece.flanks) <= reach)

    for own in by_allele.values():
        on_contigs = own if has_introns else _merged(own, _neighbourhoods, _join_on_a_contig)
        genes += _merged(on_contigs, ends_of_contigs, partial(_join_at_ends, reach, has_introns))
    by_best = {id(gene.largest): gene for gene in genes}
    return [by_best[id(piece)] for piece in given if id(piece) in by_best]


def _merged(
    genes: list[Gene],
    places_of: Callable[[Piece], list[Hashable]],
    join_of: Callable[[Piece, Piece], str],
) -> list[Gene]:
    """Each gene, best first, takes the best that fit its ends and share one of their places."""
    if len(genes) == 1:
        return genes
    waiting = dict.fromkeys(sorted(genes, key=attrgetter("score"), reverse=True))
    by_place: dict[Hashable, list[Gene]] = defaultdict(list)
    for gene in waiting:
        for place in {*places_of(gene.pieces[0]), *places_of(gene.pieces[-1])}:
            by_place[place] += [gene] * (len(by_place[place]) < tuning.MOST_GENES)  # of a repeat

    def offers(gene: Gene) -> Iterator[tuple[Gene, str, Gene]]:
        first, last = gene.pieces[0], gene.pieces[-1]
        for place in places_of(first) if first.part[0] >= tuning.LEAST_NEW_BASES else ():
            for other in filter(waiting.__contains__, by_place[place]):
                yield other, join_of(other.pieces[-1], first), gene
        for place in places_of(last) if last.size - last.part[1] >= tuning.LEAST_NEW_BASES else ():
            for other in filter(waiting.__contains__, by_place[place]):
                yield gene, join_of(last, other.pieces[0]), other

    merged = []
    while waiting:
        del waiting[gene := next(iter(waiting))]
        while fitting := [offer for offer in offers(gene) if offer[1]]:
            left, join, right = max(fitting, key=lambda offer: offer[0].score + offer[2].score)
            del waiting[right if left is gene else left]
            gene = Gene(left.pieces + right.pieces, [*left.joins, join, *right.joins])
        merged.append(gene)
    return merged


def _neighbourhoods(piece: Piece) -> list[Hashable]:
    """Stretches of its contig, of which it shares one with any piece that may join it there."""
    length, size = piece.genome.full_length, tuning.LONGEST_INSERTION
    windows = {place % max(length, 1) // size + step for place in piece.span for step in (0, 1)}
    return [(piece.contig, window) for window in sorted(windows)]


def _follows(one: Piece, other: Piece) -> bool:
    return min(other.part[0] - one.part[0], other.part[1] - one.part[1]) >= tuning.LEAST_NEW_BASES


def _join_on_a_contig(one: Piece, other: Piece) -> str:
    """How the first leads to the second, if it does."""
    in_allele, in_genome = one.distances_to(other)
    if not (
        _follows(one, other)
        and one.hit.strand == other.hit.strand
        and -tuning.LONGEST_OVERLAP <= in_genome <= tuning.LONGEST_INSERTION
    ):
        return ""
    if in_genome - in_allele < tuning.SHORTEST_INSERTION:
        return ADJACENT
    # An insertion leaves the allele whole, unless it is a copy of a part of that.
    return INTERRUPTED if min(in_allele, abs(in_genome)) <= 2 * tuning.AT_AN_END else ""


def _join_at_ends(reach: int, has_introns: bool, one: Piece, other: Piece) -> str:
    """The same across the ends of contigs, where the pieces must be about as alike."""
    in_allele, in_genome = one.distances_to(other)
    is_in_line = one.contig == other.contig and one.hit.strand == other.hit.strand
    unaligned = max(one.flanks[1], other.flanks[0])
    if (
        not _follows(one, other)
        or unaligned > reach
        or (is_in_line and in_genome >= -tuning.LONGEST_OVERLAP)
        or abs(one.hit.identity - other.hit.identity) > tuning.IDENTITY_MARGIN
    ):
        return ""
    if has_introns or unaligned <= tuning.AT_AN_END:
        return SPLIT if -in_allele <= tuning.LONGEST_OVERLAP else ""
    return INTERRUPTED if abs(in_allele) <= tuning.AT_AN_END else ""
