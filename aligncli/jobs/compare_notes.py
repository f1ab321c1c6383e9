"""What the user should know of a comparison that its output does not say."""

from collections import Counter
from collections.abc import Collection, Iterator

from aligncli.core.comparisons import Comparison
from aligncli.core.errors import LimitedNotes, note
from aligncli.engines.comparison.comparer import Comparer
from aligncli.engines.comparison.placing import PlacedBatch
from aligncli.engines.comparison.samples import Sample
from aligncli.formats.writers.base import counted

_MOST_OF_A_KIND = 5
_GENES_CHECKED = 50
_FEW_READS = 20  # of a sample, which each matter enough for a note
_LITTLE_OF_THE_SAMPLE, _LITTLE_COVER = 20, 50  # percent
_GAPS = {
    "missing": "{} did not cover all of the reference; -f tsv lists the missing ranges",
    "unplaced": "{} had bases with no place on the reference; --summary counts them",
    "doubtful": "{} had doubtful differences, which are not counted here; without --summary, "
    "they are listed",
    "is_joined": "{} had records that lie side by side, which were joined as contigs or segments",
}


class CompareNotes:
    """Looks at each sample of one run."""

    def __init__(self, min_quality: int, unsaid: Collection[str]) -> None:
        """`unsaid` names the attributes of a comparison that the output leaves out."""
        self._min_quality, self._unsaid = min_quality, unsaid
        self._notes = LimitedNotes(_MOST_OF_A_KIND)
        self._gaps, self._circles = Counter[str](), set[str]()
        self._samples, self._last_name, self._is_explained = 0, "", False

    def on_records(self, sample: Sample) -> Iterator[PlacedBatch]:
        """The batches of a sample, after the notes on their records."""
        self._is_explained, seen = False, 0
        for batch in sample.batches:
            for index, (start, end) in batch.double_peaks.items():
                self._notes.note(
                    "double peaks",
                    f"{_named(sample, batch.records[index].name)} has double peaks at its bases "
                    f"{start + 1:,} to {end:,}, which are left out; it may be a mixture, or have "
                    "an indel in one allele",
                )
            if batch.records[0].qualities and seen + len(batch.records) <= _FEW_READS:
                self._on_few_reads(sample, batch)
            seen += len(batch.records)
            yield batch

    def _on_few_reads(self, sample: Sample, batch: PlacedBatch) -> None:
        for index, (record, (start, end), _, is_multimer, _) in enumerate(batch.placed):
            if (
                is_multimer
                or index in batch.double_peaks
                or 2 * (end - start) >= len(record.letters)
            ):
                continue
            self._is_explained, name = start == end, _named(sample, record.name)
            cause = (
                f"only {end - start:,} of its {len(record.letters):,} bases are good enough for "
                f"--min-quality {self._min_quality}; the rest are left out"
                if record.qualities.strip("!")
                else "all its qualities are 0, so none of its bases can be trusted; call its bases "
                "again, or take them as they are with --min-quality 0"
            )
            self._notes.note("poor reads", f"{name}: {cause}")

    def on_sample(self, comparison: Comparison) -> None:
        """Gives the notes on one sample."""
        name = comparison.sample
        self._samples, self._last_name = self._samples + 1, name
        self._gaps.update(kind for kind in self._unsaid if getattr(comparison, kind))
        for target in comparison.new_circles:
            if target not in self._circles:
                self._circles.add(target)
                message = f"{name} runs from the end of {target} into its start, as on a circle"
                self._notes.note("circles", message)
        if comparison.overlap:
            self._notes.note(
                "overlapping ends",
                f"the ends of {name} overlap by {counted(comparison.overlap, 'base')} on "
                "the circle. That is taken as the assembler's doing, but it may be a duplication",
            )
        if comparison.covered >= _LITTLE_COVER or self._is_explained:
            return
        if not comparison.sample_covered:
            self._notes.note(
                "no alignment",
                f"{name} aligns nowhere on the reference, so nothing was compared; check "
                "that they belong together, or try aligncli local",
            )
        elif comparison.sample_covered < _LITTLE_OF_THE_SAMPLE:
            self._notes.note(
                "a poor fit",
                f"most of {name} fits nowhere, and it covers little of the reference; "
                "check that they belong together",
            )

    def finish(self) -> None:
        """Gives the notes on the run as a whole."""
        for kind, count in self._notes.counts.items():
            if count > _MOST_OF_A_KIND:
                note(f"{count - _MOST_OF_A_KIND:,} more notes on {kind} are left out")
        for kind, count in self._gaps.items():
            some = f"{count:,} of {counted(self._samples, 'sample')}"
            note(_GAPS[kind].format(self._last_name if self._samples == 1 else some))


def _named(sample: Sample, record: str) -> str:
    return record if record == sample.name else f"{sample.name}, {record}"


def note_misfit_genes(comparer: Comparer, given_code: int | None) -> None:
    """An annotation of another sequence, or the wrong code, gives proteins full of stops."""
    if given_code not in (None, 1) and not any(each.genes for each in comparer.annotators.values()):
        note("the reference has no genes, so --genetic-code has no effect; see --annotation")
    if not given_code and comparer.genetic_code not in (1, 11):  # which differ only in their starts
        note(f"the reference's genes fit genetic code {comparer.genetic_code}, so that is used")
    for number, annotator in comparer.annotators.items():
        genes = [gene for gene in annotator.genes if gene.is_coding][:_GENES_CHECKED]
        broken = [gene.name for gene in genes if "*" in gene.coding.protein[:-1]]
        if 2 * len(broken) > len(genes):
            note(
                f"most coding sequences of {comparer.targets[number].name}, such as {broken[0]}, "
                "have stops within them, so protein changes may be wrong; check the annotation "
                "and --genetic-code"
            )
