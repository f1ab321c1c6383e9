"""The multiple alignment job."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import ClassVar

from aligncli.core.errors import UsageError
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import FilePath, TypedPath, option
from aligncli.core.records import Record
from aligncli.core.sources import Source
from aligncli.core.trees import GuideTree
from aligncli.core.views import WHOLE
from aligncli.engines.msa.methods import MultipleAligner, adjust_direction
from aligncli.engines.msa.substitution import GivenScores
from aligncli.formats.files import write_files
from aligncli.formats.newick import newick, read_tree
from aligncli.formats.output import Output
from aligncli.formats.readers.regions import in_regions
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS
from aligncli.formats.writers.multiple.standard import check_names, square_table
from aligncli.jobs.base import REGION, ScoredJob, ThreadedJob, regions_option
from aligncli.jobs.inputs import (
    AlignedInput,
    Input,
    is_one_sequence,
    open_alignment,
    open_source,
    paths_among,
)
from aligncli.jobs.results import Results

_NO_TREE = "--add uses the fast method and no tree; leave out those options"


@dataclass
class MsaResults(Results):
    """A multiple alignment, with the guide tree and the distances behind it."""

    records: Sequence[Record]
    aligner: MultipleAligner
    compute: Callable[[], tuple[MultipleAlignment, GuideTree | None]]
    has_tree: bool = True

    @property
    def alignment(self) -> MultipleAlignment:
        """The aligned rows."""
        return self._computed[0]

    @cached_property
    def _computed(self) -> tuple[MultipleAlignment, GuideTree | None]:
        return self.compute()

    def _write(self, output: Output) -> None:
        chosen = output.choose_format(list(MULTIPLE_WRITERS))
        names, style = [record.name for record in self.records], output.style()
        if (output.tree_out or output.distances_out) and not self.has_tree:
            raise UsageError(_NO_TREE)
        check_names(names, chosen)
        alignment, tree = self._computed
        files: list[tuple[str | None, Iterator[str]]] = []
        if output.distances_out:
            table = square_table(names, self.aligner.distances(self.records))
            files.append((os.fspath(output.distances_out), table))
        if output.tree_out and tree:
            files.append((os.fspath(output.tree_out), newick(tree, names)))
        write_files([*files, (output.file, MULTIPLE_WRITERS[chosen](alignment, style))])


@dataclass(frozen=True, kw_only=True)
class Msa(ScoredJob, ThreadedJob):
    """Aligns any number of protein, DNA or RNA sequences."""

    formats: ClassVar = MULTIPLE_WRITERS

    regions: Sequence[str] = regions_option(
        f"Take only this record of SEQUENCES, {REGION}", flags=("--region",)
    )
    add: FilePath | None = option(
        None,
        "Join these new sequences, or this second alignment, to the alignment SEQUENCES.",
        "FILE",
        is_path=True,
    )
    adjust_direction: bool = option(False, "Flip DNA that is on the other strand.")
    method: str = option(
        "auto",
        "auto is accurate where that is affordable, and fast above it or with scoring options. "
        "exact is optimal, for a few short sequences.",
        choices=("auto", "accurate", "fast", "exact"),
    )
    tree: str | None = option(
        None,
        "How to build the guide tree.  [default: the method's own]",
        choices=("single", "upgma", "nj"),
    )
    tree_in: FilePath | None = option(None, "Use this Newick guide tree.", "FILE", is_path=True)
    order: str = option("input", "The order of the rows.", choices=("input", "tree"))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tree and self.tree_in:
            raise UsageError("give either --tree or --tree-in")
        uses_tree = self.tree or self.tree_in or self.order == "tree"
        if self.add is not None and (uses_tree or self.method not in ("auto", "fast")):
            raise UsageError(_NO_TREE)

    def run(self, *sequences: AlignedInput) -> MsaResults:
        """Aligns the records of all the inputs. With `add`, the one input is an alignment."""
        paths = paths_among(sequences, self.paths)
        if self.add is not None:
            return self._added(paths, sequences, self.add)
        sources = [self._open(given, number) for number, given in enumerate(sequences, start=1)]
        if self.regions:
            chunks = chain.from_iterable(source.unchecked() for source in sources)
            name = " or ".join(source.name for source in sources)
            sources = [in_regions(Source(name, chunks), self.regions)]
        aligner = self._aligner(sources)
        records = [_with_range(each) for one in sources for each in one.records(aligner.alphabet)]
        if self.adjust_direction:
            records = adjust_direction(records, aligner.alphabet)

        def compute() -> tuple[MultipleAlignment, GuideTree]:
            names = [record.name for record in records]
            given = read_tree(os.fspath(self.tree_in), names) if self.tree_in else None
            alignment, tree = aligner.align(records, given)
            return alignment.in_order(tree.leaves()) if self.order == "tree" else alignment, tree

        return MsaResults(paths, records, aligner, compute)

    def align(self, sequences: Input) -> MultipleAlignment:
        """The alignment that `run` gives."""
        return self.run(sequences).alignment

    def _open(self, given: AlignedInput, number: int) -> Source:
        if isinstance(given, MultipleAlignment):
            return open_alignment(given, self._reading).source
        return open_source(
            given, f"seq{number}" if is_one_sequence(given) else "seq", self._reading
        )

    def _aligner(self, sources: Sequence[Source]) -> MultipleAligner:
        scoring = self.scoring
        scheme = scoring.unknowns_unrewarded(self._choose_alphabet(sources))
        if scheme.alphabet.is_text:
            raise UsageError("msa aligns dna, RNA or protein, and this input is text")
        scheme.affine_gaps()
        if self.method == "accurate" and not scoring.is_default:
            raise UsageError(
                "--method accurate works with probabilities, not scores; "
                "leave out the scoring options, or use --method fast"
            )
        method = "fast" if self.method == "auto" and not scoring.is_default else self.method
        given = GivenScores(scheme, scoring.scores_letters, scoring.affine_costs)
        return MultipleAligner(given, method, self.tree, self.threads, self._memory)

    def _added(self, paths: list[str], inputs: Sequence[AlignedInput], add: FilePath) -> MsaResults:
        if self.regions or len(inputs) != 1 or is_one_sequence(inputs[0]):
            raise UsageError(
                "with --add, SEQUENCES is one file that holds an alignment, taken whole"
            )
        old, new = (open_alignment(each, self._reading) for each in (inputs[0], TypedPath(add)))
        aligner = self._aligner([old.source, new.source])
        alphabet = aligner.alphabet
        existing = old.alignment(alphabet)
        records, fixed = [*existing.records, *new.source.records(alphabet)], len(existing.rows)
        if new.has_gaps and len(new.rows) > 1:
            if self.adjust_direction:
                raise UsageError(
                    f"--adjust-direction cannot flip single rows of the alignment {add}"
                )
            additions = [new.alignment(alphabet)]
        else:
            if self.adjust_direction:
                records = adjust_direction(records, alphabet, fixed)
            additions = [
                MultipleAlignment([one], [one.letters], alphabet) for one in records[fixed:]
            ]
        return MsaResults(
            paths, records, aligner, lambda: (aligner.join(existing, additions), None), False
        )


def _with_range(record: Record) -> Record:
    """A row has no coordinates of its own, so a region's go in its name."""
    if record.view == WHOLE:
        return record
    start, end = record.span(0, len(record.letters))
    return replace(record, name=f"{record.name}:{start + 1}-{end}")
