"""The job that says how samples differ from a reference.

`Compare.run` opens the reference. `Comparisons` then takes the records of each input through the
stages of `engines/comparison/`: trim and place, group into samples, weigh, and annotate.
"""

import os
from collections import Counter
from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import ClassVar

from aligncli.core.alphabets import DNA
from aligncli.core.comparisons import Comparison
from aligncli.core.errors import DataError, UsageError, note
from aligncli.core.options import FilePath, TypedPath, option
from aligncli.core.prefixes import common_prefix
from aligncli.core.records import Record
from aligncli.core.translation import parse_genetic_code
from aligncli.engines.comparison.comparer import Comparer
from aligncli.engines.comparison.placing import Placer
from aligncli.engines.comparison.samples import SampleFile, in_shard, samples_of
from aligncli.formats.files import write_text
from aligncli.formats.output import Output
from aligncli.formats.readers.records import file_id
from aligncli.formats.writers.comparison import COMPARISON_WRITERS, Setting
from aligncli.formats.writers.comparison.columns import DIFFERENCE_COLUMNS, SUMMARY_COLUMNS
from aligncli.jobs.base import DistributedJob
from aligncli.jobs.compare_notes import CompareNotes, note_misfit_genes
from aligncli.jobs.compare_reference import reference_records, require_dna
from aligncli.jobs.inputs import Input, open_source, paths_among
from aligncli.jobs.results import Results, with_notes
from aligncli.runtime.shards import Shard

# Measured on bacteria: the index and the letters for each base of the reference, and what one
# thread holds to place a sample of that size.
_INDEX_BYTES_PER_BASE, _THREAD_BYTES_PER_BASE = 12, 6


@dataclass(frozen=True, kw_only=True)
class Compare(DistributedJob):
    """Says how each sample differs from a reference."""

    formats: ClassVar = list(COMPARISON_WRITERS)
    columns: ClassVar = list(DIFFERENCE_COLUMNS | SUMMARY_COLUMNS)

    reference: "FilePath | Input | None" = option(
        None,
        "The reference, of any number of records. GenBank, EMBL and SnapGene files bring their "
        "genes and say if they are circles.",
        "FILE",
        flags=("-r", "--reference"),
        is_path=True,
    )
    annotation: FilePath | None = option(
        None, "Take the reference's genes from this GFF3 file.", "FILE", is_path=True
    )
    circular: bool = option(False, "Every record of the reference is a circle.")
    samples: str = option(
        "auto",
        "What makes one sample: each record, each file, or all files as one. auto takes a file "
        "as one if its records lie side by side on the reference, as contigs and segments do.",
        choices=("auto", "records", "files", "one"),
    )
    min_quality: int = option(
        20,
        "Trim the ends of reads, and mark differences, below this quality. 0 trims nothing.",
        "Q",
        least=0,
        most=93,
    )
    genetic_code: int = option(
        1, "NCBI's table for the genes that name none.", "N", parse=parse_genetic_code
    )
    summary: bool = option(False, "Give a row for each sample, in place of each difference.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.reference is None:
            raise UsageError("name the reference with -r, as in: compare -r plasmid.gb read.ab1")
        if self.alphabet not in ("auto", "dna"):
            raise UsageError("compare is for DNA; use aligncli global --columns query,differences")

    @with_notes
    def run(self, *samples: Input) -> "Comparisons":
        """The comparison of each sample in turn. Each argument stands for one file."""
        if not samples:
            raise UsageError("there is no sample to compare")
        paths = paths_among(samples, self.paths)
        for path in paths:  # the files are opened one by one, and a typo should not wait for that
            if path != "-" and not os.path.exists(path):
                raise DataError(f"{path}: no such file")
        given = TypedPath(self.reference) if isinstance(self.reference, str) else self.reference
        assert given is not None
        reading = self._reading._replace(wants_features=not self.annotation)
        source = open_source(given, "reference", reading)
        gff_path = os.fspath(self.annotation) if self.annotation else None
        targets = reference_records(source, gff_path, self.circular)
        comparer = Comparer(targets, self.min_quality, self.genetic_code)
        size, memory = sum(comparer.lengths), self._memory
        memory.require(_INDEX_BYTES_PER_BASE * size, f"the index of {source.name}")
        memory.used += _INDEX_BYTES_PER_BASE * size
        threads = memory.threads_for(_THREAD_BYTES_PER_BASE * size, self.threads, "a sample")
        note_misfit_genes(comparer)
        if self.genetic_code != 1 and not any(each.genes for each in comparer.annotators):
            note("the reference has no genes, so --genetic-code has no effect; see --annotation")
        return Comparisons(
            paths, self, source.name, comparer, partial(self._files, samples), threads
        )

    def _files(self, inputs: Sequence[Input]) -> Iterator[SampleFile]:
        names = _file_names(inputs)
        is_one = {"auto": None, "records": False}.get(self.samples, True)
        files = (
            SampleFile(name, self._records(given, name), is_one)
            for given, name in zip(inputs, names, strict=True)
        )
        if self.samples != "one":
            return files
        name = common_prefix(*names).rstrip("_-. /") or names[0]
        return iter([SampleFile(name, chain.from_iterable(each.records for each in files), True)])

    def _records(self, given: Input, name: str) -> Iterator[Record]:
        source = require_dna(open_source(given, "sample", self._reading))
        if len(source.sample) == 1 and source.sample[0].annotation.trace_letters:
            source.sample[0].name = name  # the name within a trace is mostly that of its well
        elif self.samples == "auto" and len(source.sample) > 1 and source.sample[0].qualities:
            note(f"{source.name}: if these reads are of one sample, add --samples files")
        yield from source.records(DNA)


def _file_names(inputs: Sequence[Input]) -> list[str]:
    """Files go by their stems, with their folders where those are needed to tell them apart."""
    paths = [
        os.fspath(each) if isinstance(each, os.PathLike) else f"sample{number}"
        for number, each in enumerate(inputs, 1)
    ]
    stems = list(map(file_id, paths))
    counts = Counter(stems)
    names = [
        os.path.join(os.path.dirname(path), stem) if counts[stem] > 1 else stem
        for path, stem in zip(paths, stems, strict=True)
    ]
    counts = Counter(names)
    return [path if counts[name] > 1 else name for path, name in zip(paths, names, strict=True)]


@dataclass(eq=False, repr=False)
class Comparisons(Results):
    """The results of `compare`, which runs when they are iterated over or written."""

    job: Compare
    reference: str
    comparer: Comparer
    files: Callable[[], Iterable[SampleFile]]
    threads: int

    def __iter__(self) -> Iterator[Comparison]:
        return self._compared(())

    def _write(self, output: Output) -> None:
        job, chosen = self.job, output.choose_format(self.job.formats)
        if job.summary and chosen not in ("plain", "tsv", "jsonl", "html"):
            raise UsageError(f"{chosen} has no summary; use -f tsv, or leave out --summary")
        if job.shard and chosen in ("vcf", "html"):
            raise UsageError(f"the parts of --shard cannot be joined in {chosen}; use -f tsv")
        if job.annotation and chosen in ("vcf", "paf", "sam"):
            note(f"{chosen} does not name the genes of --annotation; -f tsv does")
        columns = SUMMARY_COLUMNS if job.summary else DIFFERENCE_COLUMNS
        if not job.summary and set(output.columns) & (SUMMARY_COLUMNS.keys() - columns.keys()):
            raise UsageError("these columns have a value for each sample; add --summary")
        style = output.style(columns, [name for name, each in columns.items() if each.is_default])
        if job.shard and Shard.parse(job.shard).number > 1:  # only the first part has the header
            style = replace(style, header=False)
        if chosen in ("plain", "html"):
            unsaid: Collection[str] = ()
        elif job.summary:
            unsaid = () if "doubtful" in style.columns else ("doubtful",)
        else:
            unsaid = ("unplaced",) if chosen in ("tsv", "jsonl") else ("missing", "unplaced")
        setting = Setting(self.reference, self.comparer.targets, style, job.summary)
        with closing(self._compared(unsaid)) as comparisons:
            write_text(output.file, COMPARISON_WRITERS[chosen](comparisons, setting))

    def _compared(self, unsaid: Collection[str]) -> Generator[Comparison, None, None]:
        job, targets = self.job, self.comparer.targets
        placer = Placer(
            tuple(each.name for each in targets),
            tuple(each.letters for each in targets),
            tuple(each.annotation.is_circle for each in targets),
            job.min_quality,
        )
        notes = CompareNotes(self.comparer, job.min_quality, unsaid)
        with job.connected() as cluster:
            workers, files = cluster or self.threads, self.files()
            if job.shard:
                files = in_shard(files, Shard.parse(job.shard), placer, workers)
            with closing(samples_of(files, placer, workers)) as samples:
                for sample in samples:
                    comparison = self.comparer.compare(sample)
                    notes.consider(sample, comparison)
                    yield comparison
        notes.finish()
