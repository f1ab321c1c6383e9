"""Finds the reading frame and the frameshifts of coding DNA, from the proteins of its relatives."""

from collections.abc import Sequence
from functools import cached_property
from operator import eq, ne

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, PROTEIN
from aligncli.core.genes import Product
from aligncli.core.records import Record
from aligncli.core.translation import translation
from aligncli.engines.genes.spliced import SplicedAligner
from aligncli.engines.msa import tuning
from aligncli.engines.msa.codons import Translated, translated
from aligncli.engines.msa.scores import local_score_table, local_scoring
from aligncli.engines.pairwise.aligner import LOCAL_MODE, Request
from aligncli.engines.pairwise.batches import side_by_side
from aligncli.scoring.scheme import Scheme


class FrameFinder:
    """Reads each gene as the relative that it is most like."""

    def __init__(self, genetic_code: int, scheme: Scheme) -> None:
        """The scheme is for protein."""
        self._code, self._scheme, self._relatives = genetic_code, scheme, list[Translated]()

    def learn(self, protein: Translated) -> None:
        """Takes a protein for a relative, unless there are enough."""
        if len(self._relatives) < tuning.MOST_FRAME_RELATIVES:
            self._relatives.append(protein)

    def translated(self, gene: Record) -> Translated:
        """The protein of a gene. With no relative, it is read in the one frame that is open."""
        bases = gene.letters
        frames = [translation(bases[skipped:], self._code) for skipped in range(3)]
        is_open = ["*" not in frame[:-1] for frame in frames]
        is_whole = frames[0].startswith("M") and frames[0].endswith("*") and not len(bases) % 3
        codons = bases if is_whole and is_open[0] else self._as_a_relative(gene, frames)
        if codons is None:
            is_clear = sum(is_open) == 1 and len(frames[0]) >= tuning.LONG_OPEN_FRAME
            codons = "-" * (-is_open.index(True) % 3 if is_clear else 0) + bases
        return translated(gene, codons, self._code)

    @cached_property
    def _aligner(self) -> SplicedAligner:
        return SplicedAligner(self._scheme, LOCAL_MODE, Request(), self._code, has_introns=False)

    def _as_a_relative(self, gene: Record, frames: Sequence[str]) -> str | None:
        """Its bases, with gaps that fill up broken codons. None if no relative tells the frame."""
        if not self._relatives:
            return None
        queries = [PROTEIN.encode(each[: tuning.CODONS_COMPARED]) for each in frames]
        codes = [PROTEIN.encode(each.letters) for each in self._relatives]
        by_frame = local_score_table(queries, codes, local_scoring(PROTEIN))
        # Of equal proteins, the one whose gene is the most alike shows best which base is lost.
        alike = (sum(map(eq, gene.letters, each.codons)) for each in self._relatives)
        ranks = list(zip(map(max, *by_frame), alike, strict=True))
        relative = self._relatives[ranks.index(max(ranks))]
        pair = side_by_side([Record("", relative.letters)], [Record("", gene.letters)])
        [(hit, _)] = self._aligner.genes(pair, "+", native.Monitor())
        is_exact = hit.path.matches >= tuning.SHORTEST_EXACT_MATCH and not hit.path.edits
        is_short = len(frames[0]) - hit.path.matches <= 1
        if hit.score < tuning.LEAST_FRAME_SCORE and not (is_exact and is_short):
            return None
        return _with_broken_codons(gene.letters, hit, DNA.fold(relative.codons))


def _with_broken_codons(bases: str, hit: Alignment, relative: str) -> str:
    gene = hit.target
    assert isinstance(gene, Product)
    first = gene.exons.spans[0][0]
    codons, done = "-" * (-first % 3), 0
    for index, count in gene.broken:
        place, (row, lacking) = first + gene.offset(index), _faced(hit, index)
        # Codons on both sides are compared, as a protein does not show which base is lost.
        reach = 3 * min(tuning.CODONS_BESIDE_A_FRAMESHIFT, max(place - done, 0) // 3, row)
        near = DNA.fold(bases[place - reach : place + count + reach])
        if lacking:
            cuts = (at for at in range(len(near) + 1) if at % 3 <= count)  # within one codon
            forms = {at: near[:at] + "-" * (3 * lacking - count) + near[at:] for at in cuts}
        else:
            cuts = (at for at in range(count, len(near) + 1, 3))
            forms = {at: near[: at - count] + near[at:] for at in cuts}
        other = relative[3 * row - reach :]
        at = min(forms, key=lambda at: (sum(map(ne, forms[at], other)), abs(at - reach)))
        cut = max(place - reach + at, done)
        codons, done = codons + bases[done:cut] + "-" * (3 - count), cut
    return codons + bases[done:]


def _faced(hit: Alignment, index: int) -> tuple[int, int]:
    """Where the relative faces a broken codon and its gap: the first residue, and how many."""
    steps, path = hit.path.steps, hit.path
    column = [at for at, step in enumerate(steps) if step != "I"][index - path.target_start]
    before, after = steps[:column].rstrip("I"), steps[column + 1 :].lstrip("I")
    row = path.query_start + len(before) - before.count("D")
    return row, len(steps) - len(before) - len(after) - (steps[column] == "D")
