"""The alignment that `compare` writes: the reference, and a row for each sample."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from aligncli.core.alphabets import DNA
from aligncli.core.errors import UsageError, note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import FilePath
from aligncli.core.records import Record, record_of_row
from aligncli.engines.comparison.comparer import Comparer, Comparing
from aligncli.engines.msa.tuning import POOR_ROW
from aligncli.formats.output import PICTURE_FORMATS, Output
from aligncli.formats.writers.base import without_spaces
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS, ROW_FORMATS
from aligncli.jobs.msa_notes import listed
from aligncli.runtime.memory import Memory


class SampleRows:
    """Takes the samples one by one. Rows are held only for a format that needs them all."""

    def __init__(
        self, path: FilePath, comparer: Comparer, memory: Memory, part: int | None
    ) -> None:
        """`part` is the number of the shard, if there is one."""
        self._output, self._memory = Output(path), memory
        named = self._output.named_format([*MULTIPLE_WRITERS, *PICTURE_FORMATS])
        if named is None:
            self._output.refuse_other_formats("end the name in .fa, or another format of view")
        self._format = named or "fasta"
        self.streams = self._format in ROW_FORMATS
        if part and not self.streams:
            raise UsageError("with `shard`, the name of `alignment_out` must end in .fa or .tsv")
        self._names, self._covered = {without_spaces(comparer.name)}, dict[str, float]()
        first = [(without_spaces(comparer.name), comparer.row())] if part in (None, 1) else []
        self._held, self._has_header = first, bool(first)

    def add(self, work: Comparing) -> str:
        """The text that can be written so far."""
        name = given = without_spaces(work.sample.name)
        while name in self._names:
            name += "_"
        if name != given:
            note(f"the alignment has a row {given} already, so the sample's is named {name}")
        self._names.add(name)
        self._covered[name] = work.comparison.covered
        self._held.append((name, row := work.comparison.row()))
        if not self.streams:
            size = 2 * len(row) * len(self._held)
            self._memory.require(size, f"holding the rows for {self._format} (FASTA needs none)")
            return ""
        style = replace(self._output.style(), header=self._has_header)
        text = "".join(MULTIPLE_WRITERS[self._format](self._alignment(), style))
        self._held, self._has_header = [], False
        return text

    def _alignment(self) -> MultipleAlignment:
        records = [record_of_row(Record(name, ""), row) for name, row in self._held]
        return MultipleAlignment(records, [row for _, row in self._held], DNA)

    def rest(self) -> Iterator[str] | bytes:
        """The content of a file that does not stream."""
        from aligncli.jobs.row_results import alignment_figure

        if self._format in PICTURE_FORMATS:
            return alignment_figure(self._alignment(), self._output, self._format)
        return MULTIPLE_WRITERS[self._format](self._alignment(), self._output.style())

    def note_poor_samples(self) -> None:
        """Names those that show far less of the reference than the others."""
        usual = median(self._covered.values() or [0])
        poor = [
            f"{name} ({share:.0f}%)"
            for name, share in sorted(self._covered.items(), key=lambda each: each[1])
            if share < POOR_ROW * usual
        ]
        if poor:
            note(
                f"most samples show {usual:.0f}% of the reference, but these show far less, and "
                f"their rows have N for the rest: {listed(poor, len(poor))}"
            )
