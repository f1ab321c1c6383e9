"""What the pairwise jobs share, and the two that count edits and common letters."""

import dataclasses
import os
import shlex
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import ClassVar, NoReturn

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, PROTEIN, TEXT, Alphabet
from aligncli.core.detection import detect_in_literals
from aligncli.core.errors import UsageError
from aligncli.core.options import FilePath, option
from aligncli.core.records import Reference, references_of
from aligncli.engines.pairwise.aligner import Aligner, Request
from aligncli.engines.pairwise.edits import EditAligner, HammingAligner
from aligncli.engines.pairwise.pairing import Pairing
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.pairwise.single import SinglePairs
from aligncli.engines.pairwise.solvers import OptimaSolver, Solver
from aligncli.formats.columns import columns_with
from aligncli.formats.method import MethodDescription
from aligncli.formats.output import Output
from aligncli.formats.readers.scoring_files import read_edit_costs
from aligncli.formats.writers import WRITERS, Writers
from aligncli.jobs.base import (
    SIGNS,
    ComparingJob,
    DistributedJob,
    ScoredJob,
    signs_of,
)
from aligncli.jobs.inputs import Input, OneSequence, paths_among
from aligncli.jobs.results import Alignments, Batches, Deferred, Wanted, with_notes
from aligncli.jobs.scoring import cost_option
from aligncli.native.selection import kernel_module
from aligncli.scoring.ambiguity import AMBIGUITY_RULES, neutral_pairs
from aligncli.scoring.edits import EditCosts
from aligncli.scoring.matrices import Matrix
from aligncli.scoring.numbers import Number
from aligncli.scoring.scheme import Scheme

_PLACES = ["qstart", "qend", "tstart", "tend"]


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class PairwiseJob(ComparingJob, DistributedJob, ABC):
    """A job that gives an answer for each pair of a query and a target."""

    formats: ClassVar[Writers] = WRITERS
    columns: ClassVar = columns_with("score", "count")

    zipped: bool = option(False, "Pair record i with record i.", flags=("--zip",))
    strand: str = option("plus", "The strand of a DNA query; both takes the better.", choices=SIGNS)
    all: bool = option(False, "List every optimal answer.")
    limit: int | None = option(None, "With --all: at most N for each pair.", "N", least=1)
    table: bool = option(False, "Print the DP table with its path.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.limit is not None and not self.all:
            raise UsageError("--limit shortens a list of optima; add --all")

    def _strands(self, alphabet: Alphabet) -> Request:
        """A request for the strands that the options ask for."""
        return Request(signs_of(self.strand, alphabet, "plus"))

    @with_notes
    def run(self, queries: Input, targets: "Input | None" = None) -> Alignments:
        """Each query against each target, or with no targets against each later query."""
        paths = paths_among([queries, targets], self.paths)
        sources = self._open(queries, targets)
        if self.zipped and len(sources) == 1:
            raise UsageError("--zip pairs the records of two inputs; give a TARGET too")
        alphabet = self._choose_alphabet(sources)
        if all(source.is_literal for source in sources):
            alphabet = self._for_literals(alphabet, [each.sample[0].letters for each in sources])
        method = self._method(alphabet)
        strands = self._strands(method.alphabet)

        def start(wanted: Wanted) -> tuple[Batches, Iterable[Reference]]:
            request = dataclasses.replace(
                strands, wants_path=wanted.paths, memory=self._memory, threads=self.threads
            )
            solver = self._solver(method.scheme, request, wanted.counts)
            pairing = Pairing(sources, method.alphabet, self.zipped, wanted.references)
            batches = pairing.align(solver, request, wanted.shard, wanted.cluster)
            batches = self._with_notes(batches, method, pairing, wanted)
            return batches, references_of(pairing.targets, bool(self.target_regions))

        shown = self._default_columns()
        if self.strand != "plus" and "strand" not in shown:
            shown.append("strand")
        return _PairwiseResults(
            paths,
            self,
            method,
            self._writers,
            self.columns,
            shown,
            self.all,
            self.table,
            start=start,
        )

    @property
    def _writers(self) -> Writers:
        return self.formats

    def _with_notes(
        self, batches: Batches, method: MethodDescription, pairing: Pairing, wanted: Wanted
    ) -> Batches:
        """The same results, with any notes on them."""
        return batches

    def align(self, query: OneSequence, target: OneSequence) -> Alignment:
        """The best alignment. Raises LookupError if a limit of the job leaves none."""
        if type(query) is str and type(target) is str and (found := self._at_once(query, target)):
            return found
        for alignment in self.run(query, target):
            return alignment
        raise LookupError("no alignment of this pair is within the job's limit")

    def align_many(
        self, queries: Input, targets: "Input | None" = None, *, zipped: bool = False
    ) -> Iterator[Alignment]:
        """The alignments of `run`, as an iterator."""
        return iter(dataclasses.replace(self, zipped=zipped or self.zipped).run(queries, targets))

    def optima(self, query: OneSequence, target: OneSequence) -> Iterator[Alignment]:
        """Every optimal alignment, lazily. Each has their number as its `count`."""
        return iter(dataclasses.replace(self, all=True).run(query, target))

    @abstractmethod
    def _method(self, alphabet: Alphabet) -> MethodDescription: ...

    @abstractmethod
    def _aligner(self, scheme: Scheme, request: Request) -> Aligner: ...

    def _solver(self, scheme: Scheme, request: Request, counts: bool) -> Solver:
        aligner = self._aligner(scheme, request)
        if self.table and not isinstance(aligner, ScoredAligner | EditAligner):
            raise UsageError("this method fills no table; leave out --table")
        if self.all or self.table or counts:
            return OptimaSolver(aligner, self.all, self.limit, self.table, counts)
        return aligner

    def _at_once(self, query: str, target: str) -> Alignment | None:
        """Aligns two strings with a kept kernel, or gives None if they need a whole run."""
        # Equal options may name a matrix file that has changed, and so may the kernel set.
        scoring = getattr(self, "scoring", None)
        kernels = _kept_kernels(type(self), self._given, scoring, self._matrix, kernel_module())
        # The kernel for DNA takes only plain bases, which need no detection.
        if (kernel := kernels.get(DNA)) and (found := kernel.align(query, target)):
            return found
        if not (query + target).isalpha():
            return None
        named, implied = self._named_and_implied
        alphabet = named or implied or detect_in_literals((query, target))
        alphabet = self._for_literals(alphabet, (query, target))
        if alphabet not in kernels:
            kernels[alphabet] = self._single_pairs(alphabet)
        return kernel.align(query, target) if (kernel := kernels[alphabet]) else None

    def _single_pairs(self, alphabet: Alphabet) -> SinglePairs | None:
        has_parts = self.query_regions or self.target_regions or self.shard
        request = self._strands(alphabet)
        if has_parts or request.signs != "+" or self.max_memory:
            return None
        solver = self._solver(self._method(alphabet).scheme, request, counts=False)
        return solver.single_pairs() if isinstance(solver, Aligner) else None

    def _default_columns(self) -> list[str]:
        counts = ["identity", "length", "mismatches", "gaps"]
        return ["query", "target", "score", *counts, "strand", *_PLACES, "cigar"]

    def _for_literals(self, alphabet: Alphabet, literals: Iterable[str]) -> Alphabet:
        """Where no matrix is at stake, lower-case literals are words rather than peptides."""
        if alphabet is not PROTEIN or isinstance(self, ScoredJob) or any(self._named_and_implied):
            return alphabet
        return TEXT if "".join(literals).islower() else alphabet


@dataclass(eq=False, repr=False)
class _PairwiseResults(Deferred):
    """The alignments of a pairwise job. Only with `splice` do they have all of its formats."""

    job: PairwiseJob

    def _write(self, output: Output) -> None:
        if output.named_format(["vcf"]) == "vcf":
            refuse_vcf(*self.input_paths[:2])
        if output.format in set(self.job.formats) - set(self.writers):
            raise UsageError(f"-f {output.format} holds the exons of a cDNA; add --splice")
        super()._write(output)


def refuse_vcf(query: str = "QUERY", target: str = "TARGET") -> NoReturn:
    """One alignment cannot say how a sample differs, so VCF is left to `compare`."""
    command = shlex.join(["aligncli", "compare", "-r", target, query, "-f", "vcf"])
    raise UsageError(f"only compare calls variants; use: {command}")


@lru_cache(maxsize=64)
def _kept_kernels(*key: object) -> dict[Alphabet, SinglePairs | None]:
    """The place where equal jobs keep their prepared kernel for each alphabet."""
    return {}


@dataclass(frozen=True, kw_only=True)
class EditDistance(PairwiseJob):
    """Finds the cheapest edits (Levenshtein). A result's `score` is the distance."""

    columns: ClassVar = columns_with("distance", "count")

    insert: Number = cost_option(1, "The cost to insert a letter.", "COST")
    delete: Number = cost_option(1, "The cost to delete a letter.", "COST")
    replace: Number = cost_option(1, "The cost to replace a letter.", "COST")
    costs: FilePath | None = option(
        None,
        "Costs by letter, laid out as a matrix. Row - inserts, and column - deletes.",
        "FILE",
        is_path=True,
    )
    hamming: bool = option(False, "Count differing positions; lengths must be equal.")
    max_distance: Number | None = cost_option(None, "Leave out pairs that are further apart.", "D")
    ambiguous: str = option(
        "literal",
        "neutral needs no edit between N or another IUPAC code and a base that it may stand for.",
        choices=AMBIGUITY_RULES,
    )

    @property
    def _matrix(self) -> Matrix | None:
        return None if self.costs is None else self._edit_costs.by_letter

    @cached_property
    def _edit_costs(self) -> EditCosts:
        by_letter = None if self.costs is None else read_edit_costs(os.fspath(self.costs))
        insert, delete, replace = map(Decimal, (self.insert, self.delete, self.replace))
        costs = EditCosts(insert, delete, replace, by_letter)
        if self.hamming and costs != EditCosts():
            raise UsageError("--hamming only counts positions; leave out the costs")
        return costs

    def _method(self, alphabet: Alphabet) -> MethodDescription:
        scheme = self._edit_costs.scheme(alphabet)
        if self.ambiguous == "neutral":
            scheme = dataclasses.replace(scheme, neutral=neutral_pairs(scheme.alphabet))
        if self.hamming:
            return MethodDescription("Hamming distance", scheme, "distance")
        return MethodDescription("edit distance", scheme, "distance", str(self._edit_costs))

    def _aligner(self, scheme: Scheme, request: Request) -> Aligner:
        limit = None if self.max_distance is None else Decimal(self.max_distance)
        if self.hamming:
            return HammingAligner(scheme, limit, request)
        return EditAligner(scheme, self._edit_costs.is_uniform, limit, request)

    def _default_columns(self) -> list[str]:
        return ["query", "target", "distance", *(["transcript"] if self.all else [])]


@dataclass(frozen=True, kw_only=True)
class Lcs(PairwiseJob):
    """Finds a longest common subsequence. A result's `score` is its length."""

    columns: ClassVar = columns_with("score", "lcs", "count")

    substring: bool = option(False, "The letters must be next to each other in both.")

    def _method(self, alphabet: Alphabet) -> MethodDescription:
        from aligncli.engines.pairwise.subsequences import matches_only  # only this job needs it

        part = "substring" if self.substring else "subsequence"
        return MethodDescription(
            f"longest common {part}", matches_only(alphabet), "length", common_part=part
        )

    def _aligner(self, scheme: Scheme, request: Request) -> Aligner:
        from aligncli.engines.pairwise.subsequences import SubsequenceAligner
        from aligncli.engines.pairwise.substrings import SubstringAligner

        return (SubstringAligner if self.substring else SubsequenceAligner)(scheme, request)

    def _default_columns(self) -> list[str]:
        return ["query", "target", "score", *(_PLACES if self.substring else []), "lcs"]
