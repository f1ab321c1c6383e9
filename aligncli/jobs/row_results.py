"""What the results of `msa` and `view` share: an alignment, its tree and its identities."""

import os
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from shutil import get_terminal_size
from typing import TYPE_CHECKING, Any

from aligncli.core.display import Frame, data_frame
from aligncli.core.errors import DataError, UsageError, missing_extra
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import FilePath
from aligncli.engines.msa.clustering import MOST_FOR_NEIGHBOUR_JOINING
from aligncli.formats.files import is_terminal, write_files
from aligncli.formats.output import PICTURE_FORMATS, Output
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS
from aligncli.formats.writers.multiple.standard import confidence_table, square_table
from aligncli.formats.writers.multiple.views import width_within
from aligncli.jobs.advice import advising
from aligncli.jobs.results import Results, check_picture_output, output_of_text
from aligncli.runtime.memory import Memory
from aligncli.scoring.scheme import Scheme

if TYPE_CHECKING:
    from aligncli.jobs.row_trees import RowTree


ROW_FILES = "tree_out", "logo_out", "identities_out", "confidence_out"  # which need all the rows
ROW_OUTPUT = "path", "format", "header", "width", "color", *ROW_FILES
_BYTES_PER_PAIR = 10
_MOST_DRAWN_LETTERS, _MOST_LOGO_COLUMNS = 100_000, 3000
_MOST_DRAWN_LEAVES = 1250  # which fill the longest page that a PDF may have

File = tuple[FilePath, Iterable[str] | bytes]


def _require_plots(purpose: str) -> None:
    """Raises DataError if the library that draws is not installed."""
    with missing_extra("plot", "matplotlib", purpose):
        import_module("aligncli.formats.writers.pictures")


def alignment_figure(alignment: MultipleAlignment, output: Output, chosen: str) -> bytes:
    """The alignment as a picture. Raises DataError if it is empty or too large."""
    check_picture_output(output, chosen, "figure")
    letters = len(alignment.rows) * alignment.length
    if not letters:
        raise DataError("no column is left, so there is no figure to draw")
    if letters > _MOST_DRAWN_LETTERS:
        raise DataError(
            f"a figure has up to {_MOST_DRAWN_LETTERS:,} letters, and this would have "
            f"{letters:,}; choose a part with the --range, --region or --variable of view, "
            "or end the name in .html"
        )
    _require_plots("a figure")
    from aligncli.formats.writers.multiple.figure import figure

    return figure(alignment, output.style().width, chosen)


def _picture_format(path: FilePath | None) -> str | None:
    return Output(path).named_format(PICTURE_FORMATS)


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
        """The tree of the rows, as Newick."""
        self._check_room(Output(tree_out="-"), self._row_count)
        return "".join(self._tree.newick())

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

    @property
    def _drawn(self) -> MultipleAlignment:
        """The rows of which a logo is drawn."""
        return self.alignment

    @property
    def _row_count(self) -> int:
        return len(self.alignment.rows)

    @cached_property
    def _tree(self) -> "RowTree":
        from aligncli.engines.msa.columns import Columns, every_column  # which need NumPy
        from aligncli.jobs.row_trees import RowTree

        return RowTree(Columns(self.alignment), every_column(self.alignment))

    def _tree_threads(self, threads: int) -> int:
        return self.memory.threads_for(_BYTES_PER_PAIR * self._row_count**2, threads, "a tree")

    def _check_room(self, output: Output, count: int) -> None:
        """Refuses, before any work is done, what cannot be made of so many rows."""
        if output.tree_out or output.snps_out:
            self.memory.require(_BYTES_PER_PAIR * count**2, f"comparing {count:,} rows")
        if output.tree_out and count > MOST_FOR_NEIGHBOUR_JOINING:
            raise DataError(
                f"a tree takes at most {MOST_FOR_NEIGHBOUR_JOINING:,} rows, and there are {count:,}"
            )
        if _picture_format(output.tree_out):
            _require_plots("a picture of the tree")
            if count > _MOST_DRAWN_LEAVES:
                raise DataError(
                    f"a picture of a tree has up to {_MOST_DRAWN_LEAVES:,} leaves, and this would "
                    f"have {count:,}; end the name in .nwk, and open that in a tree viewer"
                )
        if output.logo_out:
            if not _picture_format(output.logo_out):
                raise UsageError("`logo_out` is a picture; end its name in .svg, .pdf or .png")
            _require_plots("a logo")

    def _logo(self, output: Output) -> bytes:
        from aligncli.formats.writers.multiple.logo import logo

        if not 0 < self._drawn.length <= _MOST_LOGO_COLUMNS:
            raise DataError(
                f"a logo has from 1 to {_MOST_LOGO_COLUMNS:,} columns, and this would have "
                f"{self._drawn.length:,}; choose a part with the --range of view"
            )
        return logo(self._drawn, output.style().width, str(_picture_format(output.logo_out)))

    def _other_files(self, output: Output) -> Iterator[File]:
        if output.logo_out:
            yield output.logo_out, self._logo(output)
        if output.identities_out:
            identities = identity_rows(self._compared, self.scheme, self.memory)
            yield output.identities_out, square_table(self._compared.names, identities)
        if output.confidence_out:
            yield output.confidence_out, confidence_table(*self._numbered_confidence())
        if output.tree_out:
            picture = _picture_format(output.tree_out)
            yield output.tree_out, self._tree.figure(picture) if picture else self._tree.newick()

    def _format(self, output: Output) -> str:
        return (
            "plain" if is_terminal(output.file) and not output.format else super()._format(output)
        )

    def _write_others(self, output: Output) -> None:
        write_files([(os.fspath(path), text) for path, text in self._other_files(output)])

    def _written_as(self, chosen: str) -> MultipleAlignment:
        return self.alignment

    def _write_rows(self, output: Output, chosen: str) -> None:
        alignment = self._written_as(chosen)
        self._write_others(output)
        if chosen == "plain" and is_terminal(output.file) and not output.width:
            output = replace(output, width=width_within(alignment, get_terminal_size().columns))
        write_files([(output.file, MULTIPLE_WRITERS[chosen](alignment, output.style()))])
