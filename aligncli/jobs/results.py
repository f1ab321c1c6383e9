"""What jobs return: results that are computed when they are asked for, and can write themselves."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from functools import wraps
from itertools import chain
from typing import NamedTuple, NoReturn, ParamSpec, TypeVar, cast

from aligncli.core.alignments import Alignment
from aligncli.core.errors import UsageError, keeping_notes, kept_notes
from aligncli.core.options import FilePath, check_together
from aligncli.core.paths import NO_PATH, Path
from aligncli.core.records import Record, Reference
from aligncli.formats.columns import COLUMNS
from aligncli.formats.files import (
    all_or_none,
    check_outputs,
    is_standard_output,
    is_terminal,
    write_in_step,
    write_text,
)
from aligncli.formats.method import MethodDescription
from aligncli.formats.output import FORMATS_WITH_COLUMNS, Output
from aligncli.formats.writers.base import Style, Writer, without_spaces
from aligncli.jobs.advice import advising
from aligncli.jobs.base import Job, Workers
from aligncli.runtime.shards import Shard
from aligncli.runtime.threads import Cluster

Batches = Generator[list[Alignment], None, None]
_Arguments = ParamSpec("_Arguments")
_Results = TypeVar("_Results")


@dataclass(eq=False, repr=False)
class Results(ABC):
    """The outcome of one run. A large input is streamed, so it can then be used only once."""

    input_paths: Sequence[str]
    job: Job
    notes: list[str] = field(default_factory=kept_notes, init=False)  # for a page

    def write(self, output: Output | FilePath | None = None) -> None:
        """Does the work and writes it out. A path stands for `Output(path)`."""
        output = output if isinstance(output, Output) else Output(output)
        check_outputs(output.paths, self.input_paths)
        for name in output.given:
            if name not in self.job.outputs:
                raise UsageError(f"`{name}` is not for the results of {type(self.job).__name__}")
        with advising(), all_or_none(), keeping_notes(self.notes):
            chosen = self._format(output)
            check_together(self.job, output, format=chosen)
            output.note_what_is_ignored(chosen)
            self._write(output, chosen)

    def _format(self, output: Output) -> str:
        return output.choose_format(list(self.job.formats)) if self.job.formats else ""

    @abstractmethod
    def _write(self, output: Output, chosen: str) -> None: ...


def with_notes(run: Callable[_Arguments, _Results]) -> Callable[_Arguments, _Results]:
    """Lets the results of a job's `run` know the notes that it gave."""

    @wraps(run)
    def keeping(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Results:
        with keeping_notes([]):
            return run(*arguments, **keywords)

    return keeping


def check_picture_output(output: Output, chosen: str, stem: str) -> None:
    """Keeps a binary picture from a terminal. The advice names a file with this stem."""
    if chosen != "svg" and is_terminal(output.file):
        raise UsageError(f"a terminal cannot show this; add -o {stem}.{chosen}")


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


class Wanted(NamedTuple):
    """What has to be computed, and where."""

    paths: bool = True  # whether any column needs a traceback
    counts: bool = False  # of the optima
    references: bool = False  # the name and length of every target, before the first result
    misses: bool = False  # a result with `NO_TARGET` for each query that has no hit
    shard: Shard | None = None
    cluster: Cluster | None = None

    def in_shard(self, queries: Iterable[Record]) -> Iterable[Record]:
        """Those of the queries that belong to the shard, if there is one."""
        return self.shard.of_queries(queries) if self.shard else queries


@dataclass(eq=False, repr=False)
class Alignments(Results):
    """The alignments of a pairwise job or a search, in the order of its output."""

    workers: Workers
    method: MethodDescription
    writers: Mapping[str, type[Writer]]
    columns: Sequence[str]
    default_columns: Sequence[str]
    lists_optima: bool

    def __iter__(self) -> Iterator[Alignment]:
        return self._alignments(Wanted(counts=self.lists_optima, shard=self.workers.part))

    def select(self, *columns: str) -> Iterator[Alignment]:
        """The alignments with only what these columns need, which may save the traceback."""
        check_together(self.job, output := Output(columns=columns))
        wanted = self._wanted("tsv", output.style(self.columns))
        found = self._alignments(wanted)
        return found if wanted.paths else map(_without_path, found)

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

    def _alignments(self, wanted: Wanted) -> Iterator[Alignment]:
        def results() -> Batches:
            with advising(), self._started(wanted) as (batches, _):
                yield []
                yield from batches

        waiting = results()
        next(waiting)  # so that options which do not go together are refused at once
        return chain.from_iterable(waiting)

    def _wanted(self, chosen: str, style: Style) -> Wanted:
        kind, shard = self.writers[chosen], self.workers.part
        if shard and kind.joins_names:
            shard = replace(shard, written_name=without_spaces)
        columns = [COLUMNS[name] for name in style.columns]
        shows_count = any(column.needs_count for column in columns)
        return Wanted(
            paths=chosen not in FORMATS_WITH_COLUMNS or any(each.needs_path for each in columns),
            counts=shows_count or (self.lists_optima and kind.shows_count),
            references=kind.needs_references,
            misses=kind.shows_misses,
            shard=shard,
        )

    def _format(self, output: Output) -> str:
        return output.choose_format(list(self.writers))

    def _write(self, output: Output, chosen: str) -> None:
        writer, wanted = self._writer(output, chosen)
        with self._started(wanted) as (batches, references):
            if output.hits_out:
                texts = self._with_hits(writer, batches, references)
                write_in_step([output.file, os.fspath(output.hits_out)], texts)
            else:
                write_text(output.file, writer.text(batches, references))

    def _with_hits(
        self, writer: Writer, batches: Batches, references: Iterable[Reference]
    ) -> Iterator[tuple[str, str]]:
        """Each piece of the writer's text, beside the FASTA of the hits that it has read for it."""
        from aligncli.formats.writers.fasta import HitRecords

        waiting, records = [], HitRecords(self.method, writer.style.width)

        def watched(hits: list[Alignment]) -> list[Alignment]:
            waiting.append(records.text(hits))
            return hits

        for text in writer.text(map(watched, batches), references):
            yield text, "".join(waiting)
            waiting.clear()

    def _writer(self, output: Output, chosen: str) -> tuple[Writer, Wanted]:
        style = output.style(self.columns, self.default_columns)
        paths = output.file, os.fspath(output.hits_out or "")
        if output.hits_out and all(map(is_standard_output, paths)):
            raise UsageError(
                "`hits_out` would mix with the other output; name a file, or add `path`"
            )
        wanted = self._wanted(chosen, style)
        wanted = wanted._replace(paths=wanted.paths or bool(output.hits_out))
        if wanted.shard and wanted.shard.number > 1:  # only the first part has the header
            style = replace(style, header=False)
        return self.writers[chosen](self.method, style), wanted
