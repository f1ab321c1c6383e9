"""The job that says what primers amplify."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import chain
from typing import Any, ClassVar

from aligncli.core.alphabets import DNA, PROTEIN
from aligncli.core.amplicons import Amplicon, Assay
from aligncli.core.detection import sure_alphabet
from aligncli.core.display import Frame, data_frame
from aligncli.core.errors import DataError, LimitedNotes, UsageError
from aligncli.core.options import FilePath, option
from aligncli.core.records import Annotation, Record, grouped
from aligncli.core.sources import Source
from aligncli.engines.occurrences.finder import TooManyHitsError
from aligncli.engines.occurrences.pcr import Amplifier, Failure
from aligncli.formats.files import write_text
from aligncli.formats.output import Output
from aligncli.formats.readers.assays import checked_assay, read_assays
from aligncli.formats.readers.records import ReadingOptions
from aligncli.formats.writers.amplicons import AMPLICON_COLUMNS, AMPLICON_WRITERS, values_of
from aligncli.formats.writers.base import Style
from aligncli.jobs.base import Job, Workers, max_memory_option, whole_header_option
from aligncli.jobs.inputs import Input, open_source, paths_among
from aligncli.jobs.results import Results
from aligncli.runtime.memory import Memory, format_size
from aligncli.runtime.shards import weight_of

_USUAL_COLUMNS = list(AMPLICON_COLUMNS)[:9]
_BYTES_PER_TASK = 40_000_000  # for some targets, as text and encoded
_CHUNK = 1_000_000, 10_000  # letters or records
_ROWS_IN_A_BATCH, _LETTERS_IN_A_BATCH = 10_000, 5_000_000
_MOST_NOTED_ASSAYS = 10


def _parse_assays(given: Any) -> "FilePath | tuple[Assay, ...]":
    """Rows may be tuples, or those of a DataFrame."""
    if isinstance(given, str | os.PathLike):
        return given
    rows = given.fillna("").itertuples(index=False) if hasattr(given, "itertuples") else given
    try:
        return tuple(Assay(*(str(cell or "") for cell in row)) for row in rows)
    except TypeError as error:
        raise ValueError("give a file, or rows of a name, two primers and any probe") from error


@dataclass(frozen=True)
class Pcr(Workers, Job):
    """Lists the products of two primers, or of a table of assays."""

    formats: ClassVar = AMPLICON_WRITERS
    columns: ClassVar = list(AMPLICON_COLUMNS)
    outputs: ClassVar = "path", "format", "columns", "header", "width"

    forward: str | None = option(
        None, "The forward primer.", "PRIMER", flags=("-F", "--forward"), parse=str, needs="reverse"
    )
    reverse: str | None = option(
        None, "The reverse primer.", "PRIMER", flags=("-R", "--reverse"), parse=str, needs="forward"
    )
    _: KW_ONLY
    probe: str | None = option(
        None,
        "Also count the mismatches of this probe in each product.",
        "OLIGO",
        parse=str,
        needs="forward",
    )
    primers: "FilePath | Iterable[Sequence[str]] | None" = option(
        None,
        "A table of assays: name, forward primer, reverse primer and any probe.",
        "FILE",
        is_path=True,
        parse=_parse_assays,
        excludes="forward",
    )
    mismatches: int = option(
        2, "The most mismatches in each primer.", "K", flags=("-k", "--mismatches"), least=0
    )
    three_prime: int = option(3, "The last N bases of each primer must match.", "N", least=0)
    min_size: int = option(0, "The shortest product, with its primers.", "N", least=0)
    max_size: int = option(5000, "The longest product, with its primers.", "N", least=1)
    misses: bool = option(
        False,
        "Also give a row to each target with no product, with the reason.",
        excludes="format=bed,fasta",
    )
    circular: bool = option(
        False, "Every target is a circle. Otherwise those are that their file calls so."
    )
    ambiguous_text: bool = option(
        False, "N and other ambiguity codes in the targets match what they stand for."
    )
    whole_header: bool = whole_header_option()
    max_memory: int | None = max_memory_option()

    def run(self, *targets: Input) -> "Amplicons":
        """The products in each target in turn: by assay, and then by position."""
        if self.min_size > self.max_size:
            raise UsageError(f"`min_size` is above `max_size`, which is {self.max_size}")
        if not targets:
            raise UsageError("there are no targets")
        paths = paths_among(targets, self.paths)
        sizes = range(self.min_size, self.max_size + 1)
        rules = self.mismatches, self.three_prime, sizes, self.ambiguous_text
        engine = Amplifier(self._assays(), *rules)
        # Thousands of genomes could not all be open at once.
        return Amplicons(paths, self, engine, self._open(targets[0]), targets[1:])

    def _assays(self) -> Sequence[Assay]:
        if self.forward is not None and self.reverse is not None:
            assays = [checked_assay(Assay("pcr", self.forward, self.reverse, self.probe or ""))]
        elif isinstance(self.primers, str | os.PathLike):
            assays = read_assays(os.fspath(self.primers))
        elif self.primers:
            assays = [checked_assay(Assay(*row), f"{row[0]}, ") for row in self.primers]
        else:
            raise UsageError("give the primers with `forward` and `reverse`, or `primers`")
        for name, *primers, _ in assays:
            if (shortest := min(map(len, primers))) <= self.mismatches:
                raise UsageError(
                    f"{name} has a primer of {shortest} bases, which with {self.mismatches} "
                    "mismatches binds everywhere; lower `mismatches`"
                )
        return assays

    def _open(self, target: Input) -> Source:
        reading = ReadingOptions(None, self.whole_header, max_memory=self.max_memory)
        source = open_source(target, "target", reading)
        if sure_alphabet(source, False) is PROTEIN:
            raise DataError(f"{source.name} looks like protein, and primers bind to DNA")
        return source


@dataclass(eq=False, repr=False)
class Amplicons(Results):
    """The products, which are found as they are read."""

    job: Pcr
    engine: Amplifier
    first_source: Source
    other_inputs: Sequence[Input]

    def __iter__(self) -> Iterator[Amplicon]:
        job, assays = self.job, self.engine.assays
        files = deque[str]()  # of the targets that are under way
        nearest: dict[int, tuple[Failure, str] | None] = {}  # None once an assay has a product
        memory = Memory() if job.max_memory is None else Memory(job.max_memory)
        memory = memory.holding(self.first_source.sample)
        threads = memory.threads_for(_BYTES_PER_TASK, job.threads, "this search")
        memory = replace(memory, used=memory.used + _BYTES_PER_TASK)
        with job.connected() as machines:
            found = self.engine.sites(self._chunks(files), memory, machines or threads)
            try:
                for target, sites in found:
                    file = files.popleft()
                    for number in range(len(assays)) if job.misses else sorted(sites):
                        assay, own, product = assays[number], sites.get(number, ()), None
                        for product in self.engine.products(assay, target, file, own):
                            yield product
                        if product:
                            nearest[number] = None
                        elif job.misses:
                            reason = self.engine.failure(assay, target, own).reason
                            miss = Amplicon(assay.name, target.name, file, len(target.letters))
                            yield miss._replace(reason=reason)
                        elif so_far := nearest.get(number, (Failure(0, ""), "")):
                            failure = self.engine.failure(assay, target, own)
                            if failure.stage > so_far[0].stage:
                                nearest[number] = failure, target.name
            except TooManyHitsError:
                raise DataError(
                    "the primers have more sites than fit the memory limit of "
                    f"{format_size(memory.limit)}; lower -k, or raise --max-memory"
                ) from None
        if not (job.misses or job.shard):
            self._note_failures(nearest)

    def _note_failures(self, nearest: dict[int, tuple[Failure, str] | None]) -> None:
        notes = LimitedNotes(_MOST_NOTED_ASSAYS)
        for number, assay in enumerate(self.engine.assays):
            subject = assay.name if self.job.primers else "this pair of primers"
            if number not in nearest:
                reason = self.engine.failure(assay, Record("", ""), ()).reason
                notes.note("", f"{subject} gives no product: {reason}")
            elif found := nearest[number]:
                notes.note("", f"{subject} gives no product. In {found[1]}: {found[0].reason}")

    def _chunks(self, files: deque[str]) -> Iterator[list[Record]]:
        """The targets, whose files it adds to `files`."""
        sources = chain([self.first_source], map(self.job._open, self.other_inputs))
        targets: Iterable[tuple[Record, str]] = (
            (record, source.name) for source in sources for record in source.records(DNA)
        )
        if shard := self.job.part:
            targets = shard.of(targets, lambda each: weight_of(each[0]), lambda each: each[0])

        def records() -> Iterator[Record]:
            for record, file in targets:
                files.append(file)
                if self.job.circular:
                    record.annotation = Annotation(is_circle=True)
                yield record

        return (chunk for _, chunk in grouped(records(), _CHUNK))

    def to_pandas(self, *columns: str) -> Frame:
        """The table that the command gives, with these columns or else with its usual ones."""
        names, rows = self._style(Output(columns=columns), "tsv").columns, list(self)
        kinds = {name: AMPLICON_COLUMNS[name].kind for name in names}
        return data_frame({name: values_of(rows, name) for name in names}, kinds)

    def _style(self, output: Output, chosen: str) -> Style:
        shown = [*_USUAL_COLUMNS]
        if chosen == "plain":
            if not any(assay.probe for assay in self.engine.assays):
                shown.remove("probe_mismatches")
            shown.append("primers")
        shown += ["reason"] * self.job.misses + ["file"] * bool(self.other_inputs)
        style = output.style(self.job.columns, shown)
        style.header &= self.job.is_first_part
        return style

    def _write(self, output: Output, chosen: str) -> None:
        style = self._style(output, chosen)
        write_text(output.file, AMPLICON_WRITERS[chosen](self._batches(), style))

    def _batches(self) -> Iterator[list[Amplicon]]:
        batch, letters = list[Amplicon](), 0
        for amplicon in self:
            batch.append(amplicon)
            letters += len(amplicon.letters)
            if len(batch) == _ROWS_IN_A_BATCH or letters > _LETTERS_IN_A_BATCH:
                yield batch
                batch, letters = [], 0
        if batch:
            yield batch
