"""What the results of `msa` and `view` share: an alignment, its tree and its identities."""

import os
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from aligncli.core.display import Frame, data_frame
from aligncli.core.errors import DataError, note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import FilePath
from aligncli.engines.msa.clustering import MOST_FOR_NEIGHBOUR_JOINING
from aligncli.formats.files import write_files
from aligncli.formats.newick import unrooted_newick
from aligncli.formats.output import Output
from aligncli.formats.writers.base import counted
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS
from aligncli.formats.writers.multiple.standard import confidence_table, square_table
from aligncli.jobs.advice import advising
from aligncli.jobs.results import Results, output_of_text
from aligncli.runtime.memory import Memory
from aligncli.scoring.scheme import Scheme

ROW_FILES = "tree_out", "identities_out", "confidence_out"  # which need all the rows at once
ROW_OUTPUT = "path", "format", "header", "width", "color", *ROW_FILES
_BYTES_PER_PAIR = 10

File = tuple[FilePath, Iterable[str]]


def identity_rows(rows: MultipleAlignment, scheme: Scheme, memory: Memory) -> Iterator[list[float]]:
    """The percent identity of each two rows."""
    from aligncli.engines.msa import identities  # which needs NumPy

    return identities.identity_rows(rows, scheme, memory)


def square_frame(names: Sequence[str], rows: Iterable[Sequence[float]], kind: type) -> Frame:
    """A number for each two records, with their IDs on both axes."""
    columns = {str(number): row for number, row in enumerate(rows)}  # IDs may be repeated
    frame = data_frame(columns, dict.fromkeys(columns, kind)).T
    return frame.set_axis(names).set_axis(names, axis="columns").rename_axis("id")


def _printed(alignment: MultipleAlignment, **options: Any) -> str:
    output = output_of_text(options)
    chosen = output.choose_format(list(MULTIPLE_WRITERS) if alignment.length else ["fasta"])
    return "".join(MULTIPLE_WRITERS[chosen](alignment, output.style()))


@dataclass(eq=False, repr=False)
class RowResults(Results):
    """Results that are the rows of one alignment."""

    scheme: Scheme  # which says what columns are neutral
    memory: Memory

    @cached_property
    @advising()
    def alignment(self) -> MultipleAlignment:
        """The rows that are written."""
        return replace(self._align(), printer=_printed)

    def to_pandas(self, *columns: str) -> Frame:
        """The columns `id` and `row`, or the named one."""
        names = Output(columns=columns).style(("id", "row"), ("id", "row")).columns
        return self.alignment.to_pandas()[list(names)]

    def tree(self) -> str:
        """The neighbour-joining tree of the rows, as Newick."""
        self._check_room(Output(tree_out="-"), len(self._compared.rows))
        return "".join(self._tree())

    def identities(self) -> Frame:
        """The percent identity of each two rows."""
        rows = self._compared
        return square_frame(rows.names, identity_rows(rows, self.scheme, self.memory), float)

    def confidence(self) -> Frame:
        """The `confidence` of each `column`: about what percent of its pairs are right."""
        columns = dict(zip(("column", "confidence"), self._numbered_confidence(), strict=True))
        return data_frame(columns, dict.fromkeys(columns, int))

    def _numbered_confidence(self) -> tuple[list[int], list[int]]:
        rows = self.with_confidence()
        return list(map(rows.column_number, range(rows.length))), rows.confidence or []

    @abstractmethod
    def with_confidence(self) -> MultipleAlignment:
        """The alignment, carrying the confidence of its columns. Raises DataError if it cannot."""

    @abstractmethod
    def _align(self) -> MultipleAlignment:
        """The rows, in the letters of the inputs."""

    @property
    def _compared(self) -> MultipleAlignment:
        """The rows from which the tree and the tables are made."""
        return self.alignment

    def _has_only_snps(self) -> bool:
        return False

    def _tree(self) -> Iterator[str]:
        from aligncli.engines.msa.columns import ColumnMatrix
        from aligncli.engines.msa.phylogeny import FARTHEST, neighbour_joining

        rows, in_snps = self._compared, self._has_only_snps()
        tree, saturated, disjoint = neighbour_joining(rows, ColumnMatrix(rows), in_snps)
        if in_snps:
            note("this alignment has only variable columns, so the tree's lengths are in SNPs")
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
        return unrooted_newick(tree, rows.names)

    def _check_room(self, output: Output, count: int) -> None:
        """Refuses, before any work is done, a tree or a table of SNPs for so many rows."""
        if output.tree_out or output.snps_out:
            self.memory.require(_BYTES_PER_PAIR * count**2, f"comparing {count:,} rows")
        if output.tree_out and count > MOST_FOR_NEIGHBOUR_JOINING:
            raise DataError(
                f"a tree takes at most {MOST_FOR_NEIGHBOUR_JOINING:,} rows, and there are {count:,}"
            )

    def _other_files(self, output: Output) -> Iterator[File]:
        if output.identities_out:
            identities = identity_rows(self._compared, self.scheme, self.memory)
            yield output.identities_out, square_table(self._compared.names, identities)
        if output.confidence_out:
            yield output.confidence_out, confidence_table(*self._numbered_confidence())
        if output.tree_out:
            yield output.tree_out, self._tree()

    def _write_others(self, output: Output) -> None:
        write_files([(os.fspath(path), text) for path, text in self._other_files(output)])

    def _written_as(self, chosen: str) -> MultipleAlignment:
        return self.alignment

    def _write_rows(self, output: Output, chosen: str) -> None:
        alignment = self._written_as(chosen)
        self._write_others(output)
        write_files([(output.file, MULTIPLE_WRITERS[chosen](alignment, output.style()))])
