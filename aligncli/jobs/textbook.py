"""The classroom jobs."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from aligncli.core.alphabets import TEXT
from aligncli.core.display import Frame, data_frame
from aligncli.core.errors import DataError
from aligncli.core.options import FilePath, option
from aligncli.engines.textbook import suffixes, tourist
from aligncli.formats.files import write_files
from aligncli.formats.output import Output
from aligncli.formats.readers.grids import read_grid
from aligncli.formats.readers.records import ReadingOptions
from aligncli.formats.writers.tsv import ESCAPES
from aligncli.jobs.base import Job, whole_header_option
from aligncli.jobs.inputs import Input, open_source, paths_among
from aligncli.jobs.results import Results
from aligncli.scoring.numbers import format_number

_LONGEST_TEXT, _LONGEST_TREE = 1_000_000, 10_000


@dataclass(eq=False, repr=False)
class Lines(Results):
    """An answer as lines of text, without their ends."""

    lines: Iterable[str]

    def __iter__(self) -> Iterator[str]:
        return iter(self.lines)

    def _write(self, output: Output, chosen: str) -> None:
        write_files([(output.file, (f"{line}\n" for line in self.lines))])


class SuffixTable(Lines):
    """The suffix array, whose lines are a table."""

    def to_pandas(self) -> Frame:
        """The columns `start`, `lcp` and `suffix`."""
        kinds: dict[str, type] = {"start": int, "lcp": int, "suffix": str}
        columns = zip(*(line.split("\t") for line in self.lines), strict=True)
        return data_frame({name: list(map(kinds[name], own)) for name, *own in columns}, kinds)


class Tourist(Job):
    """Finds the heaviest path through a Manhattan grid."""

    def run(self, grid: FilePath) -> Lines:
        """The weight of the path, then its moves."""
        weight, moves = tourist.heaviest_path(read_grid(os.fspath(grid)))
        return Lines([os.fspath(grid)], self, [format_number(weight), " ".join(moves)])


@dataclass(frozen=True, kw_only=True)
class Suffixes(Job):
    """Gives the suffix array and the LCP array of a text, or its suffix tree."""

    whole_header: bool = whole_header_option()
    tree: bool = option(False, "Draw the suffix tree instead.")

    def run(self, text: Input) -> Lines:
        """Takes the text itself, or the path of a file with one record."""
        longest = _LONGEST_TREE if self.tree else _LONGEST_TEXT
        letters = suffixes.terminated(_one_text(text, self.whole_header, longest))
        if self.tree:
            lines = [line.translate(ESCAPES) for line in suffixes.tree_lines(letters)]
            return Lines(paths_among([text]), self, lines)
        starts, lines = suffixes.suffix_array(letters), ["start\tlcp\tsuffix"]
        for start, lcp in zip(starts, suffixes.lcp_array(letters, starts), strict=True):
            suffix = suffixes.shortened(letters, start, len(letters))
            lines.append(f"{start + 1}\t{lcp}\t{suffix.translate(ESCAPES)}")
        return SuffixTable(paths_among([text]), self, lines)


@dataclass(frozen=True, kw_only=True)
class Bwt(Job):
    """Gives the Burrows-Wheeler transform of a text."""

    whole_header: bool = whole_header_option()
    inverse: bool = option(False, "TEXT is a transform; print the original.")

    def run(self, text: Input) -> Lines:
        """Takes the text itself, or the path of a file with one record."""
        convert = suffixes.invert if self.inverse else suffixes.transform
        letters = _one_text(text, self.whole_header, _LONGEST_TEXT)
        return Lines(paths_among([text]), self, [convert(letters)])


def _one_text(given: Input, whole_header: bool, longest: int) -> str:
    source = open_source(given, "text", ReadingOptions(TEXT, whole_header))
    if len(source.sample) > 1:
        raise DataError(f"{source.name} holds several records; give one")
    letters = source.sample[0].letters
    if len(letters) > longest:
        raise DataError(f"this takes up to {longest:,} letters, and the text has {len(letters):,}")
    return letters
