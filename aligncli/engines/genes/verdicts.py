"""Says whether a gene is intact, from how its pieces align with the allele."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from aligncli.core.alphabets import DNA, reverse_complement
from aligncli.core.genes import Exons, Product, Verdict
from aligncli.core.translation import start_codons, translation
from aligncli.engines.genes import tuning
from aligncli.engines.genes.pieces import ADJACENT, INTERRUPTED, SPLIT, Gene, Piece
from aligncli.scoring.codons import MAY_BE_STOPS
from aligncli.scoring.introns import USUAL_SITES

_GAP = re.compile("-+")


class _Frame(NamedTuple):
    """The codons of an allele without its stop, as a slice of the strand that they are on."""

    start: int
    end: int
    strand: str


def judged(gene: Gene, genetic_code: int) -> Verdict:
    """The worst that can be said of the gene is its status."""
    frameshifts, stops = list[int](), list[int]()
    first = gene.pieces[0]
    is_exact = all(not hit.path.edits for hit in gene.hits)
    if first.genome.view.step > 1:
        for piece in gene.pieces:
            frameshifts += _broken_codons(piece)
            stops += _translated_stops(piece)
    elif not (is_exact and not gene.joins) and (frame := _frame_of(gene, genetic_code)):
        for piece in gene.pieces:
            own_shifts, own_stops = _Reading(piece, frame).faults(genetic_code)
            frameshifts, stops = frameshifts + own_shifts, stops + own_stops
        frameshifts += _between_pieces(gene, frame)
    if INTERRUPTED in gene.joins or any(map(_holds_insertion, gene.pieces)):
        status = "interrupted"
    elif frameshifts or stops:
        status = "frameshift" if frameshifts else "stop"
    elif SPLIT in gene.joins:
        status = "split"
    else:
        status = _of_whole_gene(gene, is_exact)
    return Verdict(status, frameshifts, stops)


def _of_whole_gene(gene: Gene, is_exact: bool) -> str:
    """The ends of a diverged gene may not align, but a gene that runs off its contig is partial."""
    first, last = gene.pieces[0], gene.pieces[-1]
    head, tail = first.part[0], last.size - last.part[1]
    if first.hit.transcript_strand and first.alphabet.has_strands:
        head, tail = _without_tails(first.allele.as_given.letters, head, tail)
    step = first.genome.view.step
    gaps = [step * each for piece in gene.pieces for each in _lacking(piece)]
    gaps += (one.distances_to(other)[0] for one, other in pairwise(gene.pieces))
    unknown = step * sum(hit.ambiguous for hit in gene.hits)
    missing = head + tail + unknown + sum(gap for gap in gaps if gap >= tuning.LONG_GAP)
    if is_exact and not missing and not gene.joins and first.hit.path.length:
        return "exact"
    paired = sum(hit.matches + hit.mismatches for hit in gene.hits)
    if not paired or head > first.flanks[0] or tail > last.flanks[1]:
        return "partial"
    divergence = sum(hit.mismatches for hit in gene.hits) / paired
    allowed = max(tuning.ALWAYS_WHOLE, min(divergence, tuning.MOST_MISSING) * first.size)
    return "variant" if missing <= min(allowed, first.size / 4) else "partial"


def _without_tails(cdna: str, head: int, tail: int) -> tuple[int, int]:
    """The unaligned ends of a cDNA, unless they are poly-T or poly-A."""
    ends = DNA.fold(cdna[:head]), DNA.fold(cdna[len(cdna) - tail :])
    head, tail = (
        0 if end.count(base) >= 0.8 * len(end) else len(end)
        for end, base in zip(ends, "TA", strict=True)
    )
    return head, tail


def _lacking(piece: Piece) -> Iterator[int]:
    """The lengths of the genome's gaps."""
    step = "D" if piece.is_genome_query else "I"
    if piece.hit.path.gaps:
        yield from (run.width for run in piece.hit.path.blocks() if run.step == step)


def _holds_insertion(piece: Piece) -> bool:
    """Whether it has introns, of which none has the sites of one."""
    hit = piece.hit
    if isinstance(piece.genome, Product):
        return bool(piece.genome.sites) and USUAL_SITES.isdisjoint(piece.genome.sites)
    if "N" not in hit.path.cigar:
        return False
    introns = (run for run in hit.path.blocks() if run.step == "N")
    return USUAL_SITES.isdisjoint(map(hit.splice_sites, introns))


def _broken_codons(piece: Piece) -> list[int]:
    genome = piece.genome
    return [genome.position(at) for at, _ in genome.broken] if isinstance(genome, Product) else []


def _rows(piece: Piece) -> tuple[str, str]:
    """That of the allele, and that of the genome."""
    rows = piece.hit.query_row, piece.hit.target_row
    return rows[::-1] if piece.is_genome_query else rows


def _translated_stops(piece: Piece) -> Iterator[int]:
    genome, path = piece.genome, piece.hit.path
    if "*" not in genome.letters:
        return
    index = path.query_start if piece.is_genome_query else path.target_start
    for expected, found in zip(*_rows(piece), strict=True):
        if found == "*" and expected.upper() not in MAY_BE_STOPS:
            start, end = genome.span(index, index + 1)
            yield start + 1 if genome.view.strand == "+" else end
        index += found != "-"


def _frame_of(gene: Gene, genetic_code: int) -> _Frame | None:
    """The allele's longest open frame, if it seems to code. Not all of it may be at hand."""
    first, allele = gene.pieces[0], gene.largest.allele.as_given
    if not first.alphabet.has_strands:
        return None
    bases = ("N" * allele.view.before + DNA.fold(allele.letters)).ljust(first.size, "N")
    frames = []
    for strand, letters in ("+", bases), ("-", reverse_complement(bases)):
        for skipped in range(3):
            protein = translation(letters[skipped:], genetic_code)
            opened = max(protein.split("*"), key=_known)
            start = protein.index(opened)
            has_start = not (start or skipped) and letters[:3] in start_codons(genetic_code)
            untranslated = 0 if has_start else opened.find("M", 0, len(opened) // 2)
            low, high = start + max(untranslated, 0), start + len(opened)
            frame = _Frame(skipped + 3 * low, skipped + 3 * high, strand)
            if has_start and len(letters) - frame.end == 3:
                return frame
            frames.append((_known(opened), frame))
    # In DNA that is rich in G and C, the other strand is often as open as the gene.
    longest = max(count for count, _ in frames)
    codons, frame = next(each for each in frames if each[0] >= 0.95 * longest)
    is_most = 3 * codons >= tuning.MOST_OF_AN_ALLELE * (len(bases) - bases.count("N"))
    is_likely = is_most or first.hit.transcript_strand
    return frame if codons >= (tuning.LONG_FRAME if is_likely else tuning.SURE_FRAME) else None


def _known(residues: str) -> int:
    return len(residues) - residues.count("X")


def _between_pieces(gene: Gene, frame: _Frame) -> Iterator[int]:
    for (one, other), join in zip(pairwise(gene.pieces), gene.joins, strict=True):
        in_allele, in_genome = one.distances_to(other)
        place = one.part[1] if frame.strand == "+" else one.size - other.part[0]
        if join == ADJACENT and (in_genome - in_allele) % 3 and frame.start < place < frame.end:
            yield one.span[1] if one.hit.strand == "+" else one.span[0] + 1


class _Reading:
    """A piece of DNA, read along the frame of its allele."""

    def __init__(self, piece: Piece, frame: _Frame) -> None:
        rows, hit = _rows(piece), piece.hit
        if piece.allele.view.strand != frame.strand:
            rows = reverse_complement(rows[0]), reverse_complement(rows[1])
        (self._allele, self._genome), self._frame = rows, frame
        self._first = piece.part[0] if frame.strand == "+" else piece.size - piece.part[1]
        strand = "+" if hit.strand == frame.strand else "-"
        spans = [piece.span] if piece.is_genome_query else hit.exons
        self._exons = Exons(spans if strand == "+" else spans[::-1], strand)

    def faults(self, genetic_code: int) -> tuple[list[int], list[int]]:
        """The positions of its frameshifts, and those of the stops between them."""
        shifts, stops = self._frameshifts(), []
        starts = [0, *(end for _, end in shifts)]
        ends = [*(start for start, _ in shifts), len(self._genome)]
        for start, end in zip(starts, ends, strict=True):
            start = max(start, self._column_of(self._frame.start))
            end = min(end, self._column_of(self._frame.end))
            # The frame is taken up at the first whole codon that faces bases.
            start += len(self._genome[start:end]) - len(self._genome[start:end].lstrip("-"))
            skipped = (self._frame.start - self._place(start)) % 3
            bases = self._genome[start:end].replace("-", "")[skipped:]
            found = re.finditer(r"\*", translation(bases, genetic_code))
            stops += [self._position(start, skipped + 3 * each.start()) for each in found]
        return [self._position(start) for start, _ in shifts], stops

    def _frameshifts(self) -> list[tuple[int, int]]:
        """The columns of each run of nearby gaps that leaves the frame."""
        gaps = [(*each.span(), 1) for each in _GAP.finditer(self._allele)]
        gaps += [(*each.span(), -1) for each in _GAP.finditer(self._genome)]
        shifts: list[list[int]] = []
        low, high = map(self._column_of, self._frame[:2])
        for start, end, sign in sorted(gaps):
            if not (low < start < high and end < len(self._genome)):
                continue
            if (
                shifts
                and shifts[-1][2] % 3
                and start - shifts[-1][1] <= tuning.FRAME_RESTORED_WITHIN
            ):
                shifts[-1][1:] = end, shifts[-1][2] + sign * (end - start)
            else:
                shifts.append([start, end, sign * (end - start)])
        return [(start, end) for start, end, gained in shifts if gained % 3]

    def _place(self, column: int) -> int:
        return self._first + column - self._allele.count("-", 0, column)

    def _column_of(self, place: int) -> int:
        column = max(place - self._first, 0)
        for gap in _GAP.finditer(self._allele):
            column += len(gap[0]) if gap.start() < column else 0
        return min(column, len(self._allele))

    def _position(self, column: int, further: int = 0) -> int:
        return self._exons.position(column - self._genome.count("-", 0, column) + further)
