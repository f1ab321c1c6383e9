"""What jobs return: results that are computed when they are asked for, and can write themselves."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from io import StringIO
from itertools import chain
from typing import IO, Any, NamedTuple, NoReturn, TypeVar, cast

from aligncli.core.alignments import Alignment
from aligncli.core.display import Frame, data_frame
from aligncli.core.errors import UsageError, keeping_notes, kept_notes
from aligncli.core.options import FilePath, check_together, lacking
from aligncli.core.paths import NO_PATH, Path
from aligncli.core.records import Record, Reference, references_of
from aligncli.formats.columns import COLUMNS, columns_named
from aligncli.formats.files import (
    all_or_none,
    check_outputs,
    takes_only_text,
    write_in_step,
    write_text,
)
from aligncli.formats.method import MethodDescription
from aligncli.formats.output import FORMATS_WITH_COLUMNS, Output
from aligncli.formats.writers.base import Style, Writer, without_spaces
from aligncli.jobs.advice import advising
from aligncli.jobs.base import Job, Workers
from aligncli.runtime.shards import Shard
from aligncli.runtime.threads import Machines

Batches = Generator[list[Alignment], None, None]
_Item = TypeVar("_Item")
_SHOWS_VERDICTS = "plain", "html", "gff3"


@dataclass(eq=False, repr=False)
class Results(ABC):
    """The outcome of one run. A large input is streamed, so it can then be used only once."""

    input_paths: Sequence[str]
    job: Job
    notes: list[str] = field(default_factory=kept_notes, init=False)  # from `run` on, for a page

    def write(self, output: Output | FilePath | IO[Any] | None = None, **options: Any) -> None:
        """Does the work and writes it out. A path or an open file stands for `Output(path)`."""
        given = output if isinstance(output, Output) else Output(cast(FilePath, output))
        output = replace(given, **options)
        check_outputs(output.paths, self.input_paths)
        for name in output.given:
            if name not in self.job.outputs:
                raise UsageError(f"`{name}` is not for the results of {type(self.job).__name__}")
        with advising(), all_or_none(), keeping_notes(self.notes):
            chosen = self._format(output)
            check_together(self.job, output, format=chosen)
            output.note_what_is_ignored(chosen)
            self._write(output, chosen)

    def text(self, format: str | None = None, **options: Any) -> str:
        """What the command would print. The options are those of `Output`."""
        self.write(buffer := StringIO(), format=format, **options)
        return buffer.getvalue()

    def _format(self, output: Output) -> str:
        return output.choose_format(list(self.job.formats)) if self.job.formats else ""

    @abstractmethod
    def _write(self, output: Output, chosen: str) -> None: ...


def check_picture_output(output: Output, chosen: str, stem: str) -> None:
    """Keeps a binary picture from a place for text. The advice names a file with this stem."""
    if chosen != "svg" and takes_only_text(output.file):
        raise UsageError(f"a terminal or a text cannot show this; let `path` name {stem}.{chosen}")


class _Untraced:
    """Stands for a path that was not computed, so that nothing is read from it by mistake."""

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("__"):
            raise AttributeError(name)
        raise UsageError(
            "this needs the alignment itself, which select() left out; also select a column "
            "that needs it, such as identity"
        )


def _without_path(alignment: Alignment) -> Alignment:
    if alignment.path is NO_PATH or not (alignment.path.length or alignment.is_miss):
        alignment.path = cast(Path, _Untraced())
    return alignment


def output_of_text(options: Mapping[str, Any]) -> Output:
    """The `Output` for the text of one alignment, which can write no file."""
    output = Output(**options)
    if output.paths:
        raise UsageError("only the results of `run` write files; use their `write`")
    return output


@dataclass(eq=False, repr=False)
class Layout:
    """How the alignments of a run are written. It is also the `printer` of each."""

    method: MethodDescription
    writers: Mapping[str, type[Writer]]
    default_columns: Sequence[str]

    def __call__(self, alignment: Alignment, **options: Any) -> str:
        """The text of one alignment."""
        output = output_of_text(options)
        kind = self.writers[output.choose_format(list(self.writers))]
        absent = {
            name for name in ("evalue", "bitscore", "count") if getattr(alignment, name) is None
        }
        absent.add("score" if self.method.measure == "distance" else "distance")
        columns = [name for name in COLUMNS if name not in absent or name in self.default_columns]
        writer = kind(self.method, output.style(columns, kind.own_columns or self.default_columns))
        return "".join(writer.text([[alignment]], references_of([alignment.target], False)))


class Wanted(NamedTuple):
    """What has to be computed, and where."""

    paths: bool = True  # whether any column needs a traceback
    counts: bool = False  # of the optima
    references: bool = False  # the name and length of every target, before the first result
    misses: bool = False  # a result with `NO_TARGET` for each query that has no hit
    verdicts: bool = True  # on genes
    shard: Shard | None = None
    cluster: Machines | None = None

    def in_shard(self, queries: Iterable[Record]) -> Iterable[Record]:
        """Those of the queries that belong to the shard, if there is one."""
        return self.shard.of_queries(queries) if self.shard else queries


@dataclass(eq=False, repr=False)
class Alignments(Results):
    """The alignments of a pairwise job or a search, in the order of its output."""

    workers: Workers
    layout: Layout
    columns: Sequence[str]
    lists_optima: bool = field(default=False, kw_only=True)

    def __iter__(self) -> Iterator[Alignment]:
        return self._alignments(Wanted(counts=self.lists_optima, shard=self.workers.part))

    def select(self, *columns: str) -> Iterator[Alignment]:
        """The alignments with only what these columns need, which may save the traceback."""
        wanted = self._wanted("tsv", self._table_style(columns, ()))
        found = self._alignments(wanted)
        return found if wanted.paths else map(_without_path, found)

    def to_pandas(self, *columns: str) -> Frame:
        """The table that the command gives, with these columns or else with its usual ones."""
        style = self._table_style(columns, self.layout.default_columns)
        cells: dict[str, list[Any]] = {name: [] for name in style.columns}
        for batch in self._batches(self._wanted("tsv", style)):
            for own, column in zip(cells.values(), columns_named(list(cells)), strict=True):
                own += column.cells(batch, self.layout.method)
        return data_frame(cells, {name: COLUMNS[name].kind for name in cells})

    def _table_style(self, columns: Sequence[str], default: Sequence[str]) -> Style:
        check_together(self.job, output := Output(columns=columns))
        return output.style(self.columns, default)

    @abstractmethod
    def _start(self, wanted: Wanted) -> tuple[Batches, Iterable[Reference]]:
        """The results, which are computed as they are read, and the targets for a header."""

    @contextmanager
    def _started(self, wanted: Wanted) -> Iterator[tuple[Batches, Iterable[Reference]]]:
        """`_start` on any cluster. The work stops when the block is left."""
        with self.workers.connected() as cluster:
            batches, references = self._start(wanted._replace(cluster=cluster))
            with closing(batches):
                yield batches, references

    def _batches(self, wanted: Wanted) -> Batches:
        with advising(), self._started(wanted) as (batches, _):
            yield []
            yield from batches

    def _alignments(self, wanted: Wanted) -> Iterator[Alignment]:
        batches = self._batches(wanted)
        next(batches)  # so that a run that cannot start is refused at once
        return chain.from_iterable(map(self._printable, filter(None, batches)))

    def _printable(self, batch: list[Alignment]) -> list[Alignment]:
        printer, method = self.layout, self.layout.method
        if method.name_for:  # which would keep the whole search alive. Its batches have one query
            name = method.name_for(batch[0].query.as_given)
            printer = replace(printer, method=method._replace(name=name, name_for=None))
        for alignment in batch:
            alignment.printer = printer
        return batch

    def _wanted(self, chosen: str, style: Style) -> Wanted:
        kind, shard = self.layout.writers[chosen], self.workers.part
        if shard and kind.joins_names:
            shard = replace(shard, written_name=without_spaces)
        columns = [COLUMNS[name] for name in style.columns]
        for name, column in zip(style.columns, columns, strict=True):
            needed = [each for each in column.needs_options if hasattr(self.job, each)]
            if needed and self.job.given.keys().isdisjoint(needed):
                raise lacking(f"columns={name}", *needed)
        shows_count = any(column.needs_count for column in columns)
        return Wanted(
            paths=chosen not in FORMATS_WITH_COLUMNS or any(each.needs_path for each in columns),
            counts=shows_count or (self.lists_optima and kind.shows_count),
            verdicts=chosen in _SHOWS_VERDICTS or any(each.needs_options for each in columns),
            references=kind.needs_references,
            misses=kind.shows_misses,
            shard=shard,
        )

    def _format(self, output: Output) -> str:
        return output.choose_format(list(self.layout.writers))

    def _write(self, output: Output, chosen: str) -> None:
        output.refuse_mixing()
        kind = self.layout.writers[chosen]
        style = output.style(self.columns, kind.own_columns or self.layout.default_columns)
        style.header &= self.workers.is_first_part
        wanted = self._wanted(chosen, style)
        writer = kind(self.layout.method, style)
        if output.hits_out:
            self._write_with_hits([output.file, os.fspath(output.hits_out)], writer, wanted)
            return
        with self._started(wanted) as (batches, references):
            write_text(output.file, writer.text(batches, references))

    def _write_with_hits(self, paths: list[str | None], writer: Writer, wanted: Wanted) -> None:
        from aligncli.formats.writers.fasta import HitRecords

        records = HitRecords(self.layout.method, writer.style.width)
        with self._started(wanted._replace(paths=True)) as (batches, references):
            write_beside(paths, batches, lambda own: writer.text(own, references), records.text)


def write_beside(
    paths: Sequence[str | None],
    items: Iterable[_Item],
    main_text: Callable[[Iterator[_Item]], Iterable[str]],
    *side_texts: Callable[[_Item], str],
) -> None:
    """Streams more files beside the main one, with a text for each item that that has read."""
    waiting: list[list[str]] = [[] for _ in side_texts]

    def watched() -> Iterator[_Item]:
        for item in items:
            yield item
            for own, side_text in zip(waiting, side_texts, strict=True):
                own.append(side_text(item))

    def pieces() -> Iterator[list[str]]:
        for text in chain(main_text(watched()), [""]):
            yield [text, *map("".join, waiting)]
            for own in waiting:
                own.clear()

    write_in_step(paths, pieces())
