"""The multiple alignment job. Its results have a class for each of four ways to align."""

import os
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar

from aligncli.core.alphabets import DNA, PROTEIN, Alphabet
from aligncli.core.detection import choose_alphabet
from aligncli.core.display import Frame
from aligncli.core.errors import DataError, LimitError, UsageError, keeping_notes, note
from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow
from aligncli.core.options import FilePath, conflicting, option
from aligncli.core.records import Record
from aligncli.core.sources import Source, declared_by_all
from aligncli.core.translation import parse_genetic_code
from aligncli.core.trees import GuideTree
from aligncli.engines.context.loading import load_model
from aligncli.engines.context.models import BUILTIN, NO_MODEL
from aligncli.engines.msa import tuning
from aligncli.engines.msa.fast import threads_within
from aligncli.engines.msa.fixed_columns import RowPlacer, with_aligned_insertions
from aligncli.engines.msa.methods import MultipleAligner
from aligncli.engines.msa.scores import GivenScores
from aligncli.engines.msa.support import Member
from aligncli.formats.files import write_in_step
from aligncli.formats.newick import newick
from aligncli.formats.output import Output
from aligncli.formats.readers.alignments import GappedRecords, with_insert_columns
from aligncli.formats.readers.regions import in_regions
from aligncli.formats.writers.multiple import CONFIDENCE_FORMATS, MULTIPLE_WRITERS, ROW_FORMATS
from aligncli.formats.writers.multiple.standard import check_names, insertion_table, square_table
from aligncli.formats.writers.multiple.views import check_page_size
from aligncli.jobs.advice import advising
from aligncli.jobs.base import (
    REGION,
    Job,
    Reading,
    Scored,
    Workers,
    cluster_option,
    regions_option,
    shard_option,
)
from aligncli.jobs.inputs import (
    AlignedInput,
    Input,
    as_option_input,
    is_one_sequence,
    only_one,
    open_alignment,
    open_alignments,
    open_source,
    open_tree,
    paths_among,
)
from aligncli.jobs.msa_each import Families
from aligncli.jobs.msa_notes import (
    note_parted_relatives,
    note_unrelated,
    note_unrelated_rows,
    noting_unrelated,
)
from aligncli.jobs.msa_preparation import Preparation, records_of
from aligncli.jobs.row_results import ROW_FILES, ROW_OUTPUT, File, RowResults, square_frame
from aligncli.jobs.scoring import AFFINE_SCORING, DEFAULT_SCORING, Scoring
from aligncli.runtime.shards import Shard
from aligncli.scoring.matrices import named_matrix

if TYPE_CHECKING:
    from Bio.Phylo.BaseTree import Tree

_DNA_SCORES: dict[str, Any] = {
    "match": tuning.DNA_MATCH,
    "mismatch": tuning.DNA_TRANSVERSION,
    "transition": tuning.DNA_TRANSITION,
}
_PROTEIN, _DNA = (tuning.TUNINGS[name] for name in ("protein", "dna"))
_DEFAULTS_IN_WORDS = {
    "match": f"DNA: {tuning.DNA_MATCH:g}",
    "mismatch": f"DNA: {tuning.DNA_TRANSVERSION:g}",
    "transition": f"DNA: {tuning.DNA_TRANSITION:g}, or with other scores that of a mismatch",
    "matrix": f"protein: {tuning.PROTEIN_MATRIX}",
    "gap_open": f"DNA: {_DNA.gap_open:g}, protein: {_PROTEIN.gap_open:g}",
    "gap_extend": f"DNA: {_DNA.gap_extend:g}, protein: {_PROTEIN.gap_extend:g}",
}
_BYTES_PER_CELL = 4  # a row, its record, and what a writer makes of them
_SIDE_FILES = *ROW_FILES, "guide_tree_out", "distances_out", "insertions_out"
_WITH_A_TREE = "tree tree_in order method=accurate,exact"  # fixed columns take the fast method


@dataclass(frozen=True, kw_only=True)
class Msa(Scored, Workers, Reading, Job):
    """Aligns any number of protein, DNA or RNA sequences."""

    formats: ClassVar = MULTIPLE_WRITERS
    outputs: ClassVar = *ROW_OUTPUT, *_SIDE_FILES
    scoring_options: ClassVar = AFFINE_SCORING
    scoring_defaults: ClassVar = _DEFAULTS_IN_WORDS

    regions: Sequence[str] = regions_option(
        f"Take only this record of SEQUENCES, {REGION}", flags=("--region",)
    )
    add: "AlignedInput | None" = option(
        None,
        "Join these new sequences, or this second alignment, to the alignment SEQUENCES.",
        "FILE",
        is_path=True,
        excludes=f"reference regions {_WITH_A_TREE}",
    )
    reference: "Input | None" = option(
        None,
        "Align each sequence to this one record, the first row.",
        "FILE",
        is_path=True,
        excludes=_WITH_A_TREE,
    )
    each: bool = option(
        False,
        "Align each file by itself, and write it under its name into the folder of -o, as FASTA "
        "unless -f names a format.",
        excludes=f"add regions tree_in shard {' '.join(_SIDE_FILES)}",
    )
    keep_length: bool = option(
        False,
        "With --reference or --add: keep their columns, and drop insertions.",
        needs="reference|add",
    )
    codon: bool = option(False, "Align coding DNA by its translation, so that gaps keep the frame.")
    genetic_code: int = option(
        1,
        "NCBI's table for --codon, such as 11 for bacteria.",
        "N",
        parse=parse_genetic_code,
        needs="codon",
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
    model: str = option(
        BUILTIN,
        "Score a protein's residues by their context too: builtin, none, or an ESM-2 model on "
        "Hugging Face or in a folder, which needs the model extra.",
        "NAME",
        parse=os.fspath,
    )
    tree: str | None = option(
        None,
        "How to build the guide tree.  [default: the method's own]",
        choices=("single", "upgma", "nj"),
        excludes="tree_in",
    )
    tree_in: "FilePath | Tree | None" = option(
        None, "Use this Newick guide tree.", "FILE", is_path=True
    )
    order: str = option("input", "The order of the rows.", choices=("input", "tree"))
    # The parts of a run are joined row by row, so each row must stand alone.
    shard: Shard | str | None = shard_option(
        needs="keep_length format=fasta,tsv,jsonl", excludes=" ".join(ROW_FILES)
    )
    cluster: str | None = cluster_option(needs="keep_length")

    def run(self, *sequences: AlignedInput) -> "MsaResults | Families":
        """Aligns the records of all the inputs. With `add`, the one input is an alignment."""
        if not self.each:
            return self._together(*sequences)
        files = [given for given in sequences if isinstance(given, os.PathLike)]
        if len(files) < len(sequences):
            raise UsageError("`each` takes files, since it names the alignments after them")
        return Families(paths_among(files, self.paths), self, files, self._together)

    @keeping_notes()
    def _together(self, *sequences: AlignedInput) -> "MsaResults":
        if self.add is None and self.reference is None:
            return AlongTree(self, sequences)
        if self.keep_length:
            return PlacedRows(self, sequences)
        return (ToReference if self.add is None else Joined)(self, sequences)

    def align(self, sequences: Input) -> MultipleAlignment:
        """The alignment of one input."""
        return self._together(sequences).alignment

    def _inputs(
        self, inputs: Sequence[AlignedInput]
    ) -> tuple[GappedRecords | None, list[Source], GappedRecords | None]:
        """Any rows whose columns stay, the other records, and any alignment that those make."""
        if self.add is not None:
            if len(inputs) != 1 or is_one_sequence(inputs[0]):
                raise UsageError("with `add`, the input is one file that holds an alignment")
            old, added = open_alignment(inputs[0], self._reading), as_option_input(self.add)
            if self.keep_length and isinstance(added, os.PathLike):  # which can stream
                return old, [open_source(added, "seq", self._reading)], None
            new = only_one(open_alignments(added, self._reading, may_be_unaligned=True))
            return old, [new.source], new if not self.keep_length and _is_alignment(new) else None
        sources = [
            open_source(given, f"seq{number}" if is_one_sequence(given) else "seq", self._reading)
            for number, given in enumerate(inputs, start=1)
        ]
        if self.regions:
            chunks = chain.from_iterable(source.unchecked() for source in sources)
            name = " or ".join(source.name for source in sources)
            declared = declared_by_all(source.declared for source in sources)
            sources = [in_regions(Source(name, chunks, declared=declared), self.regions)]
        if self.reference is None:
            return None, sources, None
        reference = open_source(as_option_input(self.reference), "reference", self._reading)
        if len(reference.sample) > 1 or not reference.sample[0].letters:
            raise DataError(
                f"{reference.name}: a reference is one record that has letters; "
                "to align to several rows, use --add"
            )
        return GappedRecords(reference, [reference.sample[0].letters]), sources, None

    def _aligner(self, sources: Sequence[Source]) -> tuple[MultipleAligner, Alphabet]:
        """The aligner, and the alphabet of the inputs, which is not its own with `codon`."""
        scoring, (named, implied) = self.scoring, self._named_and_implied
        if self.codon and choose_alphabet(sources, named, None) is not DNA:
            raise UsageError("`codon` is for coding DNA, and this input is not DNA")
        if self.codon and implied not in (None, PROTEIN):
            raise UsageError("`codon` aligns translations, so it needs a matrix for protein")
        aligned = PROTEIN if self.codon else self._choose_alphabet(sources)
        scoring = scoring if self.method == "exact" else _beside_own_defaults(scoring, aligned)
        scheme = scoring.unknowns_unrewarded(aligned)
        if scheme.alphabet.is_text:
            raise UsageError("msa aligns DNA, RNA or protein, and this input is text")
        if self.codon and scheme.alphabet.matrix_name:
            raise UsageError(f"translated DNA holds X and *, which {scheme.pairs} cannot score")
        scheme.affine_gaps()
        if self.model not in (BUILTIN, NO_MODEL):
            if not aligned.is_protein:
                raise UsageError(f"`model` is for protein, and this input is {aligned.name}")
            for name in self.given.keys() & {"add", "reference"}:
                raise conflicting("model", name)
            if self.method in ("fast", "exact"):
                raise conflicting("model", f"method={self.method}")
        model = load_model(self.model) if aligned.is_protein else None
        given = GivenScores(scheme, scoring.scores_letters, scoring.affine_costs, model)
        aligner = MultipleAligner(given, self.method, self.tree, self.threads, self._memory)
        return aligner, DNA if self.codon else scheme.alphabet


class MsaResults(RowResults):
    """A multiple alignment that has yet to be computed."""

    job: Msa
    records: Sequence[Record]  # which are checked before the work, unless they are streamed

    def __init__(self, job: Msa, inputs: Sequence[AlignedInput]) -> None:
        paths = paths_among(inputs, job.paths)
        old, sources, self._second = job._inputs(inputs)
        self.aligner, alphabet = job._aligner([old.source, *sources] if old else sources)
        self._step = 3 if job.codon else 1  # the columns that are written for each that is aligned
        genetic_code = job.genetic_code if job.codon else None
        self.preparation = Preparation(alphabet, job.adjust_direction, genetic_code)
        # Identities are those that `score` gives for the same rows.
        scheme = (DEFAULT_SCORING if job.codon else job.scoring).scheme(alphabet)
        super().__init__(paths, job, scheme, job._memory)
        if old:  # the rows whose columns stay, as they were given and as they are aligned
            self.given = old.alignment(alphabet)
            self.fixed = self.preparation.alignment(self.given, old.source.name)
        self._new = partial(records_of, sources, alphabet, self.given.names if old else ())
        self._prepare()

    def _prepare(self) -> None:
        """Reads the records that do not stream."""

    def with_confidence(self) -> MultipleAlignment:
        """The alignment, carrying the confidence of its columns. Raises DataError if it cannot."""
        with advising():
            return self._with_confidence

    @cached_property
    def _with_confidence(self) -> MultipleAlignment:
        from aligncli.engines.msa.confidence import column_confidence  # which needs NumPy

        self._check_confidence()
        alignment = self.alignment
        percents = column_confidence(self._members(), alignment.method, self.aligner)
        return alignment.with_confidence([each for each in percents for _ in range(self._step)])

    def _check_confidence(self) -> None:
        """Refuses, before any work is done, sequences that are too long for it."""
        from aligncli.engines.msa.confidence import longest_compared

        encode = self.aligner.alphabet.encode
        longest_compared([encode(each.letters) for each in self._known_records()], self.aligner)

    @abstractmethod
    def _known_records(self) -> Sequence[Record]:
        """The records as they are aligned, but for any that stream."""

    @property
    @abstractmethod
    def _aligned(self) -> MultipleAlignment:
        """The final columns, in the letters that are aligned."""

    def _members(self) -> list[Member]:
        return [Member.of(row, self.aligner.alphabet) for row in self._aligned.rows]

    def _align(self) -> MultipleAlignment:
        note_unrelated_rows(self._aligned, self.aligner)
        # Any confidence of the fixed rows says nothing of the new ones.
        return self.preparation.restored(self._aligned).with_confidence(None)

    def _written_as(self, chosen: str) -> MultipleAlignment:
        if chosen in CONFIDENCE_FORMATS:
            try:
                return self._with_confidence
            except LimitError as error:
                if error.limit != "confidence":
                    raise
        return self.alignment

    def _placed(self, records: Iterable[Record]) -> Iterator[PlacedRow]:
        """Aligns each record by itself to the fixed rows, which come first."""
        threads = threads_within(self.memory, [bytes(self.fixed.length)], self.job.threads)
        if self.job.is_first_part:
            yield from map(PlacedRow, self.fixed.records, self.fixed.rows)
        with self.job.connected() as cluster:
            placed = RowPlacer(self.fixed.rows, self.aligner.scores).place(
                records, cluster or threads
            )
            yield from noting_unrelated(placed)

    def _write(self, output: Output, chosen: str) -> None:
        check_names([record.name for record in self.records], chosen)
        self._check_room(output, len(self.records))
        if output.confidence_out:
            self._check_confidence()
        if chosen == "html":
            check_page_size(len(self.records), sum(len(each.letters) for each in self.records))
        self._write_rows(output, chosen)


class AlongTree(MsaResults):
    """All records together, along a guide tree."""

    def _prepare(self) -> None:
        self.records = self.preparation.records(list(self._new()))
        self._names = [record.name for record in self.records]

    def guide_tree(self) -> str:
        """The order in which the rows were merged, as Newick."""
        return "".join(newick(self._with_tree[1], self._names))

    def distances(self) -> Frame:
        """The distances on which a guide tree is built."""
        return square_frame(self._names, self.aligner.distances(self.records), float)

    @cached_property
    @advising()
    def _with_tree(self) -> tuple[MultipleAlignment, GuideTree]:
        given = None if self.job.tree_in is None else open_tree(self.job.tree_in, self._names)
        return self.aligner.align(self.records, given)

    def _known_records(self) -> Sequence[Record]:
        return self.records

    @cached_property
    def _aligned(self) -> MultipleAlignment:
        alignment, tree = self._with_tree
        if alignment.method == "exact":
            note_parted_relatives(alignment)
        note_unrelated(alignment.with_unrelated, len(alignment.with_unrelated))
        order = tree.leaves() if self.job.order == "tree" else range(len(self.records))
        return alignment.in_order(order)

    def _other_files(self, output: Output) -> Iterator[File]:
        if output.distances_out:
            distances = self.aligner.distances(self.records)
            yield output.distances_out, square_table(self._names, distances)
        if output.guide_tree_out:
            yield output.guide_tree_out, newick(self._with_tree[1], self._names)
        yield from super()._other_files(output)


class ToReference(MsaResults):
    """Each record to one reference, with columns for the insertions too."""

    def _prepare(self) -> None:
        self.records = [*self.given.records, *self.preparation.stream(self._new(), self.given)]

    def _known_records(self) -> Sequence[Record]:
        return [*self.fixed.records, *self.records[1:]]

    @cached_property
    def _aligned(self) -> MultipleAlignment:
        rows = list(self._placed(self.records[1:]))
        alignment = with_aligned_insertions(rows, self.aligner.scores, self.memory)
        return replace(alignment, with_unrelated=_with_unrelated(rows))


class Joined(MsaResults):
    """New records, or a second alignment, joined to an alignment."""

    def _prepare(self) -> None:
        preparation, new = self.preparation, list(self._new())
        if second := self._second:
            added = preparation.oriented(second.alignment(preparation.alphabet), self.given.records)
            self._parts = [preparation.alignment(added, second.source.name)]
        else:
            new, alphabet = preparation.records(new, self.given.records), self.aligner.alphabet
            self._parts = [MultipleAlignment([one], [one.letters], alphabet) for one in new]
        self.records = [*self.given.records, *new]

    def _known_records(self) -> Sequence[Record]:
        return [record for part in (self.fixed, *self._parts) for record in part.records]

    @cached_property
    def _aligned(self) -> MultipleAlignment:
        alignment = self.aligner.join(self.fixed, self._parts)
        note_unrelated(alignment.with_unrelated, len(alignment.with_unrelated))
        return alignment.with_markup_of(self.fixed)


class PlacedRows(MsaResults):
    """Each record by itself, in the columns of a reference or an alignment. The rows can stream."""

    def _known_records(self) -> Sequence[Record]:
        return self.fixed.records

    @cached_property
    def _aligned(self) -> MultipleAlignment:
        alphabet, names = self.aligner.alphabet, _with_unrelated(self._held)
        return replace(self._joined(self._held), alphabet=alphabet, with_unrelated=names)

    def _members(self) -> list[Member]:
        return [Member.of(each.row, self.aligner.alphabet, each.insertions) for each in self._held]

    def _align(self) -> MultipleAlignment:
        """The records of its rows still have the letters that were dropped."""
        note_unrelated_rows(self._aligned, self.aligner)
        rows = self._joined(list(map(self.preparation.restored_row, self._held)))
        return replace(rows, name=self.given.name, markup=self.given.markup.with_confidence(None))

    def _rows(self) -> Iterator[PlacedRow]:
        new = self.job.part.of_queries(self._new()) if self.job.part else self._new()
        return self._placed(self.preparation.stream(new, self.given))

    @cached_property
    def _held(self) -> list[PlacedRow]:
        held = []
        for each in self._rows():
            held.append(each)
            needed = _BYTES_PER_CELL * self._step * len(each.row) * len(held)
            self.memory.require(needed, f"holding {len(held):,} rows", "row memory")
        return held

    def _joined(self, rows: Sequence[PlacedRow]) -> MultipleAlignment:
        records = [each.record for each in rows]
        return MultipleAlignment(records, [each.row for each in rows], self.scheme.alphabet, "fast")

    def _write(self, output: Output, chosen: str) -> None:
        if chosen in ROW_FORMATS and output.given.keys().isdisjoint(ROW_FILES):
            insertions = [os.fspath(output.insertions_out)] if output.insertions_out else []
            write_in_step([output.file, *insertions], self._pieces(output, chosen))
        else:
            if output.confidence_out:
                self._check_confidence()
            self.records = self.alignment.records
            super()._write(output, chosen)

    def _other_files(self, output: Output) -> Iterator[File]:
        if output.insertions_out:
            rows = map(self.preparation.restored_row, self._held)
            yield output.insertions_out, insertion_table(rows, output.header)
        yield from super()._other_files(output)

    def _pieces(self, output: Output, chosen: str) -> Iterator[tuple[str, str]]:
        """The text of each row, and that of its insertions. Only the first part has headers."""
        style = replace(output.style(), header=output.header and self.job.is_first_part)
        for rows in chain([[]], ([self.preparation.restored_row(each)] for each in self._rows())):
            text = MULTIPLE_WRITERS[chosen](self._joined(rows), style)
            yield "".join(text), "".join(insertion_table(rows, style.header))
            style = replace(style, header=False)


def _with_unrelated(rows: Iterable[PlacedRow]) -> list[str]:
    return [each.record.name for each in rows if each.has_unrelated]


def _beside_own_defaults(scoring: Scoring, alphabet: Alphabet) -> Scoring:
    """The scoring without letter scores if they are the tuned ones, which fill in the rest."""
    if scoring.given_matrix:
        is_own = alphabet.is_protein and scoring.given_matrix is named_matrix(tuning.PROTEIN_MATRIX)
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
