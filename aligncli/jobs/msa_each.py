"""`msa --each`: an alignment for each file, in one folder."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from aligncli.core.errors import DataError, UsageError, naming_notes, note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.formats.files import OpenFile, is_standard_output
from aligncli.formats.output import SUFFIXES, Output
from aligncli.formats.readers.records import file_stem
from aligncli.jobs.msa_notes import listed
from aligncli.jobs.results import Results
from aligncli.jobs.row_results import RowResults
from aligncli.runtime.progress import Progress


@dataclass(eq=False, repr=False)
class Families(Results):
    """The alignments of several files, each by itself."""

    files: Sequence["os.PathLike[str]"]
    run: Callable[["os.PathLike[str]"], RowResults]  # of one file

    def __iter__(self) -> Iterator[MultipleAlignment]:
        return (self.run(file).alignment for file in self.files)

    def _format(self, output: Output) -> str:
        return replace(output, path=None).choose_format(["fasta", *self.job.formats])

    def _write(self, output: Output, chosen: str) -> None:
        paths, failed = self._paths(output, chosen), []
        with closing(Progress(len(paths), "families")) as progress:
            for done, (path, file) in enumerate(paths.items()):
                progress.show(done)
                try:
                    with naming_notes(name := os.fspath(file)):
                        self.run(file).write(output, path=path, format=chosen)
                except (DataError, UsageError) as error:
                    failed.append(name)
                    older = f", and {path} is of an earlier run" * os.path.isfile(path)
                    with naming_notes(name):
                        note(f"{error}".replace("`", "") + f"; this family is left out{older}")
        if failed:
            raise DataError(
                f"{len(failed):,} of {len(paths):,} families could not be aligned: "
                f"{listed(failed, len(failed))}"
                + f"; the others are in {output.file}"
                * (len(failed) < len(paths))
            )

    def _paths(self, output: Output, chosen: str) -> dict[str, "os.PathLike[str]"]:
        """Makes the folder, and gives the input of each file that is to be in it."""
        if isinstance(output.path, OpenFile) or is_standard_output(output.file):
            raise UsageError("`each` writes a file for each input; name their folder with `path`")
        folder, paths = str(output.file), dict[str, "os.PathLike[str]"]()
        inputs = set(map(os.path.realpath, self.input_paths))
        for file in self.files:
            name = os.path.basename(file)
            if Output(name).named_format([chosen]) is None:
                name = file_stem(os.fspath(file)) + SUFFIXES[chosen][0]
            path = os.path.join(folder, name)
            if os.path.realpath(path) in inputs:
                raise UsageError(
                    f"{path} is an input, so it is not overwritten; name another folder"
                )
            if path in paths:
                both = " and ".join(map(os.fspath, (paths[path], file)))
                raise UsageError(f"{both} would both be written to {path}; rename one")
            paths[path] = file
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise DataError(f"cannot make the folder {folder}: {error.strerror}") from error
        return paths
