"""The job that joins, converts, trims, summarises and draws alignments as they are."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import ClassVar

import numpy as np

from aligncli.core.display import Frame
from aligncli.core.errors import DataError, UsageError, keeping_notes, note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import option, parse_percentage
from aligncli.core.records import Record
from aligncli.engines.msa.codons import is_codon_alignment
from aligncli.engines.msa.columns import Columns, Mask, every_column, with_columns
from aligncli.engines.msa.tuning import POOR_ROW
from aligncli.formats.files import format_suffix, write_files
from aligncli.formats.output import PICTURE_FORMATS, SUFFIXES, Output
from aligncli.formats.readers.records import file_id
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS
from aligncli.formats.writers.multiple.partitions import partitions
from aligncli.formats.writers.multiple.standard import count_table
from aligncli.formats.writers.multiple.views import check_page_size
from aligncli.jobs.base import Job, Reading, regions_option, threads_option
from aligncli.jobs.inputs import AlignedInput, open_alignment, paths_among
from aligncli.jobs.msa_notes import listed
from aligncli.jobs.row_results import ROW_OUTPUT, File, RowResults, alignment_figure, square_frame
from aligncli.jobs.row_trees import MIDPOINT, RowTree
from aligncli.jobs.scoring import DEFAULT_SCORING
from aligncli.jobs.view_joining import Part, joined, parts_of

_BYTES_PER_COLUMN = 60  # of what is known about each
_BYTES_PER_SHOWN_CELL = 3  # a row, its record, and what a writer makes of them
_RANGE = re.compile(r"(\d{1,18})(?:-|\.\.)(\d{1,18})")


def _parse_range(given: str | Sequence[int]) -> tuple[int, int]:
    text = given if isinstance(given, str) else "-".join(map(str, given))
    found = _RANGE.fullmatch(text.replace(",", ""))
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise ValueError(f"{text!r} is no range of columns; write it like 10-250, counting from 1")
    return int(found[1]), int(found[2])


@dataclass(frozen=True, kw_only=True)
class View(Reading, Job):
    """Works on alignments of DNA or protein, and never realigns them."""

    formats: ClassVar = [*MULTIPLE_WRITERS, *PICTURE_FORMATS]
    outputs: ClassVar = *ROW_OUTPUT, "snps_out", "constant_out", "partitions_out"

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
    core: float | None = option(
        None,
        "Keep the columns in which at least P percent of the rows have a known letter.",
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
        "[default: --max-gaps, --core and --min-confidence keep whole what plainly are codons]",
        flags=("--codon/--no-codon",),
    )
    consensus: bool = option(
        False, "Print the consensus, without gaps, as one record.", excludes="partitions_out"
    )
    bootstrap: int = option(
        0,
        "Label the tree's inner nodes with their percent support among N bootstrap trees.",
        "N",
        least=0,
        most=100_000,
        needs="tree_out",
    )
    root: str | None = option(
        None,
        "Root the tree at its midpoint, or on the row with this ID.",
        "midpoint|ID",
        parse=str,
        needs="tree_out",
    )
    threads: int = threads_option()

    @keeping_notes()
    def run(self, *alignments: AlignedInput) -> "Viewed":
        """Takes files, `MultipleAlignment`s, or rows with their gaps. Several are joined by ID."""
        if not alignments:
            raise UsageError("there is no alignment to view")
        paths, memory, opened = paths_among(alignments), self._memory, []
        for alignment in alignments:
            opened.append(given := open_alignment(alignment, self._reading))
            # Alignments that are joined are held twice, and each time with and without gaps.
            size = sum(map(len, given.rows)) * (4 if len(alignments) > 1 else 1)
            size += _BYTES_PER_COLUMN * len(given.rows[0])
            memory.require(size, f"viewing {given.source.name}")
            memory.used += size
        alphabet = self._choose_alphabet([each.source for each in opened])
        if alphabet.is_text:
            raise UsageError("view is for alignments of DNA, RNA or protein, and this one is text")
        parts = parts_of(
            [each.source.name for each in opened],
            [each.alignment(alphabet, "; aligncli msa aligns sequences") for each in opened],
        )
        for file, rows, _ in parts:
            if self.codon and (rows.length % 3 or not alphabet.has_strands):
                raise DataError(
                    f"{file}: --codon needs DNA in whole codons, and this is {alphabet.name} in "
                    f"{rows.length:,} columns"
                )
        name = parts[0].file if len(parts) == 1 else "the joined alignment"
        whole = Columns(joined(parts))
        columns = Columns(self._chosen_rows(whole.alignment, name)) if self.regions else whole
        names = columns.alignment.names
        if self.root not in (None, MIDPOINT) and names.count(str(self.root)) != 1:
            rows_named = "several rows" if self.root in names else "no row"
            raise DataError(f"{name}: --root names {rows_named} with the ID {self.root}")
        kept = self._good_columns(columns, parts, self._in_range(columns.alignment, name))
        scheme = DEFAULT_SCORING.scheme(alphabet)
        return Viewed(paths, self, scheme, memory, parts, whole, columns, kept)

    def _good_columns(self, columns: Columns, parts: Sequence[Part], in_range: Mask) -> Mask:
        if self.given.keys().isdisjoint(("max_gaps", "core", "min_confidence")):
            return in_range
        kept = in_range.copy()
        if self.max_gaps is not None:
            kept &= columns.with_few_gaps(self.max_gaps)
        if self.core is not None:
            kept &= columns.core(self.core)
        if self.min_confidence is not None:
            kept &= np.array(_carried_confidence(parts)) >= self.min_confidence
        for _, rows, own in parts:
            if self.codon or (self.codon is None and is_codon_alignment(rows)):
                kept[own] = kept[own].reshape(-1, 3).all(1).repeat(3)
        if self.max_gaps and self.max_gaps < 1:
            note(f"--max-gaps is in percent, so {self.max_gaps:g} allows hardly any gap")
        for flag, percent in ("--core", self.core), ("--min-confidence", self.min_confidence):
            if percent and percent <= 1:
                note(f"{flag} is in percent, so {percent:g} drops hardly anything")
        if self.core is not None:
            _note_core(columns, in_range, self.core)
        lost = [file for file, _, own in parts if in_range[own].any() and not kept[own].any()]
        if lost and len(parts) > 1:
            note(f"no column is left of {listed(lost, len(lost))}")
        return kept

    def _chosen_rows(self, alignment: MultipleAlignment, file: str) -> MultipleAlignment:
        numbers: dict[str, list[int]] = {}
        for number, name in enumerate(alignment.names):
            numbers.setdefault(name, []).append(number)
        for name in self.regions:
            if name not in numbers:
                raise DataError(f"{file}: there is no row with the ID {name}")
        order = [number for name in dict.fromkeys(self.regions) for number in numbers[name]]
        return alignment.in_order(order)

    def _in_range(self, alignment: MultipleAlignment, file: str) -> Mask:
        kept = every_column(alignment)
        if self.range is None:
            return kept
        first, last = _parse_range(self.range)
        if first > alignment.length:
            raise DataError(f"{file}: there is no column {first:,}, as it has {alignment.length:,}")
        if last > alignment.length:
            note(f"{file}: the range is cut off at the last column, {alignment.length:,}")
        kept[: first - 1] = kept[last:] = False
        return _codons_with(kept) if self.codon else kept


def _carried_confidence(parts: Sequence[Part]) -> list[int]:
    percents = []
    for file, alignment, _ in parts:
        if (confidence := alignment.confidence) is None:
            raise DataError(
                f"{file}: this alignment has no confidence, which only Stockholm carries, as "
                "#=GC PP_cons; aligncli msa -o family.sto writes it, except for long genomes"
            )
        percents += confidence
    return percents


def _codons_with(columns: Mask) -> Mask:
    """All columns of the codons that hold any of these."""
    return np.repeat(columns.reshape(-1, 3).any(1), 3)


def _note_core(columns: Columns, in_range: Mask, percent: float) -> None:
    """Names the rows that know far less than the others, whether or not the core suffers."""
    known, total = columns.known_in_rows(in_range), int(in_range.sum())
    size, usual = int((in_range & columns.core(percent)).sum()), float(np.median(known))
    rows = sorted(zip(known, columns.alignment.names, strict=True))
    poor = [(count, name) for count, name in rows if count < POOR_ROW * usual]
    if not poor and size >= POOR_ROW * usual:
        return
    shares = [f"{name} ({100 * count // total}%)" for count, name in poor or rows[:3]]
    note(
        f"the core has {size:,} of {total:,} columns. The rows with the fewest known letters are: "
        f"{listed(shares, len(shares))}"
        + "; leave those out, or lower --core"
        * (size < POOR_ROW * usual)
    )


@dataclass(eq=False, repr=False)
class Viewed(RowResults):
    """The chosen rows and columns. The tree and the tables come from them before `variable`."""

    job: View
    parts: Sequence[Part]
    given: Columns
    columns: Columns  # of the chosen rows
    kept: Mask

    @cached_property
    def _compared(self) -> MultipleAlignment:
        return self._with_columns(self.kept)

    def _with_columns(self, chosen: Mask) -> MultipleAlignment:
        rows = self.columns.alignment
        if chosen.all():
            return rows
        size = _BYTES_PER_SHOWN_CELL * len(rows.rows) * int(chosen.sum())
        self.memory.require(size, "holding the chosen columns")
        return with_columns(rows, chosen)

    @property
    def _row_count(self) -> int:
        return len(self.columns.alignment.rows)

    @cached_property
    def _tree(self) -> RowTree:
        job, in_snps = self.job, self.given.are_snps_alone()
        threads = self._tree_threads(job.threads) if job.bootstrap else 1
        return RowTree(self.columns, self.kept, in_snps, job.bootstrap, job.root, threads)

    def snps(self) -> Frame:
        """In how many columns each two rows have different known letters."""
        self._check_room(Output(snps_out="-"), self._row_count)
        return square_frame(self.columns.alignment.names, self._snps(), int)

    def constant_counts(self) -> list[int]:
        """The constant columns of A, C, G and T. With `variable`, those that it leaves out."""
        if not self.columns.alignment.alphabet.has_strands:
            raise UsageError("`constant_out` counts A, C, G and T, and this alignment is protein")
        if self.given.are_snps_alone():
            note("this alignment has only variable columns; count the constant ones in the whole")
        left_out = ~self._shown if self.job.variable else True
        return self.columns.constant_counts(self.kept & left_out)

    def partitions(self) -> list[tuple[str, int, int]]:
        """The name, the first column and the last of each alignment that has any left."""
        ranges, end = [], 0
        for file, _, own in self.parts:
            if count := int(self._shown[own].sum()):
                ranges.append((file_id(file), end + 1, end := end + count))
        return ranges

    def with_confidence(self) -> MultipleAlignment:
        """The alignment, if its input carried confidence. That is never computed again here."""
        _carried_confidence(self.parts)
        return self.alignment

    def _snps(self) -> Iterator[list[int]]:
        return (row.tolist() for row in self.columns.differences(self.kept))

    @cached_property
    def _shown(self) -> Mask:
        if not self.job.variable:
            return self.kept
        variable = self.kept & self.columns.variable()
        return _codons_with(variable) if self.job.codon else variable

    @cached_property
    def _drawn(self) -> MultipleAlignment:
        return self._with_columns(self._shown) if self.job.variable else self._compared

    def _align(self) -> MultipleAlignment:
        shown = self._drawn
        if self.job.consensus:
            row, confidence = shown.consensus().letters, shown.confidence
            letters = row.replace("-", "")
            shown = MultipleAlignment([Record("consensus", letters)], [letters], shown.alphabet)
            if confidence is not None:
                shown = shown.with_confidence(list(compress(confidence, map("-".__ne__, row))))
        return shown

    def _format(self, output: Output) -> str:
        if self.job.consensus or not self.alignment.length:
            return output.choose_format(["fasta", *self.job.formats])
        return super()._format(output)

    def _write(self, output: Output, chosen: str) -> None:
        rows = self.alignment
        if not rows.length:
            note("no column is left")
        elif empty := [
            name for name, row in zip(rows.names, rows.rows, strict=True) if not row.strip("-")
        ]:
            note(f"only gaps are left of {listed(empty, len(empty))}, which tree programs refuse")
        if chosen == "html":
            check_page_size(len(rows.rows), len(rows.rows) * rows.length)
        self._check_room(output, self._row_count)
        if chosen not in PICTURE_FORMATS:
            self._write_rows(output, chosen)
            return
        content = alignment_figure(rows, output, chosen)
        self._write_others(output)
        write_files([(output.file, content)])

    def _other_files(self, output: Output) -> Iterator[File]:
        if output.constant_out:
            yield output.constant_out, [",".join(map(str, self.constant_counts())) + "\n"]
        if path := output.partitions_out:
            as_nexus = format_suffix(os.fspath(path)) in SUFFIXES["nexus"]
            yield path, partitions(self.partitions(), self.alignment.alphabet, as_nexus)
        yield from super()._other_files(output)
        if output.snps_out:
            yield output.snps_out, count_table(self.columns.alignment.names, self._snps())
