"""Coding DNA, which is aligned by its translation so that its gaps keep the reading frame."""

import re
from dataclasses import replace

from aligncli import native
from aligncli.core.alphabets import DNA, PROTEIN
from aligncli.core.multiple_alignments import Insertion, MultipleAlignment, PlacedRow
from aligncli.core.records import Record
from aligncli.core.translation import Frames, residues
from aligncli.core.views import View
from aligncli.engines.msa import tuning
from aligncli.engines.msa.clustering import evenly_spaced
from aligncli.engines.msa.scores import local_score_table, local_scoring

_RUNS = re.compile(r"-+|[^-]+")
_INNER_GAP = re.compile(r"(?<=[^-])-+(?=[^-])")
_EARLY_STOP = re.compile(r"(?:...)*?TA[AG]-*[^-]")
MOST_RELATIVES, _CODONS_COMPARED = 12, 300


def translated(record: Record, genetic_code: int, skipped: int = 0) -> Record:
    """The protein that a record encodes after `skipped` bases. An incomplete codon is X."""
    head, tail = bool(skipped), bool((len(record.letters) - skipped) % 3)
    whole = _whole_codons(record.letters[skipped:], genetic_code)
    protein = PROTEIN.unknown * head + whole + PROTEIN.unknown * tail
    view = View(-(-skipped % 3), step=3)  # its first codon starts before the record does
    return Record(record.name, protein, record.description, view=view, origin=record)


def skipped_bases(protein: Record) -> int:
    """Those of its gene that come before the first whole codon."""
    return protein.view.before % 3


def _bases(protein: Record) -> str:
    """Those of its gene, with gaps that fill up an incomplete first codon."""
    return "-" * -protein.view.before + protein.as_given.letters


class FrameFinder:
    """Takes the reading frame of a gene's fragment from the proteins that it is most like."""

    def __init__(self, genetic_code: int) -> None:
        self._code, self._relatives = genetic_code, list[bytes]()
        self._genes: list[tuple[str, int]] = []  # theirs, and where the first codon starts
        self._scoring = local_scoring(PROTEIN)

    def learn(self, protein: Record) -> None:
        """Takes a protein for a relative, unless there are enough."""
        if len(self._relatives) < MOST_RELATIVES:
            self._relatives.append(PROTEIN.encode(protein.letters))
            self._genes.append((DNA.fold(protein.as_given.letters), protein.view.before))

    def translated(self, gene: Record) -> Record:
        """The protein of a gene, in its likeliest frame."""
        return translated(gene, self._code, self._skipped(gene.letters))

    def _skipped(self, bases: str) -> int:
        """The bases before the first whole codon. It is 0 unless another frame is far likelier."""
        if len(bases) >= tuning.SHORTEST_EXACT_MATCH:
            piece = DNA.fold(bases)
            for gene, before in self._genes:  # an exact piece may be too short for scores to tell
                if (start := gene.find(piece)) >= 0:
                    return (before - start) % 3
        frames = [_whole_codons(bases[skipped:], self._code) for skipped in range(3)]
        if frames[0].startswith("M") and "*" not in frames[0][:-1] and not len(bases) % 3:
            return 0
        if self._relatives:
            queries = [PROTEIN.encode(each[:_CODONS_COMPARED]) for each in frames]
            best = list(map(max, local_score_table(queries, self._relatives, self._scoring)))
            second, first = sorted(best)[1:]
            if first >= tuning.FRAME_FACTOR * second and first >= second + tuning.FRAME_LEAD:
                return best.index(first)
        open_frames = [at for at, frame in enumerate(frames) if "*" not in frame[:-1]]
        is_clear = len(open_frames) == 1 and len(frames[0]) >= tuning.LONG_OPEN_FRAME
        return open_frames[0] if is_clear else 0


def likeness_to_a_gene(bases: str, genetic_code: int) -> int:
    """0 with a stop before the last codon, 2 if it runs from M to a stop, and otherwise 1.

    A short fragment may start within a codon, and its stops say little, so any open frame will do.
    """
    protein = _whole_codons(bases, genetic_code)
    if "*" in protein[:-1]:
        others = (_whole_codons(bases[skipped:], genetic_code) for skipped in (1, 2))
        is_short = len(protein) < tuning.LONG_OPEN_FRAME
        return int(is_short and any("*" not in each[:-1] for each in others))
    return 2 if protein.startswith("M") and protein.endswith("*") else 1


def _whole_codons(bases: str, genetic_code: int) -> str:
    codes = Frames("+", genetic_code).of_codes(native.Sequences(DNA.encode(bases), [len(bases)]))
    return residues(codes.codes(0, 0, len(bases) // 3))


def is_codon_alignment(alignment: MultipleAlignment) -> bool:
    """Whether the rows are plainly coding DNA whose gaps keep the frame of the first column."""
    if not alignment.alphabet.has_strands or alignment.length % 3:
        return False
    rows = evenly_spaced(alignment.rows, tuning.ROWS_CHECKED)
    inner_gaps = [gap.span() for row in rows for gap in _INNER_GAP.finditer(row)]
    if any(start % 3 or end % 3 for start, end in inner_gaps):
        return False
    # Only TAA and TAG are stops in nearly every genetic code.
    genes = [DNA.fold(row).rstrip("-") for row in rows]
    broken = sum(bool(_EARLY_STOP.match(gene)) for gene in genes)
    is_long = alignment.length >= 3 * tuning.LONG_OPEN_FRAME
    has_evidence = bool(inner_gaps) or is_long or genes[0].startswith("ATG")
    return has_evidence and broken <= tuning.MOST_BROKEN * len(rows)


def translated_row(row: str, protein: Record) -> str | None:
    """A gene's row as that of its protein, or None if a gap splits a codon."""
    letters = iter(protein.letters)
    codons = (row[start : start + 3] for start in range(0, len(row), 3))
    amino_acids = "".join("-" if codon == "---" else next(letters, "-") for codon in codons)
    return amino_acids if _as_codons(amino_acids, _bases(protein)) == row else None


def as_dna(alignment: MultipleAlignment) -> MultipleAlignment:
    """The alignment of translated records, with each residue's codon in its place."""
    genes = [record.as_given for record in alignment.records]
    rows = list(map(_as_codons, alignment.rows, map(_bases, alignment.records)))
    return replace(alignment, records=genes, rows=rows, alphabet=DNA)


def placed_as_dna(placed: PlacedRow) -> PlacedRow:
    """The row and the insertions of a translated record, in bases."""
    bases, insertions, kept, done = _bases(placed.record), [], [], 0
    for column, start, letters in placed.insertions:
        kept.append(bases[done : 3 * start])
        done, first = 3 * (start + len(letters)), max(3 * start + placed.record.view.before, 0)
        insertions.append(Insertion(3 * column, first, bases[3 * start : done].lstrip("-")))
    row = _as_codons(placed.row, "".join(kept) + bases[done:])
    return placed._replace(record=placed.record.as_given, row=row, insertions=insertions)


def _as_codons(row: str, bases: str) -> str:
    """Gaps fill up an incomplete last codon."""
    pieces, done = [], 0
    for run in _RUNS.findall(row):
        end = done if run[0] == "-" else done + 3 * len(run)
        pieces.append(bases[done:end].ljust(3 * len(run), "-"))
        done = end
    return "".join(pieces)
