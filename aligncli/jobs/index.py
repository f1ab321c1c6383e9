"""The job that builds an index, or checks one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import BinaryIO

from aligncli.core.errors import UsageError, note
from aligncli.core.options import option
from aligncli.engines.index.building import write_index
from aligncli.engines.index.file import IndexFile, is_index
from aligncli.formats.files import compression_of, is_terminal, open_output
from aligncli.formats.output import Output
from aligncli.jobs.base import Job, Reading
from aligncli.jobs.inputs import Input, open_source, paths_among
from aligncli.jobs.results import Results


@dataclass
class NewIndex(Results):
    """An index that is built as it is written."""

    build: Callable[[BinaryIO], None]

    def _write(self, output: Output, chosen: str) -> None:
        path = output.file
        if not path or is_terminal(path):
            raise UsageError("an index is written to a file, which `path` must name")
        if compression_of(path):
            raise UsageError(
                f"an index is read in place, so it cannot be compressed; rename {path}"
            )
        output.refuse_other_formats("end the name in .idx")
        with open_output(path) as stream:
            self.build(stream)


class IntactIndex(Results):
    """An index that has passed its check."""

    def _write(self, output: Output, chosen: str) -> None:
        note(f"{self.input_paths[0]} is intact")


@dataclass(frozen=True, kw_only=True)
class Index(Reading, Job):
    """Builds an index of sequences, which the search jobs take as their database."""

    similarity_only: bool = option(
        False, "Build a smaller index much sooner, which does not speed up search -k."
    )
    check: bool = option(
        False,
        "REFERENCE is an index: test all of it for damage.",
        excludes="alphabet whole_header similarity_only path",
    )

    def run(self, reference: Input) -> Results:
        """With `check`, raises DataError if the index at this path is damaged."""
        paths = paths_among([reference])
        if self.check:
            if not paths:
                raise UsageError("`check` needs the Path of an index")
            IndexFile(paths[0]).check()
            return IntactIndex(paths, self)
        if any(map(is_index, paths)):
            raise UsageError(f"{paths[0]} is an index already")
        source = open_source(reference, "target", self._reading)
        alphabet = self._choose_alphabet([source])

        def build(stream: BinaryIO) -> None:
            records, has_fm_index = source.records(alphabet), not self.similarity_only
            write_index(records, alphabet, stream, memory=self._memory, has_fm_index=has_fm_index)

        return NewIndex(paths, self, build)
