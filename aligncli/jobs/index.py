"""The job that builds an index, or checks one."""

from dataclasses import dataclass

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import UsageError, note
from aligncli.core.options import option
from aligncli.core.sources import Source
from aligncli.engines.index.building import write_index
from aligncli.engines.index.file import IndexFile, is_index
from aligncli.formats.files import compression_of, open_output, takes_only_text
from aligncli.formats.output import Output
from aligncli.jobs.base import Job, Reading
from aligncli.jobs.inputs import Input, open_source, paths_among
from aligncli.jobs.results import Results


@dataclass(eq=False, repr=False)
class NewIndex(Results):
    """An index that is built as it is written."""

    job: "Index"
    source: Source
    alphabet: Alphabet

    def _write(self, output: Output, chosen: str) -> None:
        path = output.file
        if not path or takes_only_text(path):
            raise UsageError("an index is written to a binary file, which `path` must name")
        if compression_of(path):
            raise UsageError(
                f"an index is read in place, so it cannot be compressed; rename {path}"
            )
        output.refuse_other_formats("end the name in .idx")
        records, memory = self.source.records(self.alphabet), self.job._memory
        with open_output(path) as stream:
            has_fm_index = not self.job.similarity_only
            write_index(records, self.alphabet, stream, memory=memory, has_fm_index=has_fm_index)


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
        return NewIndex(paths, self, source, self._choose_alphabet([source]))
