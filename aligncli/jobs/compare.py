"""The job that says how samples differ from a reference.

`Compare.run` opens the reference. `Comparisons` then takes the records of each input through the
stages of `engines/comparison/`: place, group into samples, pile up, and annotate.
"""

import os
import re
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, cast

from aligncli.core.comparisons import Comparison
from aligncli.core.display import Frame, data_frame
from aligncli.core.errors import DataError, UsageError, keeping_notes, note
from aligncli.core.options import FilePath, option, parse_percentage, several_paths
from aligncli.core.translation import parse_genetic_code
from aligncli.engines.comparison.comparer import Comparer, Comparing
from aligncli.engines.comparison.genes import genetic_code_of
from aligncli.engines.comparison.samples import Sample, in_shard, samples_of
from aligncli.formats.files import write_files
from aligncli.formats.output import LINE_WIDTH, Output
from aligncli.formats.readers.records import file_id
from aligncli.formats.writers.base import Style, without_spaces
from aligncli.formats.writers.comparison import COMPARISON_WRITERS, PIECE_FORMATS, Setting
from aligncli.formats.writers.comparison.columns import (
    DIFFERENCE_COLUMNS,
    SUMMARY_COLUMNS,
    Column,
    cells_of,
)
from aligncli.formats.writers.fasta import fasta_record
from aligncli.jobs.base import Job, Reading, Workers
from aligncli.jobs.compare_notes import CompareNotes, note_misfit_genes
from aligncli.jobs.compare_ranking import Rankings
from aligncli.jobs.compare_reference import reference_masks, reference_records
from aligncli.jobs.compare_samples import SampleInputs, file_names, parse_pattern
from aligncli.jobs.inputs import Input, as_option_input, open_source, paths_among
from aligncli.jobs.results import Results, write_beside
from aligncli.runtime.memory import Memory

_THREAD_BYTES_PER_BASE = 6  # to place a sample of the reference's size, as measured on bacteria


@dataclass(frozen=True, kw_only=True)
class Compare(Workers, Reading, Job):
    """Says how each sample differs from a reference."""

    formats: ClassVar = [*COMPARISON_WRITERS, *PIECE_FORMATS]
    columns: ClassVar = list(DIFFERENCE_COLUMNS | SUMMARY_COLUMNS)
    outputs: ClassVar = "path", "format", "columns", "header", "consensus_out", "alignment_out"

    reference: "Input | Sequence[os.PathLike[str]] | None" = option(
        None,
        "The reference, of any number of records. GenBank, EMBL and SnapGene files bring their "
        "genes and say if they are circles. If it is repeated, --summary ranks them by identity.",
        "FILE",
        flags=("-r", "--reference"),
        is_path=True,
        repeats=True,
    )
    annotation: FilePath | None = option(
        None, "Take the reference's genes from this GFF3 or GTF file.", "FILE", is_path=True
    )
    mask: FilePath | None = option(
        None, "The ranges of this BED file count as not checked.", "FILE", is_path=True
    )
    circular: bool = option(False, "Every record of the reference is a circle.")
    samples: str = option(
        "auto",
        "What makes one sample: each record, each file, or all files as one. auto takes as one "
        "a FASTQ file, a pair of them, and a file of contigs or segments.",
        choices=("auto", "records", "files", "one"),
    )
    sample_pattern: "str | re.Pattern[str] | None" = option(
        None,
        "Records whose IDs give the same first match are one sample, across files.",
        "REGEX",
        parse=parse_pattern,
        excludes="samples",
    )
    min_frequency: float = option(
        10,
        "The least percentage of reads that makes an allele mixed, if errors cannot explain it.",
        "P",
        parse=parse_percentage,
    )
    min_quality: int = option(
        20,
        "Trim the ends of Sanger and Illumina reads, and mark differences, below this quality.",
        "Q",
        least=0,
        most=93,
    )
    genetic_code: int | None = option(
        None,
        "NCBI's table for the genes that name none.  [default: the one that they fit]",
        "N",
        parse=parse_genetic_code,
    )
    summary: bool = option(
        False,
        "Give a row for each sample, in place of each difference.",
        needs="format=plain,tsv,jsonl,html",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.reference is None:
            raise UsageError("name the reference with `reference`, such as a FASTA or GenBank file")
        if self.alphabet not in ("auto", "dna"):
            raise UsageError("compare is for DNA; use aligncli global --columns query,differences")

    @keeping_notes()
    def run(self, *samples: Input) -> "Comparisons | Rankings":
        """The comparison of each sample in turn. Each argument stands for one file."""
        if not samples:
            raise UsageError("there is no sample to compare")
        paths = paths_among(samples, self.paths)
        for path in paths:  # the files are opened one by one, and a typo should not wait for that
            if path != "-" and not os.path.exists(path):
                raise DataError(f"{path}: no such file")
        references = several_paths(self.reference)
        if len(references) < 2:
            only = references[0] if references else cast(Input, self.reference)
            return self._against(only, None, samples, paths)
        for option_name in self.given.keys() & {"annotation", "mask", "shard"}:
            raise UsageError(f"`{option_name}` is for one reference; give each its own run")
        for path in paths:
            if not os.path.isfile(path):
                raise DataError(f"{path}: with several references, each input must be a file")
        samples = tuple(list(each) if isinstance(each, Iterator) else each for each in samples)
        named = zip(references, file_names(references), strict=True)
        starts = [partial(self._against, *each, samples, paths) for each in named]
        return Rankings(paths, self, self.summary, starts)

    def _against(
        self, reference: Input, name: str | None, samples: Sequence[Input], paths: list[str]
    ) -> "Comparisons":
        reading = self._reading._replace(wants_features=not self.annotation)
        source = open_source(as_option_input(reference), "reference", reading)
        gff_path = os.fspath(self.annotation) if self.annotation else None
        memory = self._memory
        targets = reference_records(source, gff_path, self.circular, memory)
        name = name or (targets[0].name if len(targets) == 1 else file_id(source.name))
        code = self.genetic_code or genetic_code_of(targets)
        masks = reference_masks(os.fspath(self.mask), targets) if self.mask else {}
        comparer = Comparer(name, targets, self.min_quality, self.min_frequency / 100, code, masks)
        size = _THREAD_BYTES_PER_BASE * sum(comparer.placer.lengths)
        threads = memory.threads_for(size, self.threads, "a sample")
        note_misfit_genes(comparer, self.genetic_code)
        pattern = parse_pattern(self.sample_pattern) if self.sample_pattern else None
        inputs = SampleInputs(samples, self._reading, self.samples, pattern)
        return Comparisons(paths, self, source.name, comparer, inputs, threads, memory)


@dataclass(eq=False, repr=False)
class Comparisons(Results):
    """The results of `compare`, which runs when they are iterated over or written."""

    job: Compare
    reference: str
    comparer: Comparer
    inputs: SampleInputs
    threads: int
    memory: Memory

    def __iter__(self) -> Iterator[Comparison]:
        with self._started((), False) as (work, _):
            yield from (each.comparison for each in work)

    def to_pandas(self, *columns: str) -> Frame:
        """The table that the command gives, with these columns or else with its usual ones."""
        names, is_summary = self._style(Output(columns=columns)).columns, self.job.summary
        kinds = {name: self._columns[name].kind for name in names}
        cells: dict[str, list[Any]] = {name: [] for name in names}
        with self._started(_unsaid("tsv", is_summary, names), False) as (work, _):
            for each in work:
                texts = cells_of(each.comparison, list(cells), is_summary)
                for name, own in zip(cells, texts, strict=True):
                    cells[name] += map(kinds[name], own)
        return data_frame(cells, kinds)

    @property
    def _columns(self) -> dict[str, Column]:
        return SUMMARY_COLUMNS if self.job.summary else DIFFERENCE_COLUMNS

    def _style(self, output: Output) -> Style:
        columns = self._columns
        if not self.job.summary and set(output.columns) & (SUMMARY_COLUMNS.keys() - columns.keys()):
            raise UsageError("these columns have a value for each sample; add `summary`")
        return output.style(columns, [name for name, each in columns.items() if each.is_default])

    def of_files(
        self, whole: set[str], only: set[str] | None
    ) -> Iterator[tuple[Sample, Comparison]]:
        """The comparisons of all files or of some, without notes. A `whole` file is one sample."""
        with (
            self.job.connected() as cluster,
            replace(self.inputs, earlier_names=set()).files() as files,
        ):
            chosen = [
                each._replace(is_one=each.name in whole or each.is_one)
                for each in files
                if only is None or each.name in only
            ]
            workers = cluster or self.threads
            with closing(samples_of(chosen, self.comparer.placer, workers, self.memory)) as samples:
                for each in samples:
                    yield each, Comparing(self.comparer, each, self.memory).comparison

    def pieces(self, output: Output, chosen: str) -> Iterator[str]:
        """The text of the main output."""
        with self._started_text(output, chosen) as (work, text):
            yield from text(work)

    def _write(self, output: Output, chosen: str) -> None:
        output.refuse_mixing()
        sides = [(os.fspath(output.consensus_out), self._consensus)] if output.consensus_out else []
        if not output.alignment_out:
            self._write_beside(output, chosen, *sides)
            return
        from aligncli.jobs.compare_alignment import SampleRows

        path, part = os.fspath(output.alignment_out), self.job.part
        rows = SampleRows(path, self.comparer, self.memory, part.number if part else None)
        self._write_beside(output, chosen, *sides, (path if rows.streams else os.devnull, rows.add))
        if not rows.streams:
            write_files([(path, rows.rest())])
        rows.note_poor_samples()

    def _write_beside(
        self, output: Output, chosen: str, *sides: tuple[str, Callable[[Comparing], str]]
    ) -> None:
        paths, texts = [path for path, _ in sides], [text for _, text in sides]
        with self._started_text(output, chosen) as (work, text):
            write_beside([output.file, *paths], work, text, *texts)

    @contextmanager
    def _started_text(
        self, output: Output, chosen: str
    ) -> Iterator[tuple[Iterator[Comparing], Callable[[Iterator[Comparing]], Iterator[str]]]]:
        job = self.job
        if job.annotation and chosen in PIECE_FORMATS:
            note(f"{chosen} does not name the genes of --annotation; -f tsv does")
        style = self._style(output)
        style.header &= job.is_first_part
        setting = Setting(self.reference, self.comparer.targets, style, job.summary)
        unsaid = _unsaid(chosen, job.summary, style.columns)
        with self._started(unsaid, chosen in PIECE_FORMATS) as (work, names):
            yield work, partial(self._text, chosen, names, setting)

    def _text(
        self, chosen: str, names: list[str], setting: Setting, work: Iterator[Comparing]
    ) -> Iterator[str]:
        if chosen not in PIECE_FORMATS:
            return COMPARISON_WRITERS[chosen]((each.comparison for each in work), setting)
        from aligncli.formats.writers.comparison.pieces import Pieces, pieces_text

        samples = (
            Pieces(each.sample.name * each.sample.is_whole_file, each.alignments()) for each in work
        )
        return pieces_text(chosen, samples, names, setting)

    def _consensus(self, work: Comparing) -> str:
        sample, is_alone = without_spaces(work.sample.name), len(self.comparer.targets) == 1
        text = ""
        for target, letters in work.comparison.consensus().items():
            name = sample if is_alone else f"{sample}|{without_spaces(target)}"
            text += fasta_record(name, letters, LINE_WIDTH)
        return text

    @contextmanager
    def _started(
        self, unsaid: Collection[str], names_reads: bool
    ) -> Iterator[tuple[Iterator[Comparing], list[str]]]:
        """The work on each sample in turn, and the names of the inputs that may be samples."""
        job, placer = self.job, self.comparer.placer
        inputs = replace(self.inputs, names_reads=names_reads, earlier_names=set())
        with job.connected() as cluster, inputs.files() as files:
            workers = cluster or self.threads
            own = in_shard(files, job.part, placer, workers, self.memory) if job.part else files
            with closing(samples_of(own, placer, workers, self.memory)) as samples:
                names = [each.name for each in files if each.is_one is not False]
                yield self._work(samples, unsaid), names

    def _work(
        self, samples: Iterator[Sample], unsaid: Collection[str]
    ) -> Generator[Comparing, None, None]:
        notes = CompareNotes(self.job.min_quality, unsaid)
        for sample in samples:
            watched = sample._replace(batches=notes.on_records(sample))
            yield (comparing := Comparing(self.comparer, watched, self.memory))
            notes.on_sample(comparing.comparison)
        notes.finish()


def _unsaid(chosen: str, is_summary: bool, columns: Collection[str]) -> Collection[str]:
    """What a format leaves out of a comparison, for the notes to say."""
    if chosen == "html" or (chosen == "plain" and not is_summary):
        return ()
    if is_summary:
        is_said = chosen == "plain" or "doubtful" in columns or "result" in columns
        return ["is_joined"] * ("records" not in columns) + ["doubtful"] * (not is_said)
    return ["is_joined", "unplaced"] + ["missing"] * (chosen not in ("tsv", "jsonl"))
