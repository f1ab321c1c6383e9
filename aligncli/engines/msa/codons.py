"""Coding DNA, which is aligned by its translation so that its gaps keep the reading frame."""

import re
from dataclasses import dataclass, replace
from itertools import chain

from aligncli.core.alphabets import DNA, PROTEIN
from aligncli.core.multiple_alignments import Insertion, MultipleAlignment, PlacedRow
from aligncli.core.records import Record
from aligncli.core.translation import translation
from aligncli.core.views import View
from aligncli.engines.msa import tuning
from aligncli.engines.msa.clustering import evenly_spaced

_RUNS = re.compile(r"-+|[^-]+")
_INNER_GAP = re.compile(r"(?<=[^-])-+(?=[^-])")
_EARLY_STOP = re.compile(r"(?:...)*?[TU]A[AG]-*[^-]", re.IGNORECASE)


@dataclass(slots=True)
class Translated(Record):
    """The protein of a gene, which is its `origin`. An incomplete codon is X."""

    codons: str = ""  # the gene's bases, with gaps that fill up each incomplete codon

    def bases_before(self, index: int) -> int:
        """Those of the gene that come before a residue."""
        return 3 * index - self.codons.count("-", 0, 3 * index)

    @property
    def skipped(self) -> int:
        """The bases before the first whole codon."""
        return self.bases_before(1) if self.codons.startswith("-") else 0

    @property
    def frameshifts(self) -> list[int]:
        """For each, the position of the base before the gap that restores the frame."""
        return [
            gap.start() - self.codons.count("-", 0, gap.start())
            for gap in _INNER_GAP.finditer(self.codons)
        ]


def translated(gene: Record, codons: str, genetic_code: int) -> Translated:
    """`codons` are the gene's bases, with gaps that keep them in frame."""
    codons += "-" * (-len(codons) % 3)
    protein = list(translation(codons.replace("-", "N"), genetic_code))
    for gap in re.finditer("-", codons):
        protein[gap.start() // 3] = PROTEIN.unknown
    view = View(step=3)
    return Translated(gene.name, "".join(protein), gene.description, "", view, gene, codons=codons)


def likeness_to_a_gene(bases: str, genetic_code: int) -> int:
    """0 with a stop before the last codon, 2 if it runs from M to a stop, and otherwise 1.

    A short fragment may start within a codon, and its stops say little, so any open frame will do.
    """
    protein = translation(bases, genetic_code)
    if "*" in protein[:-1]:
        others = (translation(bases[skipped:], genetic_code) for skipped in (1, 2))
        is_short = len(protein) < tuning.LONG_OPEN_FRAME
        return int(is_short and any("*" not in each[:-1] for each in others))
    return 2 if protein.startswith("M") and protein.endswith("*") else 1


def is_codon_alignment(alignment: MultipleAlignment) -> bool:
    """Whether the rows are plainly coding DNA whose gaps keep the frame of the first column."""
    if not alignment.alphabet.has_strands or alignment.length % 3:
        return False
    rows = evenly_spaced(alignment.rows, tuning.ROWS_CHECKED)
    # Only TAA and TAG are stops in nearly every genetic code.
    if sum(bool(_EARLY_STOP.match(row)) for row in rows) > tuning.MOST_BROKEN * len(rows):
        return False
    inner_gaps = [list(_INNER_GAP.finditer(row)) for row in rows]
    shifted = sum(any(gap.start() % 3 or gap.end() % 3 for gap in own) for own in inner_gaps)
    if shifted > tuning.MOST_BROKEN * len(rows) or any(map(_splits_codon, chain(*inner_gaps))):
        return False
    is_long = alignment.length >= 3 * tuning.LONG_OPEN_FRAME
    return sum(map(bool, inner_gaps)) > shifted or is_long or DNA.fold(rows[0][:3]) == "ATG"


def translated_row(gene: Record, row: str, genetic_code: int) -> tuple[Translated, str] | None:
    """A gene's protein and the row of that, or None if a gap of whole codons splits one."""
    if any(map(_splits_codon, _INNER_GAP.finditer(row))):
        return None
    triplets = [row[start : start + 3] for start in range(0, len(row), 3)]
    protein = translated(gene, "".join(each for each in triplets if each != "---"), genetic_code)
    letters = iter(protein.letters)
    return protein, "".join("-" if each == "---" else next(letters) for each in triplets)


def _splits_codon(gap: re.Match[str]) -> bool:
    """A gap that makes up for a frameshift does not."""
    return bool(gap.start() % 3) and not len(gap[0]) % 3


def _protein(record: Record) -> Translated:
    assert isinstance(record, Translated)
    return record


def as_dna(alignment: MultipleAlignment) -> MultipleAlignment:
    """The alignment of translated records, with each residue's codon in its place."""
    genes = [record.as_given for record in alignment.records]
    codons = (_protein(record).codons for record in alignment.records)
    rows = list(map(_as_codons, alignment.rows, codons))
    return replace(alignment, records=genes, rows=rows, alphabet=DNA)


def placed_as_dna(placed: PlacedRow) -> PlacedRow:
    """The row and the insertions of a translated record, in bases."""
    protein, insertions, kept, done = _protein(placed.record), [], [], 0
    for column, start, letters in placed.insertions:
        kept.append(protein.codons[done : 3 * start])
        done = 3 * (start + len(letters))
        inserted = protein.codons[3 * start : done].replace("-", "")
        insertions.append(Insertion(3 * column, protein.bases_before(start), inserted))
    row = _as_codons(placed.row, "".join(kept) + protein.codons[done:])
    return placed._replace(record=protein.as_given, row=row, insertions=insertions)


def _as_codons(row: str, codons: str) -> str:
    pieces, done = [], 0
    for run in _RUNS.findall(row):
        end = done if run[0] == "-" else done + 3 * len(run)
        pieces.append(codons[done:end].ljust(3 * len(run), "-"))
        done = end
    return "".join(pieces)
