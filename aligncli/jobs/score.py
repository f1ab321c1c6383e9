"""The job that scores an existing alignment."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from aligncli.core.display import Frame, data_frame
from aligncli.core.errors import UsageError
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import lacking, option
from aligncli.formats.files import write_files
from aligncli.formats.output import Output
from aligncli.formats.readers.alignments import GappedRecords
from aligncli.formats.writers.base import Style, without_spaces
from aligncli.formats.writers.multiple.standard import square_table
from aligncli.formats.writers.scores import SCORE_FORMATS, score_text
from aligncli.jobs.base import Job, Reading, Scored, free_ends_option
from aligncli.jobs.inputs import (
    AlignedInput,
    as_option_input,
    only_one,
    open_alignment,
    open_alignments,
    paths_among,
)
from aligncli.jobs.results import Results
from aligncli.jobs.row_results import identity_rows
from aligncli.scoring.numbers import rounded_share
from aligncli.scoring.scheme import Scheme

SCORE_COLUMNS = {
    "sequences": "The number of rows.",
    "length": "The number of columns.",
    "score": "The sum of the scores of all pairs of rows, each pair taken without the columns "
    "where both have a gap.",
    "q": "The share of the reference's aligned letter pairs that are aligned here too.",
    "tc": "The share of the reference's columns that are whole here.",
}
_BYTES_PER_LETTER = 6


@dataclass(frozen=True, kw_only=True)
class Score(Scored, Reading, Job):
    """Gives the sum-of-pairs score of a pairwise or multiple alignment."""

    formats: ClassVar = SCORE_FORMATS
    columns: ClassVar = list(SCORE_COLUMNS)
    outputs: ClassVar = "path", "format", "columns", "header", "identities_out"

    free_ends: str | None = free_ends_option()
    reference: "AlignedInput | None" = option(
        None,
        "Also give Q and TC: the shares of this alignment's letter pairs and columns that are "
        "reproduced. Only its upper-case letters count, if it has any.",
        "FILE",
        is_path=True,
    )

    def run(self, alignment: AlignedInput) -> "Scores":
        """Scores each alignment of a file, a `MultipleAlignment`, or rows with their gaps."""
        paths = paths_among([alignment], self.paths)
        parts, trusted = open_alignments(alignment, self._reading), None
        if self.reference is not None:
            trusted = open_alignment(as_option_input(self.reference), self._reading)
        scheme = self.scoring.scheme(self._choose_alphabet([part.source for part in parts]))
        columns = self.columns if trusted else ["sequences", "length", "score"]
        return Scores(paths, self, scheme, columns, parts, trusted)


@dataclass(eq=False, repr=False)
class Scores(Results):
    """For each alignment, a dict of its figures by the names of their columns."""

    job: Score
    scheme: Scheme
    columns: Sequence[str]
    parts: Sequence[GappedRecords]
    trusted: GappedRecords | None

    def __iter__(self) -> Iterator[dict[str, float]]:
        return self._figures(self.columns)

    def to_pandas(self, *columns: str) -> Frame:
        """A row for each alignment, with these columns or else with all."""
        names = self._style(Output(columns=columns)).columns
        rows = list(self._figures(names))
        cells = {name: [row[name] for row in rows] for name in names}
        return data_frame(cells, dict.fromkeys(names, int) | {"q": float, "tc": float})

    def _style(self, output: Output) -> Style:
        for name in output.columns:
            if name in SCORE_COLUMNS and name not in self.columns:
                raise lacking(f"columns={name}", "reference")
        return output.style(self.columns, self.columns)

    def _write(self, output: Output, chosen: str) -> None:
        style, files = self._style(output), []
        if output.identities_out:
            rows = only_one(self.parts).alignment(self.scheme.alphabet)
            table = square_table(rows.names, identity_rows(rows, self.scheme, self.job._memory))
            files = [(os.fspath(output.identities_out), table)]
        figures = list(self._figures(style.columns))
        write_files([*files, (output.file, score_text(figures, chosen, style, self.scheme))])

    def _figures(self, columns: Sequence[str]) -> Iterator[dict[str, float]]:
        from aligncli.engines.msa.evaluation import agreement, sum_of_pairs

        scheme, trusted, memory = self.scheme, self.trusted, self.job._memory
        free_ends = self.job.free_ends or self.job.scoring.free_ends(scheme.alphabet)
        for part in self.parts:
            rows, name = part.alignment(scheme.alphabet), part.source.name
            needed = _BYTES_PER_LETTER * len(rows.rows) * rows.length
            memory.require(needed, f"scoring {name}")
            figures: dict[str, float] = {"sequences": len(rows.rows), "length": rows.length}
            if "score" in columns:
                if free_ends in ("query", "target") and len(rows.rows) != 2:
                    raise UsageError(f"`free_ends={free_ends!r}` is for two rows; use none or both")
                figures["score"] = sum_of_pairs(rows, scheme, free_ends)
            if trusted:
                ours, theirs = map(_one_word_ids, (rows, trusted.alignment(scheme.alphabet)))
                shares = agreement(ours, theirs, (name, trusted.source.name))
                figures["q"], figures["tc"] = (rounded_share(each, 4, 1) for each in shares)
            yield figures


def _one_word_ids(alignment: MultipleAlignment) -> MultipleAlignment:
    """Lets a whole header meet its spelling in a format that forbids spaces."""
    records = [replace(record, name=without_spaces(record.name)) for record in alignment.records]
    return replace(alignment, records=records)
