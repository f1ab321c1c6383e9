"""Aligns a cDNA or a protein with genomic DNA, with introns."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from aligncli import native
from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, PROTEIN, encode_all, reverse_complement
from aligncli.core.genes import BROKEN, Exons, Product
from aligncli.core.paths import as_path
from aligncli.core.records import Record
from aligncli.core.views import View
from aligncli.engines.genes.pieces import Gene, Piece
from aligncli.engines.genes.verdicts import judged
from aligncli.engines.pairwise.aligner import Aligner, Request
from aligncli.engines.pairwise.batches import Batch, Budget
from aligncli.engines.similarity.seeding import nats_per_unit, obstacle_to_seeding
from aligncli.scoring.codons import CLOSE, CLOSE_IDENTITY, DISTANT, CodonScores, Faults
from aligncli.scoring.gaps import AffineGaps
from aligncli.scoring.introns import splice_model
from aligncli.scoring.scheme import Scheme

_RESIDUES = PROTEIN.letters.encode().ljust(256, BROKEN.encode())


class Spliced(NamedTuple):
    """A gene, with its score without the cost of usual introns, by which copies are compared."""

    hit: Alignment
    merit: float


class SplicedAligner(Aligner):
    """Finds a spliced alignment of each pair. In a large table, it fills only around anchors.

    The scheme's alphabet is that of the queries. The strands are a cDNA's own, or else the DNA's.
    """

    _path_budget = _score_budget = Budget(1_000_000_000, 64)

    def __init__(
        self,
        scheme: Scheme,
        mode: str,
        request: Request,
        genetic_code: int = 1,
        has_introns: bool = True,
    ) -> None:
        super().__init__(scheme, mode, request)
        self.genetic_code = genetic_code
        if scheme.alphabet.is_protein:
            self._codons = CodonScores(scheme, nats_per_unit(scheme), genetic_code, has_introns)

    def align(self, batch: Batch, monitor: "native.Monitor") -> list[Alignment]:
        """The best gene of each pair, with the verdict on it."""
        hits = [each.hit for each in self.genes(batch, self.request.signs, monitor)]
        for hit in hits if self.request.wants_verdicts else ():
            hit.verdict = judged(Gene([Piece.of(hit, self.alphabet)]), self.genetic_code)
        return hits

    def genes(self, batch: Batch, signs: str, monitor: "native.Monitor") -> list[Spliced]:
        """The kernel takes both strands at once, as the anchors of one may rule out the other."""
        aligned = self._proteins if self.alphabet.is_protein else self._cdnas
        found = list(aligned(batch, signs, monitor))
        for hit, _ in found:
            self.neutral_columns.count(hit)
        return found

    def _cdnas(self, batch: Batch, signs: str, monitor: "native.Monitor") -> Iterator[Spliced]:
        scheme, alphabet, number = self.scheme, self.alphabet, self.scheme.scale.number
        strands = [[query.on_strand(sign) for query in batch.queries] for sign in signs]
        targets = encode_all([each.letters for each in batch.targets], alphabet)
        codes = [encode_all([each.letters for each in own], alphabet) for own in strands]
        found = native.spliced_cdnas(
            [  # of equal results, the query as it was given is taken for the transcript
                (native.Pairs(own, targets, batch.rows), [sign == "-", sign == "+"])
                for own, sign in zip(codes, signs, strict=True)
            ],
            scheme.for_kernels(alphabet.letters),
            splice_model(scheme.table("A")[0] / 2),
            native.Mode[self.mode],
            False,
            monitor,
        )
        for (query, target), (units, merit, strand, path, is_minus) in zip(
            _places(batch), found, strict=True
        ):
            hit = Alignment(
                strands[strand][query], batch.targets[target], number(units), as_path(path)
            )
            hit.transcript_strand = "-" if is_minus else "+"
            yield Spliced(hit, number(merit))

    def _proteins(self, batch: Batch, signs: str, monitor: "native.Monitor") -> Iterator[Spliced]:
        """A distant relative whose gene seems broken is aligned again, at higher costs for that."""
        for number, gene in enumerate(self._translated(batch, signs, CLOSE, monitor)):
            path = gene.hit.path
            is_distant = 100 * path.matches < CLOSE_IDENTITY * (path.matches + path.mismatches - 1)
            if is_distant and not {BROKEN, "*"}.isdisjoint(gene.hit.target.letters):
                yield from self._translated(batch.only([number]), signs, DISTANT, monitor)
            else:
                yield gene

    def _translated(
        self, batch: Batch, signs: str, faults: Faults, monitor: "native.Monitor"
    ) -> Iterator[Spliced]:
        number = self.scheme.scale.number
        queries = list(map(without_stop, batch.queries))
        strands = [[target.on_strand(sign) for target in batch.targets] for sign in signs]
        proteins = encode_all([each.letters for each in queries], PROTEIN)
        codes = [encode_all([each.letters for each in own], DNA) for own in strands]
        found = native.spliced_proteins(
            [native.Pairs(proteins, own, batch.rows) for own in codes],
            *self._codons.for_kernels(faults),
            native.Mode[self.mode],
            False,
            monitor,
        )
        for (query, target), (units, merit, strand, gene) in zip(
            _places(batch), found, strict=True
        ):
            product = _product(strands[strand][target], *gene[1:])
            hit = Alignment(queries[query], product, number(units), as_path(gene[0]))
            hit.transcript_strand = product.view.strand
            yield Spliced(hit, number(merit))


def obstacle_to_splicing(scheme: Scheme) -> str | None:
    """What the kernel needs and the scheme lacks."""
    if scheme.alphabet.is_text:
        return "a cDNA or a protein, and genomic DNA"
    if not (isinstance(scheme.gaps, AffineGaps) and scheme.gaps.open >= scheme.gaps.extend):
        return "a cost to open a gap that is no less than the cost to extend it, and no other gaps"
    if scheme.alphabet.is_protein:
        is_whole = scheme.alphabet.letters == PROTEIN.letters
        return obstacle_to_seeding(scheme) if is_whole else "a matrix with every residue, X and *"
    if not scheme.alphabet.letters.startswith("ACGT") or scheme.score("A", "A") <= 0:
        return "scores for all four bases, which are above 0 for a match"
    return None


def without_stop(protein: Record) -> Record:
    """A last `*` only says that the protein ends there."""
    if not protein.letters.endswith("*") or protein.view.after:
        return protein
    return replace(protein, letters=protein.letters[:-1])


def _places(batch: Batch) -> Iterator[tuple[int, int]]:
    return ((query, at) for query, first, end in batch.rows for at in range(first, end))


def _product(
    dna: Record,
    residues: bytes,
    exons: Sequence[tuple[int, int]],
    broken: Sequence[tuple[int, int]],
    has_start: bool,
    has_stop: bool,
) -> Product:
    """The exons are slices of `dna`, which is on the gene's strand."""
    letters, strand = dna.letters, dna.view.strand
    spans = [dna.span(*exon) for exon in exons]
    bases = "".join(letters[start:end] for start, end in exons)
    bases = bases if strand == "+" else reverse_complement(bases)
    # The view gives the whole length and the frame of the first codon.
    ahead = spans[0][0] if strand == "+" else dna.full_length - spans[0][1]
    rest = dna.full_length - ahead - 3 * len(residues)
    return Product(
        dna.name,
        residues.translate(_RESIDUES).decode(),
        dna.description,
        view=View(ahead, rest, "+", 3) if strand == "+" else View(rest, ahead, "-", 3),
        origin=Record(dna.name, bases),
        exons=Exons(spans, strand),
        sites=[
            DNA.fold(letters[start : start + 2] + letters[end - 2 : end])
            for (_, start), (end, _) in pairwise(exons)
        ],
        broken=broken,
        has_start=has_start,
        has_stop=has_stop,
    )
