"""What the user should know of a comparison that its output does not say."""

from collections import Counter
from collections.abc import Collection

from aligncli.core.comparisons import Comparison
from aligncli.core.errors import note
from aligncli.engines.comparison.comparer import Comparer
from aligncli.engines.comparison.rearrangements import crosses_origin
from aligncli.engines.comparison.samples import Sample
from aligncli.formats.writers.base import counted

_MOST_OF_A_KIND = 5
_GENES_CHECKED = 50
_MOSTLY, _LITTLE_COVER = 4, 50  # unplaced bases for each match; percent
_GAPS = {
    "missing": "{} did not cover all of the reference; -f tsv lists the missing ranges",
    "unplaced": "{} had bases with no place on the reference; --summary counts them",
    "doubtful": "{} had doubtful differences, which are not counted here; without --summary, "
    "they are listed",
}


class CompareNotes:
    """Looks at each sample of one run."""

    def __init__(self, comparer: Comparer, min_quality: int, unsaid: Collection[str]) -> None:
        """`unsaid` names those of missing, unplaced and doubtful that the output leaves out."""
        self._comparer, self._min_quality, self._unsaid = comparer, min_quality, unsaid
        self._said, self._gaps = Counter[str](), Counter[str]()
        self._samples, self._last_name = 0, ""

    def consider(self, sample: Sample, comparison: Comparison) -> None:
        """Gives the notes on one sample."""
        self._samples, self._last_name = self._samples + 1, sample.name
        self._gaps.update(kind for kind in self._unsaid if getattr(comparison, kind))
        is_explained = False
        for (record, (start, end), doubled), pieces, _ in sample.records:
            name = record.name if len(sample.records) == 1 else f"{sample.name}, {record.name}"
            if doubled:
                self._note(
                    "double peaks",
                    f"{name} has double peaks at its bases {doubled[0] + 1:,} to {doubled[1]:,}, "
                    "which are left out; it may be a mixture, or have an indel in one allele",
                )
            elif record.qualities and self._min_quality and 2 * (end - start) < len(record.letters):
                is_explained = start == end
                self._note(
                    "poor reads",
                    f"{name}: only {end - start:,} of its {len(record.letters):,} bases are good "
                    f"enough for --min-quality {self._min_quality}; the rest are left out",
                )
            for number in {piece.target for piece in pieces}:
                target, length = self._comparer.targets[number], self._comparer.lengths[number]
                if not target.annotation.is_circle and crosses_origin(pieces, number, length):
                    self._note(
                        "a different start",
                        f"{name} runs from the end of {target.name} into its start. That is taken "
                        "for a circle, and no difference; if it is one, add --circular",
                    )
        if comparison.overlap:
            self._note(
                "overlapping ends",
                f"the ends of {sample.name} overlap by {counted(comparison.overlap, 'base')} on "
                "the circle. That is taken as the assembler's doing, but it may be a duplication",
            )
        aligned = sum(each.path.matches for each in comparison.alignments)
        if 0 < _MOSTLY * aligned < comparison.unplaced and comparison.covered < _LITTLE_COVER:
            self._note(
                "a poor fit",
                f"most of {sample.name} fits nowhere, and it covers little of the reference; "
                "check that they belong together",
            )
        if not comparison.covered and not is_explained:
            self._note(
                "no alignment",
                f"{sample.name} aligns nowhere on the reference, so nothing was compared; check "
                "that they belong together, or try aligncli local",
            )

    def finish(self) -> None:
        """Gives the notes on the run as a whole."""
        for kind, count in self._said.items():
            if count > _MOST_OF_A_KIND:
                note(f"{count - _MOST_OF_A_KIND:,} more notes on {kind} are left out")
        for kind, count in self._gaps.items():
            some = f"{count:,} of {counted(self._samples, 'sample')}"
            note(_GAPS[kind].format(self._last_name if self._samples == 1 else some))

    def _note(self, kind: str, message: str) -> None:
        self._said[kind] += 1
        if self._said[kind] <= _MOST_OF_A_KIND:
            note(message)


def note_misfit_genes(comparer: Comparer) -> None:
    """An annotation of another sequence, or the wrong code, gives proteins full of stops."""
    for target, annotator in zip(comparer.targets, comparer.annotators, strict=True):
        genes = [gene for gene in annotator.genes if gene.is_coding][:_GENES_CHECKED]
        broken = [gene.name for gene in genes if "*" in gene.coding.protein[:-1]]
        if 2 * len(broken) > len(genes):
            note(
                f"most coding sequences of {target.name}, such as {broken[0]}, have stops within "
                "them, so protein changes may be wrong; check the annotation and --genetic-code"
            )
