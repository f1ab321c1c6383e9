"""`best_per_locus`: from the hits of all queries to one judged gene for each locus."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from operator import attrgetter

from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.errors import DataError, note
from aligncli.engines.genes.frameshifts import AcrossFrames
from aligncli.engines.genes.loci import are_as_long, are_queries_the_genome, best_per_locus
from aligncli.engines.genes.pieces import Gene, Piece, joined, selected
from aligncli.engines.genes.spliced import SplicedAligner, obstacle_to_splicing
from aligncli.engines.genes.tuning import PIECE_EVALUE
from aligncli.engines.genes.verdicts import judged
from aligncli.engines.pairwise.aligner import LOCAL_MODE, Request
from aligncli.engines.similarity.hits import Selection
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import by_query
from aligncli.jobs.database import Database


@dataclass(frozen=True)
class Loci:
    """Compares the hits of a search, once they are all there."""

    method: MethodDescription
    database: Database
    genetic_code: int
    strength: Callable[[Alignment], float]
    selection: Selection | None  # if the hits have yet to be joined and filtered
    wants_verdicts: bool

    def best(self, results: list[Alignment]) -> list[list[Alignment]]:
        """The rows of each query. One that is left with none has a hit with `NO_TARGET`."""
        hits = [each for each in results if not each.is_miss]
        on_queries = not self.method.is_spliced and are_queries_the_genome(hits)
        if not on_queries:
            self._require_unique_ids(hits)
        pieces = [Piece.of(hit, self.method.alphabet, on_queries) for hit in hits]
        rows: dict[int, list[Alignment]] = {}  # in place of each hit that stays
        whole: list[Piece] = []  # that were aligned across a frameshift
        for gene, ties in best_per_locus(self._genes(pieces, on_queries), self.strength):
            if not any(gene.largest.overlaps(each) for each in whole):
                shown = self._judged(gene, ties)
                if shown is gene:
                    rows |= {id(hit): [hit.without_flanks()] for hit in gene.hits}
                else:
                    rows[id(gene.largest.hit)] = shown.hits
                    whole += shown.pieces
        return [
            [row for hit in own for row in rows.get(id(hit), ())]
            or [Alignment(query, NO_TARGET, 0)]
            for query, own in by_query(results)
        ]

    def _genes(self, pieces: list[Piece], on_queries: bool) -> list[Gene]:
        if self.method.is_spliced:  # the rows of a gene follow each other, and share their verdict
            return [
                Gene(list(own)) for _, own in groupby(pieces, lambda each: id(each.hit.verdict))
            ]
        genes = [Gene([piece]) for piece in pieces]
        if are_as_long(piece.hit for piece in pieces if self._passes(Gene([piece]))):
            sides = ("query", "target") if on_queries else ("target", "query")
            note(
                "the queries are about as long as the targets; each {} is taken for a sample, "
                "and gets its best {} as the allele".format(*sides)
            )
            return self._selected(genes)
        return self._selected(joined(pieces)) if self.selection else genes

    def _passes(self, gene: Gene) -> bool:
        return not self.selection or gene.passes(self.selection)

    def _selected(self, genes: list[Gene]) -> list[Gene]:
        if not (selection := self.selection):
            return genes
        own = groupby(genes, attrgetter("largest.hit.query.key"))
        return [gene for _, ranked in own for gene in selected(ranked, selection)]

    def _judged(self, gene: Gene, ties: list[str]) -> Gene:
        piece = gene.largest
        is_protein_on_dna = piece.genome.view.step > piece.allele.view.step
        is_significant = (piece.hit.evalue or 0) <= PIECE_EVALUE
        if piece.hit.verdict:
            verdict = piece.hit.verdict
        elif is_protein_on_dna and is_significant and self.selection and self._aligner:
            gene, verdict = AcrossFrames(self._aligner, self.selection).judged(gene)
        elif self.wants_verdicts:
            verdict = judged(gene, self.genetic_code)
        else:
            return gene
        gene.give(verdict._replace(ties=ties))
        return gene

    @cached_property
    def _aligner(self) -> SplicedAligner | None:
        if obstacle_to_splicing(scheme := self.method.scheme):
            return None
        return SplicedAligner(scheme, LOCAL_MODE, Request(), self.genetic_code, has_introns=False)

    def _require_unique_ids(self, hits: list[Alignment]) -> None:
        hit = {each.target.name for each in hits}
        counts = Counter(each.name for each in self.database.references() if each.name in hit)
        for name, count in counts.items():
            if count > 1:
                raise DataError(
                    f"{self.database.name}: --best-per-locus needs unique target IDs, but {name} "
                    "is repeated; rename the records, or try --whole-header"
                )
