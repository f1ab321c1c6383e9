"""The multiple alignment job."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any, ClassVar

from aligncli.core.alphabets import DNA, PROTEIN, Alphabet
from aligncli.core.detection import choose_alphabet
from aligncli.core.errors import DataError, LimitedNotes, UsageError, note
from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow
from aligncli.core.options import FilePath, TypedPath, option
from aligncli.core.records import Record
from aligncli.core.sources import Source, declared_by_all
from aligncli.core.translation import parse_genetic_code
from aligncli.core.trees import GuideTree
from aligncli.core.views import WHOLE
from aligncli.engines.msa.fast import threads_within
from aligncli.engines.msa.fixed_columns import Placer, with_aligned_insertions
from aligncli.engines.msa.methods import MultipleAligner
from aligncli.engines.msa.scores import GivenScores
from aligncli.engines.msa.tuning import DNA_MATCH, DNA_TRANSITION, DNA_TRANSVERSION, PROTEIN_MATRIX
from aligncli.formats.newick import read_tree
from aligncli.formats.readers.alignments import GappedRecords, with_insert_columns
from aligncli.formats.readers.regions import in_regions
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS
from aligncli.jobs.base import REGION, DistributedJob, ScoredJob, regions_option
from aligncli.jobs.inputs import (
    AlignedInput,
    Input,
    is_one_sequence,
    only_one,
    open_alignment,
    open_alignments,
    open_source,
    paths_among,
)
from aligncli.jobs.msa_notes import note_parted_relatives, note_unrelated, noting_unrelated
from aligncli.jobs.msa_preparation import Preparation
from aligncli.jobs.msa_results import NO_TREE, MsaResults, PlacedRows, WholeAlignment
from aligncli.jobs.results import with_notes
from aligncli.jobs.scoring import DEFAULT_SCORING, Scoring
from aligncli.runtime.shards import Shard
from aligncli.scoring.matrices import named_matrix

_DNA_SCORES: dict[str, Any] = {
    "match": DNA_MATCH,
    "mismatch": DNA_TRANSVERSION,
    "transition": DNA_TRANSITION,
}
_MOST_REMEMBERED_IDS = 100_000  # so that a stream of rows takes constant memory


@dataclass(frozen=True, kw_only=True)
class Msa(ScoredJob, DistributedJob):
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
    reference: FilePath | None = option(
        None, "Align each sequence to this one record, the first row.", "FILE", is_path=True
    )
    keep_length: bool = option(
        False, "With --reference or --add: keep their columns, and drop insertions."
    )
    codon: bool = option(False, "Align coding DNA by its translation, so that gaps keep the frame.")
    genetic_code: int = option(
        1, "NCBI's table for --codon, such as 11 for bacteria.", "N", parse=parse_genetic_code
    )
    adjust_direction: bool | None = option(
        None,
        "Flip all DNA that seems to be on the other strand from the first record, or flip none.  "
        "[default: flip what clearly is on the other strand from most]",
        flags=("--adjust-direction/--no-adjust-direction",),
    )
    method: str = option(
        "auto",
        "auto is accurate for as much of a family as it can afford. "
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
        if self.add is not None and self.reference is not None:
            raise UsageError("give either --add or --reference")
        has_columns = self.add is not None or self.reference is not None
        uses_tree = self.tree or self.tree_in or self.order == "tree"
        if has_columns and (uses_tree or self.method not in ("auto", "fast")):
            raise UsageError(NO_TREE)
        if self.keep_length and not has_columns:
            raise UsageError("--keep-length needs the columns of a --reference, or --add")
        if (self.shard or self.cluster) and not self.keep_length:
            raise UsageError("--shard and --cluster need rows that stand alone; add --keep-length")
        if self.genetic_code != 1 and not self.codon:
            raise UsageError("--genetic-code is for translating; add --codon")

    @with_notes
    def run(self, *sequences: AlignedInput) -> MsaResults:
        """Aligns the records of all the inputs. With `add`, the one input is an alignment.

        They are prepared, and aligned in one of three ways. The results restore their letters.
        """
        paths = paths_among(sequences, self.paths)
        old, sources, second = self._inputs(sequences)
        aligner, alphabet = self._aligner([old.source, *sources] if old else sources)
        preparation = Preparation(
            alphabet, self.adjust_direction, self.genetic_code if self.codon else None
        )
        # Identities are those that `score` gives for the same rows.
        scheme = (DEFAULT_SCORING if self.codon else self.scoring).scheme(alphabet)
        settings = paths, scheme, self._memory, preparation
        if old is None:  # all together, along a guide tree
            records = preparation.records(list(_records(sources, alphabet)))
            align = partial(self._aligned_together, aligner, records)
            distances = partial(aligner.distances, records)
            return WholeAlignment(*settings, records, align, distances)

        given = old.alignment(alphabet)
        fixed = preparation.alignment(given, old.source.name)
        shard = Shard.parse(self.shard) if self.shard else None

        def stream() -> Iterator[Record]:
            new = _records(sources, alphabet, given.names)
            return preparation.stream(shard.of_queries(new) if shard else new, given)

        if self.keep_length:  # each record by itself
            return PlacedRows(
                *settings,
                lambda: self._placed(aligner, fixed, stream(), shard),
                shard,
                given,
            )
        if self.reference is not None:
            records = list(stream())
        elif second:
            added = preparation.oriented(second.alignment(alphabet), given.records)
            parts = [preparation.alignment(added, second.source.name)]
            records = list(added.records)
            deque(_records(sources, alphabet, given.names), 0)  # for its note on repeated IDs
        else:
            records = preparation.records(
                list(_records(sources, alphabet, given.names)), given.records
            )
            parts = [MultipleAlignment([one], [one.letters], aligner.alphabet) for one in records]

        def joined() -> tuple[MultipleAlignment, None]:
            if self.reference is not None:
                rows = list(self._placed(aligner, fixed, records, None))
                return with_aligned_insertions(rows, aligner.scores, self._memory), None
            alignment = aligner.join(fixed, parts)
            note_unrelated(alignment.with_unrelated, len(alignment.with_unrelated))
            return alignment.with_markup_of(fixed), None

        return WholeAlignment(*settings, [*given.records, *records], joined)

    def align(self, sequences: Input) -> MultipleAlignment:
        """The alignment that `run` gives."""
        return self.run(sequences).alignment

    def _inputs(
        self, inputs: Sequence[AlignedInput]
    ) -> tuple[GappedRecords | None, list[Source], GappedRecords | None]:
        """Any rows whose columns stay, the other records, and any alignment that those make."""
        if self.add is not None:
            if self.regions or len(inputs) != 1 or is_one_sequence(inputs[0]):
                raise UsageError(
                    "with --add, SEQUENCES is one file that holds an alignment, taken whole"
                )
            old, path = open_alignment(inputs[0], self._reading), TypedPath(self.add)
            if self.keep_length:
                return old, [open_source(path, "seq", self._reading)], None
            new = only_one(open_alignments(path, self._reading, may_be_unaligned=True))
            return old, [new.source], new if _is_alignment(new) else None
        sources = [self._open(given, number) for number, given in enumerate(inputs, start=1)]
        if self.regions:
            chunks = chain.from_iterable(source.unchecked() for source in sources)
            name = " or ".join(source.name for source in sources)
            declared = declared_by_all(source.declared for source in sources)
            sources = [in_regions(Source(name, chunks, declared=declared), self.regions)]
        if self.reference is None:
            return None, sources, None
        reference = open_source(TypedPath(self.reference), "reference", self._reading)
        if len(reference.sample) > 1 or not reference.sample[0].letters:
            raise DataError(
                f"{reference.name}: a reference is one record that has letters; "
                "to align to several rows, use --add"
            )
        return GappedRecords(reference, [reference.sample[0].letters]), sources, None

    def _open(self, given: AlignedInput, number: int) -> Source:
        if isinstance(given, MultipleAlignment):
            return open_alignment(given, self._reading).source
        return open_source(
            given, f"seq{number}" if is_one_sequence(given) else "seq", self._reading
        )

    def _aligner(self, sources: Sequence[Source]) -> tuple[MultipleAligner, Alphabet]:
        """The aligner, and the alphabet of the inputs, which is not its own with `codon`."""
        scoring, (named, implied) = self.scoring, self._named_and_implied
        if self.codon and choose_alphabet(sources, named, None) is not DNA:
            raise UsageError("--codon is for coding DNA, and this input is not DNA")
        if self.codon and implied not in (None, PROTEIN):
            raise UsageError("--codon aligns translations, so it needs a matrix for protein")
        aligned = PROTEIN if self.codon else self._choose_alphabet(sources)
        scoring = scoring if self.method == "exact" else _beside_own_defaults(scoring, aligned)
        scheme = scoring.unknowns_unrewarded(aligned)
        if scheme.alphabet.is_text:
            raise UsageError("msa aligns dna, RNA or protein, and this input is text")
        if self.codon and scheme.alphabet.matrix_name:
            raise UsageError(f"translated DNA holds X and *, which {scheme.pairs} cannot score")
        scheme.affine_gaps()
        given = GivenScores(scheme, scoring.scores_letters, scoring.affine_costs)
        aligner = MultipleAligner(given, self.method, self.tree, self.threads, self._memory)
        return aligner, DNA if self.codon else scheme.alphabet

    def _aligned_together(
        self, aligner: MultipleAligner, records: Sequence[Record]
    ) -> tuple[MultipleAlignment, GuideTree]:
        names = [record.name for record in records]
        given = read_tree(os.fspath(self.tree_in), names) if self.tree_in else None
        alignment, tree = aligner.align(records, given)
        if self.method == "exact":
            note_parted_relatives(alignment)
        note_unrelated(alignment.with_unrelated, len(alignment.with_unrelated))
        return alignment.in_order(tree.leaves()) if self.order == "tree" else alignment, tree

    def _placed(
        self,
        aligner: MultipleAligner,
        fixed: MultipleAlignment,
        records: Iterable[Record],
        shard: Shard | None,
    ) -> Iterator[PlacedRow]:
        """Aligns each record by itself to the fixed rows, which come first."""
        threads = threads_within(self._memory, [bytes(fixed.length)], self.threads)
        if not shard or shard.number == 1:
            yield from map(PlacedRow, fixed.records, fixed.rows)
        with self.connected() as cluster:
            placed = Placer(fixed.rows, aligner.scores).place(records, cluster or threads)
            yield from noting_unrelated(placed)


def _beside_own_defaults(scoring: Scoring, alphabet: Alphabet) -> Scoring:
    """The scoring without letter scores if they are the tuned ones, which fill in the rest."""
    if scoring.given_matrix:
        is_own = alphabet.is_protein and scoring.given_matrix is named_matrix(PROTEIN_MATRIX)
        return replace(scoring, matrix=None) if is_own else scoring
    if not (alphabet.has_strands and scoring.scores_letters):
        return scoring
    given = {name: getattr(scoring, name) for name in _DNA_SCORES}
    if all(score in (None, _DNA_SCORES[name]) for name, score in given.items()):
        return replace(scoring, match=None, mismatch=None, transition=None)
    unset = {name: _DNA_SCORES[name] for name in ("match", "mismatch") if given[name] is None}
    return replace(scoring, **unset) if unset else scoring


def _is_alignment(new: GappedRecords) -> bool:
    """Whether the rows to add make a second alignment. Says so if their gaps make none."""
    if not new.has_gaps or len(new.rows) == 1:
        return False
    if len(set(map(len, with_insert_columns(new.rows)))) == 1:
        return True
    note(
        f"{new.source.name} has gaps but rows of different lengths, "
        "so its records are added one by one, without their gaps"
    )
    return False


def _records(
    sources: Sequence[Source], alphabet: Alphabet, fixed_names: Iterable[str] = ()
) -> Iterable[Record]:
    """The records of all the sources. A note names the first whose ID an earlier input has."""
    earlier, notes = set(fixed_names), LimitedNotes()
    for source in sources:
        own: set[str] = set()
        for record in map(_with_range, source.records(alphabet)):
            if record.name in earlier:
                message = f"the ID {record.name} is in more than one input; all its rows are kept"
                notes.note("repeated", message)
            if source is not sources[-1] and len(earlier) + len(own) < _MOST_REMEMBERED_IDS:
                own.add(record.name)
            yield record
        earlier |= own


def _with_range(record: Record) -> Record:
    """A row has no coordinates of its own, so a region's go in its name."""
    if record.view == WHOLE:
        return record
    start, end = record.span(0, len(record.letters))
    return replace(record, name=f"{record.name}/{start + 1}-{end}")
