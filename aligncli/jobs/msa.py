"""The multiple alignment job. It opens and prepares the inputs, and its results align them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, ClassVar

from aligncli.core.alphabets import DNA, PROTEIN, Alphabet
from aligncli.core.detection import choose_alphabet
from aligncli.core.errors import DataError, UsageError, note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import FilePath, TypedPath, option
from aligncli.core.sources import Source, declared_by_all
from aligncli.core.translation import parse_genetic_code
from aligncli.engines.msa.methods import MultipleAligner
from aligncli.engines.msa.scores import GivenScores
from aligncli.engines.msa.tuning import DNA_MATCH, DNA_TRANSITION, DNA_TRANSVERSION, PROTEIN_MATRIX
from aligncli.formats.readers.alignments import GappedRecords, with_insert_columns
from aligncli.formats.readers.regions import in_regions
from aligncli.formats.writers.multiple import MULTIPLE_WRITERS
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
    is_one_sequence,
    only_one,
    open_alignment,
    open_alignments,
    open_source,
    paths_among,
)
from aligncli.jobs.msa_preparation import Preparation
from aligncli.jobs.msa_results import (
    AlongTree,
    Joined,
    MsaResults,
    PlacedRows,
    Setting,
    ToReference,
)
from aligncli.jobs.results import with_notes
from aligncli.jobs.row_results import ROW_OUTPUT
from aligncli.jobs.scoring import DEFAULT_SCORING, Scoring
from aligncli.runtime.shards import Shard
from aligncli.scoring.matrices import named_matrix

_DNA_SCORES: dict[str, Any] = {
    "match": DNA_MATCH,
    "mismatch": DNA_TRANSVERSION,
    "transition": DNA_TRANSITION,
}
_WITH_A_TREE = "tree tree_in order method=accurate,exact"  # fixed columns take the fast method


@dataclass(frozen=True, kw_only=True)
class Msa(Scored, Workers, Reading, Job):
    """Aligns any number of protein, DNA or RNA sequences."""

    formats: ClassVar = MULTIPLE_WRITERS
    outputs: ClassVar = *ROW_OUTPUT, "guide_tree_out", "distances_out", "insertions_out"

    regions: Sequence[str] = regions_option(
        f"Take only this record of SEQUENCES, {REGION}", flags=("--region",)
    )
    add: FilePath | None = option(
        None,
        "Join these new sequences, or this second alignment, to the alignment SEQUENCES.",
        "FILE",
        is_path=True,
        excludes=f"reference regions {_WITH_A_TREE}",
    )
    reference: FilePath | None = option(
        None,
        "Align each sequence to this one record, the first row.",
        "FILE",
        is_path=True,
        excludes=_WITH_A_TREE,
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
    tree: str | None = option(
        None,
        "How to build the guide tree.  [default: the method's own]",
        choices=("single", "upgma", "nj"),
        excludes="tree_in",
    )
    tree_in: FilePath | None = option(None, "Use this Newick guide tree.", "FILE", is_path=True)
    order: str = option("input", "The order of the rows.", choices=("input", "tree"))
    # The parts of a run are joined row by row, so each row must stand alone.
    shard: Shard | str | None = shard_option(
        needs="keep_length format=fasta,tsv,jsonl", excludes="identities_out tree_out"
    )
    cluster: str | None = cluster_option(needs="keep_length")

    @with_notes
    def run(self, *sequences: AlignedInput) -> MsaResults:
        """Aligns the records of all the inputs. With `add`, the one input is an alignment."""
        paths = paths_among(sequences, self.paths)
        old, sources, second = self._inputs(sequences)
        aligner, alphabet = self._aligner([old.source, *sources] if old else sources)
        preparation = Preparation(
            alphabet, self.adjust_direction, self.genetic_code if self.codon else None
        )
        # Identities are those that `score` gives for the same rows.
        scheme = (DEFAULT_SCORING if self.codon else self.scoring).scheme(alphabet)
        setting = Setting(paths, self, scheme, self._memory, aligner, preparation, sources)
        if old is None:
            return AlongTree(setting, self.tree_in, self.order == "tree")
        if self.keep_length:
            return PlacedRows(setting, old, self)
        if self.reference is not None:
            return ToReference(setting, old, self.threads)
        return Joined(setting, old, second)

    def align(self, sequences: Input) -> MultipleAlignment:
        """The alignment that `run` gives."""
        return self.run(sequences).alignment

    def _inputs(
        self, inputs: Sequence[AlignedInput]
    ) -> tuple[GappedRecords | None, list[Source], GappedRecords | None]:
        """Any rows whose columns stay, the other records, and any alignment that those make."""
        if self.add is not None:
            if len(inputs) != 1 or is_one_sequence(inputs[0]):
                raise UsageError("with `add`, the input is one file that holds an alignment")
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
            raise UsageError("`codon` is for coding DNA, and this input is not DNA")
        if self.codon and implied not in (None, PROTEIN):
            raise UsageError("`codon` aligns translations, so it needs a matrix for protein")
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
