"""Opens the inputs of `compare`, and says which of them belong together."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, islice

from aligncli.core.alphabets import DNA
from aligncli.core.errors import DataError
from aligncli.core.prefixes import common_prefix
from aligncli.core.records import Record
from aligncli.engines.comparison.samples import SampleFile
from aligncli.formats.files import format_suffix
from aligncli.formats.readers.records import ReadingOptions, file_id
from aligncli.formats.readers.streams import read_lines
from aligncli.jobs.compare_reference import require_dna
from aligncli.jobs.inputs import Input, open_source
from aligncli.runtime.spool import Spool

# The sample, any lane, and the mate, as Illumina's software and the read archives name files.
_MATE = re.compile(r"(.+?)(?:_L00\d)?[._-](R?)([12])(?:_001)?((?:[._-]\D.*)?)")
_LONGEST_MATE = 700
# What assemblers call the one record of every closed genome.
_FIRST_CONTIG = re.compile(r"(contig|scaffold|node|tig)?_?0*1(_length_.*)?", re.I)


def parse_pattern(given: "str | re.Pattern[str]") -> "re.Pattern[str]":
    """A regular expression. Raises ValueError, with the reason."""
    try:
        return re.compile(given)
    except re.error as error:
        raise ValueError(f"{given} is no regular expression: {error}") from error


@dataclass
class SampleInputs:
    """The inputs of one run."""

    inputs: Sequence[Input]
    reading: ReadingOptions
    samples: str  # as the option of that name
    pattern: "re.Pattern[str] | None"
    names_reads: bool = False  # whether each read needs a name that is its own in the whole run
    earlier_names: set[str] = field(default_factory=set)

    @contextmanager
    def files(self) -> Iterator[list[SampleFile]]:
        """The inputs in their groups. Each is opened when its records are first asked for."""
        names = file_names(self.inputs)
        chunks = list(map(self._chunks, self.inputs, names))
        if self.pattern:
            with closing(Spool[list[Record]]()) as spool:
                yield _by_pattern(self.pattern, dict(zip(names, chunks, strict=True)), spool)
        elif self.samples == "one":
            name = common_prefix(*names).rstrip("_-. /") or names[0]
            yield [SampleFile(name, chain(*chunks), True)]
        else:
            is_one = {"auto": None, "records": False, "files": True}[self.samples]
            groups = _mates(self.inputs if is_one is None else (), names)
            yield [
                SampleFile(name, chain(*(chunks[at] for at in members)), len(members) > 1 or is_one)
                for name, members in groups.items()
            ]

    def _chunks(self, given: Input, name: str) -> Iterator[list[Record]]:
        source = require_dna(open_source(given, "sample", self.reading))
        if len(source.sample) == 1 and source.sample[0].annotation.trace_letters:
            source.sample[0].name = name  # the name within a trace is mostly that of its well
        own, is_alone = set[str](), len(self.inputs) == 1 or self.pattern
        is_closed = len(source.sample) == 1 and _FIRST_CONTIG.fullmatch(source.sample[0].name)
        if is_closed and not is_alone and isinstance(given, os.PathLike):
            source.sample[0].name = name
        for chunk in source.chunks(DNA):
            are_reads = chunk and chunk[0].qualities and len(source.sample) > 1
            if is_alone or (are_reads and not self.names_reads):
                yield chunk
                continue
            own.update(() if are_reads else (each.name for each in chunk))
            # Assemblers and sequencers use the same IDs for every sample.
            yield [
                replace(each, name=f"{name}|{each.name}")
                if are_reads or each.name in self.earlier_names
                else each
                for each in chunk
            ]
        self.earlier_names |= own


def _by_pattern(
    pattern: "re.Pattern[str]", files: dict[str, Iterator[list[Record]]], spool: Spool[list[Record]]
) -> list[SampleFile]:
    numbers = defaultdict(list)
    for file, chunks in files.items():
        for chunk in chunks:
            of_sample = defaultdict(list)
            for record in chunk:
                if not (found := pattern.search(record.name)) or not found[0]:
                    raise DataError(f"{file}: the ID {record.name} does not match --sample-pattern")
                of_sample[found[0]].append(record)
            for sample, own in of_sample.items():
                numbers[sample].append(len(spool))
                spool.append(own)
    return [SampleFile(name, map(spool.__getitem__, own), True) for name, own in numbers.items()]


def _mates(inputs: Sequence[Input], names: Sequence[str]) -> dict[str, list[int]]:
    """The numbers of the files of each sample, where pairs of FASTQ `inputs` are one."""
    likely: dict[str, list[tuple[int, re.Match[str]]]] = defaultdict(list)
    files = [os.fspath(each) if isinstance(each, os.PathLike) else "" for each in inputs]
    for number, (file, name) in enumerate(zip(files, names, strict=False)):
        if format_suffix(file) in (".fq", ".fastq") and (found := _MATE.fullmatch(name)):
            likely[found[1] + found[4]].append((number, found))
    sample_of = dict(enumerate(names))
    for sample, members in likely.items():
        paths = [files[number] for number, _ in members]
        is_whole = {found[3] for _, found in members} == {"1", "2"} and sample not in names
        # clone_1 and clone_2 may as well be two samples.
        if is_whole and (members[0][1][2] or _start_alike(paths)):
            sample_of |= dict.fromkeys((number for number, _ in members), sample)
    groups = defaultdict(list)
    for number, sample in sample_of.items():
        groups[sample].append(number)
    return groups


def _start_alike(paths: Sequence[str]) -> bool:
    """Whether two files begin with short reads of one name, which says more than its number."""
    if len(paths) != 2 or not all(map(os.path.isfile, paths)):
        return False
    starts = [[*islice(read_lines(path), 2), "", ""][:2] for path in paths]
    names = {re.sub(r"[/.][12]$", "", "".join(title.split()[:1])) for title, _ in starts}
    return len(names) == 1 and all(len(letters) <= _LONGEST_MATE for _, letters in starts)


def file_names(inputs: Sequence[Input]) -> list[str]:
    """Files go by their stems, with their folders where those are needed to tell them apart."""
    paths = [
        os.fspath(each) if isinstance(each, os.PathLike) else f"sample{number}"
        for number, each in enumerate(inputs, 1)
    ]
    names = list(map(file_id, paths))
    with_folders = map(os.path.join, map(os.path.dirname, paths), names)
    numbered = (f"{path}_{number}" for number, path in enumerate(paths, 1))
    for longer in list(with_folders), paths, numbered:
        counts = Counter(names)
        names = [new if counts[name] > 1 else name for name, new in zip(names, longer, strict=True)]
    return names
