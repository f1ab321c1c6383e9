"""Says whether a gene is intact, from how its pieces align with the allele."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, reverse_complement
from aligncli.core.genes import BROKEN, Exons, Product, Verdict
from aligncli.core.paths import path_of_cigar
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
    is_exact = not gene.joins and not first.hit.path.edits
    if first.genome.view.step > 1:
        for piece in gene.pieces:
            frameshifts += _translated_faults(piece, BROKEN)
            stops += _translated_faults(piece, "*")
        frameshifts += _between_pieces(gene, _Frame(0, first.size, "+"))
    elif not (is_exact and first.part == (0, first.size)) and (
        frame := _frame_of(gene, genetic_code)
    ):
        for piece in gene.pieces:
            own_shifts, own_stops = _Reading(_to_its_ends(piece), frame).faults(genetic_code)
            frameshifts, stops = frameshifts + own_shifts, stops + own_stops
        frameshifts += _between_pieces(gene, frame)
    if (frameshifts or stops) and (edges := list(_unsure_edges(gene))):
        frameshifts, stops = (
            [at for at in own if all(abs(at - edge) > tuning.BESIDE_AN_EDGE for edge in edges)]
            for own in (frameshifts, stops)
        )
    if INTERRUPTED in gene.joins or any(map(_holds_insertion, gene.pieces)):
        status = "interrupted"
    elif frameshifts or stops:
        status = "frameshift" if frameshifts else "stop"
    elif SPLIT in gene.joins:
        status = "split"
    else:
        status = _of_whole_gene(gene, is_exact)
    return Verdict(status, frameshifts, stops)


def _unsure_edges(gene: Gene) -> Iterator[int]:
    """Where an alignment may have run on into an insertion, or an exon is not in the assembly."""
    for (one, other), join in zip(pairwise(gene.pieces), gene.joins, strict=True):
        if join == INTERRUPTED:
            yield one.span[one.hit.strand == "+"]
            yield other.span[other.hit.strand == "-"]
    for hit in (each for each in gene.hits if each.transcript_strand):
        least = tuning.SHORTEST_MISSING_EXON // hit.target.view.step
        long = (run for run in hit.path.blocks() if run.step == "I" and run.width >= least)
        for gap, _ in (hit.target.span(*run[3:5]) for run in long):
            for (_, start), (end, _) in pairwise(hit.exons):
                if min(abs(gap - start), abs(gap - end)) <= tuning.BESIDE_AN_EDGE:
                    yield from (start, end)


def _of_whole_gene(gene: Gene, is_exact: bool) -> str:
    """The ends of a diverged gene may not align, but a gene that runs off its contig is partial."""
    first, last = gene.pieces[0], gene.pieces[-1]
    head, tail = first.part[0], last.size - last.part[1]
    if first.hit.transcript_strand and first.alphabet.has_strands:
        head, tail = _without_tails(first.allele.as_given.letters, head, tail)
    step = first.genome.view.step
    gaps = [step * each for piece in gene.pieces for each in _lacking(piece)]
    gaps += (one.distances_to(other)[0] for one, other in pairwise(gene.pieces))
    # Between exons, a long gap is one that is missing. Elsewhere it is a deletion.
    long_gap = tuning.LONG_GAP if len(first.hit.exons) > 1 else first.size * tuning.MOST_DELETED
    missing = head + tail + sum(gap for gap in gaps if gap >= long_gap) + _gapped_ends(gene)
    unknown = step * sum(hit.ambiguous for hit in gene.hits)
    paired = sum(hit.matches + hit.mismatches for hit in gene.hits)
    if not paired or (gene.cut_off and head + tail):
        return "partial"
    if is_exact and not (missing or unknown) and not _runs_on(last):
        return "exact"
    divergence = sum(hit.mismatches for hit in gene.hits) / paired
    share = min(tuning.MISSING_FOR_DIVERGENCE * divergence, tuning.MOST_MISSING)
    is_whole = missing <= max(tuning.ALWAYS_WHOLE, share * first.size) and unknown < tuning.LONG_GAP
    return "variant" if is_whole and not any(map(_has_false_exon, gene.hits)) else "partial"


def _has_false_exon(hit: Alignment) -> bool:
    """Whether a close protein has a stretch that fits nothing, as where its exon is missing."""
    if not (hit.target_frame and hit.identity >= tuning.CLOSE_ENOUGH and len(hit.exons) > 1):
        return False
    steps, size = hit.path.steps, tuning.UNFIT_RESIDUES
    windows = (steps[start : start + size] for start in range(len(steps) - size))
    return any(each.count("=") + each.count("D") <= tuning.MATCHES_BY_CHANCE for each in windows)


def _gapped_ends(gene: Gene) -> int:
    """The bases of the ends that a global alignment has as gaps."""
    steps = gene.pieces[0].hit.path.steps if gene.pieces[0].hit.path.gaps else ""
    return gene.pieces[0].genome.view.step * (len(steps) - len(steps.strip("I")))


def _runs_on(piece: Piece) -> bool:
    """Whether the gene of a whole protein has a further residue where that one ends."""
    gene = piece.genome
    if not (isinstance(gene, Product) and gene.has_start and piece.flanks[1] >= 3):
        return False
    return not gene.has_stop or piece.hit.path.target_end < len(gene.letters)


def _to_its_ends(piece: Piece) -> Piece:
    """A local alignment leaves out a change in the first or last bases, which may be a stop."""
    hit, path = piece.hit, piece.hit.path
    sides = (hit.query, *path[:2]), (hit.target, *path[2:4])
    (allele, start, end), (genome, low, high) = sides[::-1] if piece.is_genome_query else sides
    head, tail = (
        own if own <= min(room, tuning.ALWAYS_WHOLE) else 0
        for own, room in ((start, low), (len(allele.letters) - end, len(genome.letters) - high))
    )
    cigar = f"{head}X" * bool(head) + path.cigar + f"{tail}X" * bool(tail)
    longer = (
        path_of_cigar(cigar, path.query_start - head, path.target_start - head)
        if head or tail
        else path
    )
    return Piece.of(replace(hit, path=longer), piece.alphabet, piece.is_genome_query)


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


def _rows(piece: Piece) -> tuple[str, str]:
    """That of the allele, and that of the genome."""
    rows = piece.hit.query_row, piece.hit.target_row
    return rows[::-1] if piece.is_genome_query else rows


def _translated_faults(piece: Piece, mark: str) -> Iterator[int]:
    """Those that the protein fits on both sides, as any stretch of DNA has some."""
    genome, path = piece.genome, piece.hit.path
    if mark not in genome.letters:
        return
    index, steps = path.query_start if piece.is_genome_query else path.target_start, path.steps
    least = tuning.FIT_BESIDE_A_FAULT * path.matches / max(path.length, 1)
    for column, (expected, found) in enumerate(zip(*_rows(piece), strict=True)):
        if found == mark and (mark == BROKEN or expected.upper() not in MAY_BE_STOPS):
            reach = tuning.BESIDE_A_FAULT
            sides = steps[:column].rstrip("ID")[-reach:], steps[column + 1 :].lstrip("ID")[:reach]
            if all(side.count("=") >= least * len(side) for side in sides):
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
        self._low, self._high = map(self._column_of, frame[:2])
        strand = "+" if hit.strand == frame.strand else "-"
        spans = [piece.span] if piece.is_genome_query else hit.exons
        self._exons = Exons(spans if strand == "+" else spans[::-1], strand)

    def faults(self, genetic_code: int) -> tuple[list[int], list[int]]:
        """The positions of its frameshifts, and those of the stops between them."""
        shifts, stops = self._frameshifts(), []
        starts = [0, *(end for _, end in shifts)]
        ends = [*(start for start, _ in shifts), len(self._genome)]
        for start, end in zip(starts, ends, strict=True):
            start, end = max(start, self._low), min(end, self._high)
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
        for start, end, sign in sorted(gaps):
            if not (self._low < start < self._high and end < len(self._genome)):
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
