"""Aligns a protein again with the DNA of its hits, which each stay in one reading frame."""

from collections.abc import Iterator
from typing import NamedTuple

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.genes import Verdict
from aligncli.engines.genes import tuning
from aligncli.engines.genes.pieces import ADJACENT, Gene, Piece
from aligncli.engines.genes.spliced import SplicedAligner
from aligncli.engines.genes.verdicts import judged
from aligncli.engines.pairwise.batches import side_by_side
from aligncli.engines.similarity.hits import Selection


class AcrossFrames(NamedTuple):
    """Judges the genes of proteins. Their hits must hold the letters beside them."""

    aligner: SplicedAligner  # without introns
    selection: Selection

    def judged(self, gene: Gene) -> tuple[Gene, Verdict]:
        """Where the protein is the query, one row replaces those on both sides of a frameshift."""
        runs = list(_adjacent_runs(gene))
        again = [self._aligned(run, run is runs[0], run is runs[-1]) for run in runs]
        joins = [join for join in gene.joins if join != ADJACENT]
        if not all(again):
            return gene, judged(gene, self.aligner.genetic_code)
        whole = Gene(list(filter(None, again)), joins)
        verdict = judged(whole, self.aligner.genetic_code)
        is_replaced = verdict.frameshifts and not gene.largest.is_genome_query
        return (whole if is_replaced else gene), verdict

    def _aligned(self, run: list[Piece], is_first: bool, is_last: bool) -> Piece | None:
        """None across the origin of a circle, or if the hits hold too few letters."""
        largest = Gene(run).largest
        allele, dna = largest.allele, largest.genome.as_given
        start = 0 if is_first else run[0].part[0] // 3
        end = allele.full_length if is_last else run[-1].part[1] // 3
        flanks = [run[0].part[0] - 3 * start, 3 * end - run[-1].part[1]]
        before, after = flanks if largest.hit.strand == "+" else flanks[::-1]
        low, high = min(each.span[0] for each in run), max(each.span[1] for each in run)
        if high > dna.full_length or not dna.holds(low, high):
            return None
        low = max(low - before - tuning.AT_AN_END, 0)
        high = min(high + after + tuning.AT_AN_END, dna.full_length)
        pair = side_by_side([allele.within(start, end)], [dna.within(low, high)])
        [(hit, _)] = self.aligner.genes(pair, largest.hit.strand, native.Monitor())
        self._carry_statistics(largest.hit, hit)
        return Piece.of(hit, largest.alphabet) if hit.path.length else None

    def _carry_statistics(self, old: Alignment, new: Alignment) -> None:
        if (statistics := self.selection.statistics) and old.bitscore is not None:
            gained = max(new.score - old.score, 0) / self.selection.unit
            bits = statistics.bits(gained) - statistics.bits(0)
            new.bitscore, new.evalue = old.bitscore + bits, (old.evalue or 0) * 2**-bits


def _adjacent_runs(gene: Gene) -> Iterator[list[Piece]]:
    run = gene.pieces[:1]
    for join, piece in zip(gene.joins, gene.pieces[1:], strict=True):
        if join != ADJACENT:
            yield run
            run = []
        run.append(piece)
    yield run
