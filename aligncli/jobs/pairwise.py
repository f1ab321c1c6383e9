"""What the pairwise jobs share, and the two that count edits and common letters."""

import dataclasses
import os
import shlex
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from typing import ClassVar, NamedTuple, NoReturn

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, PROTEIN, TEXT, Alphabet
from aligncli.core.detection import detect_in_literals
from aligncli.core.errors import UsageError, keeping_notes
from aligncli.core.options import FilePath, lacking, option
from aligncli.core.records import Reference, references_of
from aligncli.core.sources import Source
from aligncli.engines.pairwise.aligner import GLOBAL_MODE, UNLIMITED, Aligner, Request
from aligncli.engines.pairwise.edits import EditAligner, HammingAligner
from aligncli.engines.pairwise.pairing import Pairing
from aligncli.engines.pairwise.single import SinglePairs
from aligncli.formats.columns import columns_with
from aligncli.formats.method import MethodDescription
from aligncli.formats.output import Output
from aligncli.formats.readers.scoring_files import read_edit_costs
from aligncli.formats.writers import WRITERS
from aligncli.jobs.base import SIGNS, TABLE_OUTPUT, Job, Reading, Regions, Workers, signs_of
from aligncli.jobs.inputs import Input, OneSequence, paths_among
from aligncli.jobs.pairwise_notes import noting_poor_transcripts, noting_rearranged_pairs
from aligncli.jobs.results import Alignments, Batches, Layout, Wanted
from aligncli.jobs.scoring import cost_option
from aligncli.native.selection import kernel_module
from aligncli.scoring.ambiguity import AMBIGUITY_RULES, neutral_pairs
from aligncli.scoring.edits import EditCosts
from aligncli.scoring.matrices import Matrix
from aligncli.scoring.numbers import Number

_PLACES = ["qstart", "qend", "tstart", "tend"]
_COUNTS = ["identity", "length", "mismatches", "gaps"]
PAIR_COLUMNS = ["query", "target", "score", *_COUNTS, "strand", *_PLACES, "cigar"]


class Plan(NamedTuple):
    """How a job treats the pairs of one alphabet."""

    layout: Layout
    aligner: Callable[[Request], Aligner]
    request: Request  # what the options settle, which the output adds to
    notes_rearranged: bool = False  # whether a pair with its parts in another order gets a note


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class PairwiseJob(Regions, Workers, Reading, Job):
    """A job that gives an answer for each pair of a query and a target. Each has its `_plan`."""

    formats: ClassVar = WRITERS
    outputs: ClassVar[Collection[str]] = TABLE_OUTPUT
    # Where no matrix is at stake, lower-case literals are words rather than peptides.
    _compares_words: ClassVar = False

    zipped: bool = option(False, "Pair record i with record i.", flags=("--zip",))
    strand: str = option("plus", "The strand of a DNA query; both takes the better.", choices=SIGNS)
    all: bool = option(False, "List every optimal answer.")
    limit: int | None = option(
        None, "With --all: at most N for each pair.", "N", least=1, needs="all"
    )
    table: bool = option(False, "Print the DP table with its path.", needs="format=plain")

    @keeping_notes()
    def run(self, queries: Input, targets: "Input | None" = None) -> Alignments:
        """Each query against each target, or with no targets against each later query."""
        paths = paths_among([queries, targets], self.paths)
        sources = self._open(queries, targets, self._reading)
        if self.zipped and len(sources) == 1:
            raise UsageError("`zipped` pairs the records of two inputs; give a TARGET too")
        plan = self._plan(self._alphabet_of(sources))
        layout = plan.layout
        if self.strand != "plus" and "strand" not in layout.default_columns:
            layout = dataclasses.replace(
                layout, default_columns=[*layout.default_columns, "strand"]
            )
        return _Pairs(paths, self, self, layout, self.columns, plan, sources, lists_optima=self.all)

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

    def _plan(self, alphabet: Alphabet) -> Plan:
        raise NotImplementedError

    def _alphabet_of(self, sources: list[Source]) -> Alphabet:
        """That of the queries, which the targets share unless they are translated."""
        alphabet = self._choose_alphabet(sources)
        if not all(source.is_literal for source in sources):
            return alphabet
        return self._for_literals(alphabet, [each.sample[0].letters for each in sources])

    def _signs(self, alphabet: Alphabet) -> str:
        return signs_of(self.strand, alphabet, "plus")

    def _at_once(self, query: str, target: str) -> Alignment | None:
        """Aligns two strings with a kept kernel, or gives None if they need a whole run."""
        # Equal options may name a matrix file that has changed, and so may the kernel set.
        kind: type = type(self)
        kernels = _kept_kernels(kind, self._given, self._matrix, kernel_module())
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
        plan = self._plan(alphabet)
        if has_parts or plan.request.signs != "+" or self.max_memory or self.all or self.table:
            return None
        if kernel := plan.aligner(plan.request).single_pairs():
            kernel.printer = plan.layout
        return kernel

    def _for_literals(self, alphabet: Alphabet, literals: Iterable[str]) -> Alphabet:
        if alphabet is not PROTEIN or not self._compares_words or any(self._named_and_implied):
            return alphabet
        return TEXT if "".join(literals).islower() else alphabet


@dataclass(eq=False, repr=False)
class _Pairs(Alignments):
    """The alignments of a pairwise job."""

    job: PairwiseJob
    plan: Plan
    sources: list[Source]

    def _format(self, output: Output) -> str:
        if output.named_format(["vcf"]) == "vcf":
            refuse_vcf(*self.input_paths[:2])
        if output.format in set(self.job.formats) - set(self.layout.writers):
            raise lacking(f"format={output.format}", "splice")
        return super()._format(output)

    def _start(self, wanted: Wanted) -> tuple[Batches, Iterable[Reference]]:
        job, method = self.job, self.layout.method
        request = dataclasses.replace(
            self.plan.request,
            wants_path=wanted.paths,
            memory=job._memory,
            threads=job.threads,
            lists_optima=job.all,
            most_optima=min(job.limit or UNLIMITED, UNLIMITED),
            counts_optima=wanted.counts,
            wants_table=job.table,
            wants_verdicts=wanted.verdicts,
        )
        aligner = self.plan.aligner(request)
        alphabets = method.alphabet, DNA if method.genetic_code else method.alphabet
        pairing = Pairing(self.sources, alphabets, job.zipped, wanted.references)
        batches = pairing.align(aligner, wanted.shard, wanted.cluster)
        if method.is_spliced and (job.zipped or len(pairing.targets) == 1):
            batches = noting_poor_transcripts(batches, method.scheme)
        elif self.plan.notes_rearranged and wanted.paths:
            batches = noting_rearranged_pairs(batches)
        return batches, references_of(pairing.targets, bool(job.target_regions))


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
    outputs: ClassVar = *TABLE_OUTPUT, "steps"
    _compares_words: ClassVar = True

    insert: Number = cost_option(1, "The cost to insert a letter.", "COST")
    delete: Number = cost_option(1, "The cost to delete a letter.", "COST")
    replace: Number = cost_option(1, "The cost to replace a letter.", "COST")
    costs: FilePath | None = option(
        None,
        "Costs by letter, laid out as a matrix. Row - inserts, and column - deletes.",
        "FILE",
        is_path=True,
        excludes="replace",
    )
    hamming: bool = option(
        False,
        "Count differing positions; lengths must be equal.",
        excludes="insert delete replace costs table",
    )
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
        return EditCosts(insert, delete, replace, by_letter)

    def _plan(self, alphabet: Alphabet) -> Plan:
        costs = self._edit_costs
        scheme = costs.scheme(alphabet)
        if self.ambiguous == "neutral":
            scheme = dataclasses.replace(scheme, neutral=neutral_pairs(scheme.alphabet))
        limit = None if self.max_distance is None else Decimal(self.max_distance)
        shown = ["query", "target", "distance", *(["transcript"] if self.all else [])]
        request = Request(self._signs(alphabet), max_distance=limit)
        if self.hamming:
            method = MethodDescription("Hamming distance", scheme, "distance")
            aligner: Callable[[Request], Aligner] = partial(HammingAligner, scheme, GLOBAL_MODE)
        else:
            method = MethodDescription("edit distance", scheme, "distance", str(costs))
            aligner = partial(EditAligner, scheme, GLOBAL_MODE, is_uniform=costs.is_uniform)
        return Plan(Layout(method, WRITERS, shown), aligner, request)


@dataclass(frozen=True, kw_only=True)
class Lcs(PairwiseJob):
    """Finds a longest common subsequence. A result's `score` is its length."""

    columns: ClassVar = columns_with("score", "lcs", "count")
    _compares_words: ClassVar = True

    substring: bool = option(
        False, "The letters must be next to each other in both.", excludes="table"
    )

    def _plan(self, alphabet: Alphabet) -> Plan:
        # Only this job needs these.
        from aligncli.engines.pairwise.subsequences import SubsequenceAligner, matches_only
        from aligncli.engines.pairwise.substrings import SubstringAligner

        part, scheme = "substring" if self.substring else "subsequence", matches_only(alphabet)
        method = MethodDescription(f"longest common {part}", scheme, "length", common_part=part)
        shown = ["query", "target", "score", *(_PLACES if self.substring else []), "lcs"]
        kind = SubstringAligner if self.substring else SubsequenceAligner
        aligner = partial(kind, scheme, GLOBAL_MODE)
        return Plan(Layout(method, WRITERS, shown), aligner, Request(self._signs(alphabet)))
