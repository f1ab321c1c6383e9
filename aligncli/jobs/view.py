"""The job that converts, trims, summarises and draws an alignment as it is."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import ClassVar

from aligncli.core.display import Frame
from aligncli.core.errors import DataError, UsageError, keeping_notes, missing_extra, note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import option, parse_percentage
from aligncli.core.records import Record
from aligncli.engines.msa.codons import is_codon_alignment
from aligncli.engines.msa.columns import ColumnMatrix, with_columns
from aligncli.formats.files import open_output
from aligncli.formats.output import Output
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS
from aligncli.formats.writers.multiple.standard import count_table
from aligncli.formats.writers.multiple.views import check_page_size
from aligncli.jobs.base import Job, Reading, regions_option
from aligncli.jobs.inputs import AlignedInput, open_alignment, paths_among
from aligncli.jobs.msa_notes import listed
from aligncli.jobs.results import check_picture_output
from aligncli.jobs.row_results import ROW_OUTPUT, File, RowResults, square_frame
from aligncli.jobs.scoring import DEFAULT_SCORING

_FIGURES = "svg", "pdf", "png"
_MOST_DRAWN_LETTERS = 100_000
_BYTES_PER_CELL = 5
_RANGE = re.compile(r"(\d{1,18})(?:-|\.\.)(\d{1,18})")


def _parse_range(given: str | Sequence[int]) -> tuple[int, int]:
    text = given if isinstance(given, str) else "-".join(map(str, given))
    found = _RANGE.fullmatch(text.replace(",", ""))
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise ValueError(f"{text!r} is no range of columns; write it like 10-250, counting from 1")
    return int(found[1]), int(found[2])


@dataclass(frozen=True, kw_only=True)
class View(Reading, Job):
    """Works on an alignment of DNA or protein, and never realigns it."""

    formats: ClassVar = [*MULTIPLE_WRITERS, *_FIGURES]
    outputs: ClassVar = *ROW_OUTPUT, "snps_out"

    regions: Sequence[str] = regions_option(
        "Take only the row with this ID. Can be repeated.", metavar="ID", flags=("--region",)
    )
    range: str | tuple[int, int] | None = option(
        None, "Take only these columns, counted from 1.", "A-B", parse=_parse_range
    )
    max_gaps: float | None = option(
        None,
        "Drop the columns in which more than P percent of the rows have a gap.",
        "P",
        parse=parse_percentage,
    )
    min_confidence: float | None = option(
        None,
        "Drop the columns whose confidence is below P, from 0 to 100. "
        "The Stockholm files of msa and of HMMER carry it.",
        "P",
        parse=parse_percentage,
    )
    variable: bool = option(False, "Keep only the columns with two different known letters.")
    codon: bool | None = option(
        None,
        "Choose and drop columns in threes, or singly.  "
        "[default: --max-gaps and --min-confidence keep whole what plainly are codons]",
        flags=("--codon/--no-codon",),
    )
    consensus: bool = option(False, "Print the consensus, without gaps, as one record.")

    @keeping_notes()
    def run(self, alignment: AlignedInput) -> "Viewed":
        """Takes a file, a `MultipleAlignment`, or rows with their gaps."""
        paths, given = paths_among([alignment]), open_alignment(alignment, self._reading)
        name, alphabet = given.source.name, self._choose_alphabet([given.source])
        if alphabet.is_text:
            raise UsageError("view is for alignments of DNA, RNA or protein, and this one is text")
        rows = given.alignment(alphabet, "; aligncli msa aligns sequences")
        memory = self._memory
        memory.require(_BYTES_PER_CELL * len(rows.rows) * rows.length, f"viewing {name}")
        memory.used += _BYTES_PER_CELL * len(rows.rows) * rows.length
        if self.codon and (rows.length % 3 or not alphabet.has_strands):
            raise DataError(
                f"{name}: --codon needs DNA in whole codons, and this is {alphabet.name} in "
                f"{rows.length:,} columns"
            )
        chosen = self._in_range(self._chosen_rows(rows, name), name)
        if self.max_gaps is not None or self.min_confidence is not None:
            kept = self._good_columns(chosen, name)
            if self.codon or (self.codon is None and is_codon_alignment(rows)):
                kept = _whole_codons(kept, chosen.column_number(0) - 1)
            chosen = with_columns(chosen, kept)
        if self.max_gaps and self.max_gaps < 1:
            note(f"--max-gaps is in percent, so {self.max_gaps:g} allows hardly any gap")
        if self.min_confidence and self.min_confidence < 1:
            note(
                f"--min-confidence is in percent, so {self.min_confidence:g} drops hardly anything"
            )
        return Viewed(paths, self, DEFAULT_SCORING.scheme(alphabet), memory, name, rows, chosen)

    def _good_columns(self, alignment: MultipleAlignment, file: str) -> list[int]:
        kept = list(range(alignment.length))
        if self.max_gaps is not None:
            kept = ColumnMatrix(alignment).with_few_gaps(self.max_gaps)
        if self.min_confidence is not None:
            confidence = _carried_confidence(alignment, file)
            kept = [column for column in kept if confidence[column] >= self.min_confidence]
        return kept

    def _chosen_rows(self, alignment: MultipleAlignment, file: str) -> MultipleAlignment:
        numbers: dict[str, list[int]] = {}
        for number, name in enumerate(alignment.names):
            numbers.setdefault(name, []).append(number)
        for name in self.regions:
            if name not in numbers:
                raise DataError(f"{file}: there is no row with the ID {name}")
        order = [number for name in dict.fromkeys(self.regions) for number in numbers[name]]
        return alignment.in_order(order) if order else alignment

    def _in_range(self, alignment: MultipleAlignment, file: str) -> MultipleAlignment:
        if self.range is None:
            return alignment
        first, last = _parse_range(self.range)
        if first > alignment.length:
            raise DataError(f"{file}: there is no column {first:,}, as it has {alignment.length:,}")
        if last > alignment.length:
            note(f"{file}: the range is cut off at the last column, {alignment.length:,}")
        columns = range(first - 1, min(last, alignment.length))
        return with_columns(alignment, _codons_with(columns) if self.codon else columns)


def _carried_confidence(alignment: MultipleAlignment, file: str) -> list[int]:
    if (confidence := alignment.confidence) is None:
        raise DataError(
            f"{file}: this alignment has no confidence, which only Stockholm carries, as "
            "#=GC PP_cons; aligncli msa -o family.sto writes it, except for long genomes"
        )
    return confidence


def _whole_codons(columns: list[int], offset: int) -> list[int]:
    """Those of the columns whose codon is all there. The first one is so far into the gene."""
    counts = Counter((column + offset) // 3 for column in columns)
    return [column for column in columns if counts[(column + offset) // 3] == 3]


def _codons_with(columns: Iterable[int]) -> list[int]:
    """All columns of the codons that hold any of these."""
    codons = sorted({column // 3 for column in columns})
    return [3 * codon + place for codon in codons for place in range(3)]


@dataclass(eq=False, repr=False)
class Viewed(RowResults):
    """The chosen rows and columns. The tree and the tables come from them before `variable`."""

    job: View
    source_name: str
    given: MultipleAlignment
    trimmed: MultipleAlignment

    @property
    def _compared(self) -> MultipleAlignment:
        return self.trimmed

    def _has_only_snps(self) -> bool:
        return ColumnMatrix(self.given).are_snps_alone()

    @cached_property
    def _columns(self) -> ColumnMatrix:
        return ColumnMatrix(self.trimmed)

    def snps(self) -> Frame:
        """In how many columns each two rows have different known letters."""
        self._check_room(Output(snps_out="-"), len(self.trimmed.rows))
        return square_frame(self.trimmed.names, self._snps(), int)

    def with_confidence(self) -> MultipleAlignment:
        """The alignment, if its input carried confidence. That is never computed again here."""
        _carried_confidence(self.given, self.source_name)
        return self.alignment

    def _snps(self) -> Iterator[list[int]]:
        _, different = self._columns.differences(self._columns.variable())
        return (row.tolist() for row in different)

    def _align(self) -> MultipleAlignment:
        shown = self.trimmed
        if self.job.variable:
            variable = self._columns.variable()
            shown = with_columns(shown, _codons_with(variable) if self.job.codon else variable)
        if self.job.consensus:
            row, confidence = shown.consensus().letters, shown.confidence
            letters = row.replace("-", "")
            shown = MultipleAlignment([Record("consensus", letters)], [letters], shown.alphabet)
            if confidence is not None:
                shown = shown.with_confidence(list(compress(confidence, map("-".__ne__, row))))
        return shown

    def _format(self, output: Output) -> str:
        formats = list(self.job.formats)
        if self.job.consensus or not self.alignment.length:
            formats = ["fasta", *(name for name in formats if name != "fasta")]
        return output.choose_format(formats)

    def _write(self, output: Output, chosen: str) -> None:
        if not self.alignment.length:
            note("no column is left")
        elif empty := [each.name for each in self.alignment.records if not each.letters]:
            note(f"only gaps are left of {listed(empty, len(empty))}, which tree programs refuse")
        if chosen == "html":
            count = len(self.alignment.rows)
            check_page_size(count, count * self.alignment.length)
        self._check_room(output, len(self.trimmed.rows))
        if chosen not in _FIGURES:
            self._write_rows(output, chosen)
            return
        content = self._figure(output, chosen)
        self._write_others(output)
        with open_output(output.file) as stream:
            stream.write(content)

    def _figure(self, output: Output, chosen: str) -> bytes:
        check_picture_output(output, chosen, "figure")
        letters = len(self.alignment.rows) * self.alignment.length
        if not letters:
            raise DataError("no column is left, so there is no figure to draw")
        if letters > _MOST_DRAWN_LETTERS:
            raise DataError(
                f"a figure has up to {_MOST_DRAWN_LETTERS:,} letters, and this would have "
                f"{letters:,}; choose a part with --range, --region or --variable, or use -f html"
            )
        with missing_extra("plot", "matplotlib", "a figure"):
            from aligncli.formats.writers.multiple.figure import figure
        return figure(self.alignment, output.width, chosen)

    def _other_files(self, output: Output) -> Iterator[File]:
        yield from super()._other_files(output)
        if output.snps_out:
            yield output.snps_out, count_table(self.trimmed.names, self._snps())
