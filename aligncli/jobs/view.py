"""The job that converts, trims, summarises and draws an alignment as it is."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from aligncli.core.errors import DataError, UsageError, missing_extra, note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import option, parse_percentage
from aligncli.core.records import Record
from aligncli.engines.msa.columns import Columns, with_columns
from aligncli.engines.msa.phylogeny import FARTHEST, neighbour_joining
from aligncli.formats.files import open_output, write_files
from aligncli.formats.newick import unrooted_newick
from aligncli.formats.output import Output
from aligncli.formats.writers.base import counted
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS
from aligncli.formats.writers.multiple.standard import count_table
from aligncli.jobs.base import SequenceJob, regions_option
from aligncli.jobs.inputs import AlignedInput, open_alignment, paths_among
from aligncli.jobs.msa_results import File, identities_file
from aligncli.jobs.results import Results, check_picture_output
from aligncli.jobs.scoring import DEFAULT_SCORING
from aligncli.runtime.memory import Memory

_FIGURES = "svg", "pdf", "png"
_MOST_DRAWN_LETTERS = 100_000
_BYTES_PER_CELL, _BYTES_PER_PAIR = 5, 10
_RANGE = re.compile(r"(\d{1,18})(?:-|\.\.)(\d{1,18})")


def _parse_range(given: str | Sequence[int]) -> tuple[int, int]:
    text = given if isinstance(given, str) else "-".join(map(str, given))
    found = _RANGE.fullmatch(text.replace(",", ""))
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise ValueError(f"{text!r} is no range of columns; write it like 10-250, counting from 1")
    return int(found[1]), int(found[2])


@dataclass(frozen=True, kw_only=True)
class View(SequenceJob):
    """Works on an alignment of DNA or protein, and never realigns it."""

    formats: ClassVar = [*MULTIPLE_WRITERS, *_FIGURES]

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
    variable: bool = option(False, "Keep only the columns with two different known letters.")
    consensus: bool = option(False, "Print the consensus, without gaps, as one record.")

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
        rows = self._in_range(self._chosen_rows(rows, name), name)
        if self.max_gaps is not None:
            rows = with_columns(rows, Columns(rows).with_few_gaps(self.max_gaps))
        if self.max_gaps and self.max_gaps < 1:
            note(f"--max-gaps is in percent, so {self.max_gaps:g} allows hardly any gap")
        return Viewed(paths, self, rows, memory)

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
        return with_columns(alignment, range(first - 1, min(last, alignment.length)))


@dataclass(eq=False, repr=False)
class Viewed(Results):
    """The chosen rows and columns. The tree and the tables come from them before `variable`."""

    job: View
    trimmed: MultipleAlignment
    memory: Memory

    @cached_property
    def _columns(self) -> Columns:
        return Columns(self.trimmed)

    @cached_property
    def alignment(self) -> MultipleAlignment:
        """The rows that are written."""
        shown = self.trimmed
        if self.job.variable:
            shown = with_columns(shown, self._columns.variable())
        if self.job.consensus:
            letters = (Columns(shown) if self.job.variable else self._columns).consensus()
            shown = MultipleAlignment([Record("consensus", letters)], [letters], shown.alphabet)
        return shown

    def _write(self, output: Output) -> None:
        formats = self.job.formats
        if self.job.consensus or not self.alignment.length:
            formats = ["fasta", *(name for name in formats if name != "fasta")]
        chosen = output.choose_format(formats)
        if not self.alignment.length:
            note("no column is left")
        if chosen not in _FIGURES:
            text = MULTIPLE_WRITERS[chosen](self.alignment, output.style())
            write_files([*self._other_files(output), (output.file, text)])
            return
        content = self._figure(output, chosen)
        write_files(self._other_files(output))
        with open_output(output.file) as stream:
            stream.write(content)

    def _figure(self, output: Output, chosen: str) -> bytes:
        check_picture_output(output, chosen, "figure")
        letters = len(self.alignment.rows) * self.alignment.length
        if not 0 < letters <= _MOST_DRAWN_LETTERS:
            raise DataError(
                f"a figure has from 1 to {_MOST_DRAWN_LETTERS:,} letters, and this would have "
                f"{letters:,}; choose a part with --range, --region or --variable, or use -f html"
            )
        with missing_extra("plot", "matplotlib", "a figure"):
            from aligncli.formats.writers.multiple.figure import figure
        return figure(self.alignment, output.width, chosen)

    def _other_files(self, output: Output) -> list[File]:
        rows = self.trimmed
        files = identities_file(output, rows, DEFAULT_SCORING.scheme(rows.alphabet), self.memory)
        if output.snps_out or output.tree_out:
            count = len(rows.rows)
            self.memory.require(_BYTES_PER_PAIR * count**2, f"comparing {count:,} rows")
        if output.tree_out:
            tree, saturated, disjoint = neighbour_joining(rows, self._columns)
            if saturated:
                note(
                    f"{counted(saturated, 'pair')} of rows differ too much for a distance, and get "
                    f"{FARTHEST:g} changes for each site; the tree is unsure there"
                )
            if disjoint:
                note(
                    f"{counted(disjoint, 'pair')} of rows share no column of known letters, and "
                    "are put far apart, which distorts the tree; leave out such fragments"
                )
            files.append((os.fspath(output.tree_out), unrooted_newick(tree, rows.names)))
        if output.snps_out:
            _, different = self._columns.differences(self._columns.variable())
            table = count_table(rows.names, (row.tolist() for row in different))
            files.append((os.fspath(output.snps_out), table))
        return files
