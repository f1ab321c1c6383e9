"""The job that scores an existing alignment."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from aligncli.core.errors import UsageError
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import FilePath, TypedPath, lacking, option
from aligncli.formats.files import write_files
from aligncli.formats.output import Output
from aligncli.formats.readers.alignments import GappedRecords
from aligncli.formats.writers.base import without_spaces
from aligncli.formats.writers.scores import SCORE_FORMATS, score_text
from aligncli.jobs.base import Job, Reading, Scored, free_ends_option
from aligncli.jobs.inputs import (
    AlignedInput,
    only_one,
    open_alignment,
    open_alignments,
    paths_among,
)
from aligncli.jobs.results import Results
from aligncli.jobs.row_results import identity_table
from aligncli.runtime.memory import Memory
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


@dataclass
class Scores(Results):
    """For each alignment, a dict of its figures by the names of their columns."""

    scheme: Scheme
    columns: Sequence[str]
    compute: Callable[[Sequence[str]], Iterator[dict[str, float]]]
    parts: Sequence[GappedRecords]
    memory: Memory

    def __iter__(self) -> Iterator[dict[str, float]]:
        return self.compute(self.columns)

    def _write(self, output: Output, chosen: str) -> None:
        for name in output.columns:
            if name in SCORE_COLUMNS and name not in self.columns:
                raise lacking(f"columns={name}", "reference")
        style = output.style(self.columns, self.columns)
        files = []
        if output.identities_out:
            alignment = only_one(self.parts).alignment(self.scheme.alphabet)
            files = [
                (
                    os.fspath(output.identities_out),
                    identity_table(alignment, self.scheme, self.memory),
                )
            ]
        figures = list(self.compute(style.columns))
        write_files([*files, (output.file, score_text(figures, chosen, style, self.scheme))])


@dataclass(frozen=True, kw_only=True)
class Score(Scored, Reading, Job):
    """Gives the sum-of-pairs score of a pairwise or multiple alignment."""

    formats: ClassVar = SCORE_FORMATS
    columns: ClassVar = list(SCORE_COLUMNS)
    outputs: ClassVar = "path", "format", "columns", "header", "identities_out"

    free_ends: str | None = free_ends_option()
    reference: FilePath | None = option(
        None,
        "Also give Q and TC: the shares of this alignment's letter pairs and columns that are "
        "reproduced. Only its upper-case letters count, if it has any.",
        "FILE",
        is_path=True,
    )

    def run(self, alignment: AlignedInput) -> Scores:
        """Scores each alignment of a file, a `MultipleAlignment`, or rows with their gaps."""
        from aligncli.engines.msa.evaluation import agreement, sum_of_pairs

        paths = paths_among([alignment], self.paths)
        parts, trusted = open_alignments(alignment, self._reading), None
        if self.reference:
            trusted = open_alignment(TypedPath(self.reference), self._reading)
        scheme = self.scoring.scheme(self._choose_alphabet([part.source for part in parts]))
        free_ends = self.free_ends or self.scoring.free_ends(scheme.alphabet)

        def compute(columns: Sequence[str]) -> Iterator[dict[str, float]]:
            for part in parts:
                rows, name = part.alignment(scheme.alphabet), part.source.name
                needed = _BYTES_PER_LETTER * len(rows.rows) * rows.length
                self._memory.require(needed, f"scoring {name}")
                figures: dict[str, float] = {"sequences": len(rows.rows), "length": rows.length}
                if "score" in columns:
                    if free_ends in ("query", "target") and len(rows.rows) != 2:
                        raise UsageError(
                            f"`free_ends={free_ends!r}` is for two rows; use none or both"
                        )
                    figures["score"] = sum_of_pairs(rows, scheme, free_ends)
                if trusted:
                    ours, theirs = map(_one_word_ids, (rows, trusted.alignment(scheme.alphabet)))
                    shares = agreement(ours, theirs, (name, trusted.source.name))
                    figures["q"], figures["tc"] = (rounded_share(each, 4, 1) for each in shares)
                yield figures

        columns = self.columns if trusted else ["sequences", "length", "score"]
        return Scores(paths, self, scheme, columns, compute, parts, self._memory)


def _one_word_ids(alignment: MultipleAlignment) -> MultipleAlignment:
    """Lets a whole header meet its spelling in a format that forbids spaces."""
    records = [replace(record, name=without_spaces(record.name)) for record in alignment.records]
    return replace(alignment, records=records)
