"""Finds the reading frame and the frameshifts of coding DNA, from the proteins of its relatives."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import ne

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
        scores = list(map(max, *by_frame))
        relative = self._relatives[scores.index(max(scores))]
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
    for (index, count), (step, row) in zip(gene.broken, _faced(hit, gene), strict=True):
        place = first + gene.offset(index)
        # Codons on both sides are compared, as a protein does not show which base is lost.
        reach = 3 * min(tuning.CODONS_BESIDE_A_FRAMESHIFT, (place - done) // 3, row)
        near = DNA.fold(bases[place - reach : place + count + reach])
        other = relative[3 * row - reach :]
        if step == "X":
            forms = [(at, near[:at] + "-" * (3 - count) + near[at:]) for at in range(len(near) + 1)]
            forms = [each for each in forms if each[0] % 3 <= count]  # all in one codon
        else:
            forms = [
                (at + count, near[:at] + near[at + count :]) for at in range(0, 2 * reach + 1, 3)
            ]
        at, _ = min(forms, key=lambda form: (sum(map(ne, form[1], other)), abs(form[0] - reach)))
        cut = max(min(place - reach + at, len(bases)), done)
        codons, done = codons + bases[done:cut] + "-" * (3 - count), cut
    return codons + bases[done:]


def _faced(hit: Alignment, gene: Product) -> Iterator[tuple[str, int]]:
    """For each frameshift its step, and the index of the relative's residue there."""
    for step, row, _, start, end, *_ in hit.path.runs():
        for index, _ in gene.broken:
            if start <= index < end:
                yield step, row + (index - start) * (step != "D")
