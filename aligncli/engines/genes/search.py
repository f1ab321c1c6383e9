"""Finds the genes of cDNAs or proteins in a genome.

The seeds of a similarity search are chained into candidates as the genome is read. Once all of it
has been, the best candidates of each query are aligned with introns, each within its own stretch.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import groupby
from math import log
from operator import attrgetter
from typing import NamedTuple

from aligncli import native
from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.alphabets import DNA
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.genes import tuning
from aligncli.engines.genes.pieces import Gene, Piece, joined, selected
from aligncli.engines.genes.significance import set_evalues
from aligncli.engines.genes.spliced import Spliced, SplicedAligner
from aligncli.engines.genes.verdicts import judged
from aligncli.engines.pairwise.aligner import LOCAL_MODE, Request
from aligncli.engines.pairwise.batches import side_by_side
from aligncli.engines.selection import HitFilter
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.hits import Selection
from aligncli.engines.similarity.pipeline import SimilaritySearch, halves
from aligncli.engines.similarity.seeded import SeededMethod
from aligncli.engines.similarity.seeding import nats_per_unit
from aligncli.engines.similarity.statistics import SetSize
from aligncli.engines.similarity.targets import TargetBlock, Targets, TranslatedBlock, blocks_of
from aligncli.engines.similarity.tasks import SearchTask, TooManyHspsError
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import Machines, run_in_order, thread_count
from aligncli.scoring.introns import SHORTEST_INTRON


class _Candidate(NamedTuple):
    """A chain of seeds, with the stretch of a record in which its gene is looked for."""

    query: int  # the number of each in its input
    record: int
    sign: str  # of a cDNA's strand, or of the strand that a protein's gene is on
    part: Span  # of the query as it was given
    stretch: Span
    nats: float
    is_at_an_end: bool  # of its record, so that it may be a piece


class _Claim(NamedTuple):
    """A score for a part of a query."""

    part: Span
    score: float


class _Pair(NamedTuple):
    """A query and a stretch of the genome."""

    number: int  # of the query
    query: Record
    stretch: Record
    sign: str


@dataclass(frozen=True)
class _Alignments:
    """The work of one thread at a time: all the candidates of some queries."""

    aligner: SplicedAligner
    correction: Correction | None
    selection: Selection
    genome: SetSize
    queries: Sequence[tuple[int, Record]]
    pairs: Sequence[_Pair]

    @property
    def cost(self) -> int:
        """The cells of the pairs' tables."""
        return sum(len(pair.query.letters) * len(pair.stretch.letters) for pair in self.pairs)


@dataclass(frozen=True)
class GeneSearch:
    """Takes the seeds, the scores and the limits of a similarity search."""

    search: SimilaritySearch
    genetic_code: int

    def run(
        self, queries: Sequence[Record], genome: Targets, request: Request, workers: int | Machines
    ) -> Iterator[list[Alignment]]:
        """The genes of each query, best first. A query with none has a hit with `NO_TARGET`."""
        search, threads = self.search, thread_count(workers)
        request = replace(request, memory=request.memory.holding(queries), threads=threads)
        blocks: list[TargetBlock] = []
        tasks = self._seeding(queries, genome, blocks, request, isinstance(workers, int))
        cells = sum(len(each.letters) for each in queries) * search.expected_letters * 2
        candidates: dict[int, list[_Candidate]] = defaultdict(list)
        for found in run_in_order(_candidates, tasks, workers, Progress(cells or None)):
            for each in found:
                candidates[each.query].append(each)
            for number in {each.query for each in found}:
                candidates[number].sort(key=attrgetter("nats"), reverse=True)
                del candidates[number][self._most_genes * tuning.CANDIDATES_HELD :]
        letters = search.database_letters or sum(block.size.letters for block in blocks)
        size = SetSize(
            max(letters // search.target_frames.step, 1), sum(each.size.records for each in blocks)
        )
        aligner = SplicedAligner(search.scheme, LOCAL_MODE, request, self.genetic_code)
        groups = _grouped(self._pairs(queries, candidates, blocks, letters))
        work = (
            _Alignments(aligner, search.correction, search.selection, size, *own) for own in groups
        )
        for hits in run_in_order(_genes, work, workers, Progress(None)):
            yield from hits

    @property
    def _most_genes(self) -> int:
        selection = self.search.selection
        return max(tuning.MOST_GENES, selection.max_hits or 0, selection.max_targets or 0)

    def _seeding(
        self,
        queries: Sequence[Record],
        genome: Targets,
        blocks: list[TargetBlock],
        request: Request,
        is_local: bool,
    ) -> Iterator[SearchTask]:
        """It adds each block to `blocks`, as the genome is needed again."""
        search, held = self.search, request.memory
        groups = search.groups(queries, request.threads)
        spare_threads = max(request.threads // max(len(groups), 1), 1) if is_local else 1
        settings = search.method, search.scheme, None, search.selection, request
        for block in blocks_of(genome, DNA, tuning.BLOCK, 0):
            held = replace(held, used=held.used + block.held_bytes)
            held.require(0, "a search with introns, which holds the genome,")
            blocks.append(block)
            targets = copy(block)  # which takes the codes with it when its tasks are done
            if search.target_frames.genetic_code:
                targets = TranslatedBlock(targets, search.target_frames)
            for _, frames in groups if targets.size.letters else ():
                yield SearchTask(*settings, frames, targets, 0, spare_threads)

    def _pairs(
        self,
        queries: Sequence[Record],
        candidates: dict[int, list[_Candidate]],
        blocks: Sequence[TargetBlock],
        letters: int,
    ) -> Iterator[tuple[int, Record, list[_Pair]]]:
        firsts, selection = [block.first for block in blocks], self.search.selection
        may_drop = selection.hit_filter != HitFilter() or selection.top or selection.max_targets
        enough = None if may_drop else selection.max_hits
        for number, query in enumerate(queries):
            least = log(max(len(query.letters) * letters, 1)) + tuning.CHAIN_BEYOND_CHANCE
            pairs, claims = list[_Pair](), list[_Claim]()
            for each in candidates.pop(number, ()):
                claim = _Claim(each.part, each.nats)
                if each.nats < least or len(pairs) == self._most_genes:
                    break
                piece = tuning.LEAST_PIECE, each.is_at_an_end
                if _is_outdone(claim, claims, tuning.LEAST_CHAIN_SHARE, *piece) or (
                    enough
                    and _is_outdone(claim, claims[enough - 1 : enough], tuning.MAY_OVERTAKE, *piece)
                ):
                    continue
                block = blocks[bisect_right(firsts, each.record) - 1]
                stretch = block.part(each.record - block.first, *each.stretch)
                pairs.append(_Pair(number, query, stretch, each.sign))
                claims.append(claim)
            yield number, query, pairs


def _grouped(
    queries: Iterable[tuple[int, Record, list[_Pair]]],
) -> Iterator[tuple[list[tuple[int, Record]], list[_Pair]]]:
    held, pairs = [], []
    for number, query, own in queries:
        held.append((number, query))
        pairs += own
        if max(len(held), len(pairs)) >= tuning.PAIRS_IN_A_TASK:
            yield held, pairs
            held, pairs = [], []
    if held:
        yield held, pairs


def _is_outdone(
    claim: _Claim,
    better: Iterable[_Claim],
    share: float,
    least_piece: float = 0,
    is_at_an_end: bool = False,
) -> bool:
    """Whether there is a far better one, unless this is enough of a piece that that one lacks."""
    (start, end), score = claim
    for (low, high), other in better:
        is_lacking = 2 * (min(end, high) - max(start, low)) <= end - start
        is_more_alike = score * (high - low) >= tuning.PIECE_LEAD * other * (end - start)
        is_piece = score >= least_piece and (is_lacking or (is_at_an_end and is_more_alike))
        if score < share * other and not is_piece:
            return True
    return False


def _candidates(task: SearchTask, monitor: "native.Monitor") -> list[_Candidate]:
    """Each stretch has room for exons that have no seed, but does not reach into the next copy."""
    assert isinstance(task.method, SeededMethod)
    try:
        kernel, hsps = task.method.ungapped_hsps(task, monitor)
    except TooManyHspsError:
        return [each for half in halves(task) for each in _candidates(half, monitor)]
    targets = task.targets
    dna, step = (targets.dna, 3) if isinstance(targets, TranslatedBlock) else (targets, 1)
    chains = native.gene_candidates(
        kernel, targets.codes, hsps, step > 1, nats_per_unit(task.scheme), SHORTEST_INTRON, monitor
    )
    found = []
    for (index, target), group in groupby(chains, lambda chain: chain[:2]):
        query, copies = task.queries[index], list(group)
        record, sign = target, query.record.view.strand
        if isinstance(targets, TranslatedBlock):
            record, sign = targets.strand_of(step * target)
        size, length = len(query.record.letters), dna.lengths[record]
        for at, (*_, first, last, start, end, nats) in enumerate(copies):
            floor, ceiling = _beside(copies, at, length)
            low, high = max(start - tuning.FLANK, floor), min(end + tuning.FLANK, ceiling)
            stretch = (length - high, length - low) if step > 1 and sign == "-" else (low, high)
            is_at_an_end = (first > 0 and low == 0) or (last < size and high == length)
            part = query.record.span(first, last)
            number = dna.number(record)
            found.append(_Candidate(query.number, number, sign, part, stretch, nats, is_at_an_end))
    return found


def _beside(
    copies: Sequence[tuple[int, int, int, int, int, int, float]], index: int, length: int
) -> Span:
    """The stretch between the neighbours of a chain, with room for its own outer codons."""
    start, end = copies[index][4] - tuning.AT_AN_END, copies[index][5] + tuning.AT_AN_END
    floor = min(copies[index - 1][5], start) if index else 0
    ceiling = max(copies[index + 1][4], end) if index + 1 < len(copies) else length
    return max(floor, 0), min(ceiling, length)


def _genes(task: _Alignments, monitor: "native.Monitor") -> list[list[Alignment]]:
    """The rows of each query."""
    found: dict[int, list[Spliced]] = defaultdict(list)
    for sign in "+-":
        if pairs := [pair for pair in task.pairs if pair.sign == sign]:
            numbers, queries, stretches, _ = zip(*pairs, strict=True)
            genes = task.aligner.genes(side_by_side(queries, stretches), sign, monitor)
            kept = [each for each in zip(numbers, genes, strict=True) if each[1].hit.path.length]
            hits = [each.hit for _, each in kept]
            set_evalues(hits, task.selection, task.correction, task.genome, monitor)
            for number, each in kept:
                found[number].append(each)
    return [
        _chosen(found[number], task) or [Alignment(query, NO_TARGET, 0)]
        for number, query in task.queries
    ]


def _chosen(found: list[Spliced], task: _Alignments) -> list[Alignment]:
    """Two stretches may give one gene, and two genes may be pieces of one."""
    merits = {id(hit): merit for hit, merit in found}
    pieces, claims = list[Piece](), list[_Claim]()
    for hit, merit in sorted(found, key=attrgetter("merit"), reverse=True):
        piece = Piece.of(hit, task.aligner.alphabet)
        claim = _Claim(piece.part, merit)
        if not (
            any(map(piece.overlaps, pieces))
            or _is_outdone(claim, claims, tuning.LEAST_SHARE, 0, True)
        ):
            pieces.append(piece)
            claims.append(claim)

    def claim_of(gene: Gene) -> _Claim:
        part = gene.pieces[0].part[0], gene.pieces[-1].part[1]
        return _Claim(part, sum(merits[id(hit)] for hit in gene.hits))

    genes, claims = [], []
    everyone = joined(pieces, has_introns=True)
    for gene in sorted(everyone, key=lambda gene: claim_of(gene).score, reverse=True):
        if not _is_outdone(claim_of(gene), claims, tuning.LEAST_SHARE):
            genes.append(gene)
            claims.append(claim_of(gene))
    genes = selected(genes, task.selection)
    for gene in genes if task.aligner.request.wants_verdicts else ():
        gene.give(judged(gene, task.aligner.genetic_code))
    return [hit.without_flanks() for gene in genes for hit in gene.hits]
