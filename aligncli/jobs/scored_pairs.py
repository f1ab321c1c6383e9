"""The two pairwise jobs that take scores: global and local alignment, with or without introns."""

from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import ClassVar

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, PROTEIN, Alphabet
from aligncli.core.detection import sure_alphabet
from aligncli.core.errors import UsageError
from aligncli.core.options import option
from aligncli.core.sources import Source
from aligncli.engines.pairwise.aligner import GLOBAL_MODE, GLOBAL_MODES, LOCAL_MODE, Request
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.pairwise.waterman_eggert import WatermanEggert
from aligncli.formats.columns import GENES, columns_with
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers import SPLICED_WRITERS, WRITERS
from aligncli.jobs.base import (
    GENOME_COMES_SECOND,
    SIGNS,
    TABLE_OUTPUT,
    Scored,
    free_ends_option,
    genetic_code_option,
)
from aligncli.jobs.pairwise import PAIR_COLUMNS, PairwiseJob, Plan
from aligncli.jobs.results import Layout
from aligncli.jobs.scoring import score_option
from aligncli.scoring.numbers import Number

_COLUMNS = columns_with("score", "positives", "count", "exons", *GENES)
_OPTIMA = "all table columns=count"  # which only the plain recurrence can give


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class _ScoredJob(Scored, PairwiseJob):
    """What the two share."""

    formats: ClassVar = SPLICED_WRITERS
    columns: ClassVar = _COLUMNS
    outputs: ClassVar = *TABLE_OUTPUT, "hits_out"

    strand: str = option(
        "auto",
        "The strand of a DNA query. auto takes minus where that is better, and beyond chance; "
        "both takes the better.",
        choices=("auto", *SIGNS),
    )
    splice: bool = option(
        False,
        "QUERY is a cDNA or a protein, and TARGET is genomic: find the exons. Unless you say "
        "otherwise, both strands are tried and the target's ends are free.",
        excludes=_OPTIMA,
    )
    genetic_code: int = genetic_code_option(needs="splice")

    def _alphabet_of(self, sources: list[Source]) -> Alphabet:
        if not self.splice:
            return super()._alphabet_of(sources)
        named, _ = self._named_and_implied
        query, target = (sure_alphabet(each, False) for each in (sources[0], sources[-1]))
        if target is PROTEIN and named is not DNA:
            raise UsageError(GENOME_COMES_SECOND)
        if (named or query) is PROTEIN and len(sources) == 2:
            return PROTEIN
        return super()._alphabet_of(sources)

    def _at_once(self, query: str, target: str) -> Alignment | None:
        return None if self.splice else super()._at_once(query, target)


@dataclass(frozen=True, kw_only=True)
class Global(_ScoredJob):
    """Aligns whole sequences (Needleman-Wunsch, Gotoh)."""

    free_ends: str | None = free_ends_option()

    def _plan(self, alphabet: Alphabet) -> Plan:
        free_ends = self.free_ends or (
            "target" if self.splice else self.scoring.free_ends(alphabet)
        )
        if self.splice and alphabet.is_protein and free_ends in ("none", "query"):
            raise UsageError("a protein cannot span all of its DNA; use `free_ends='target'`")
        name = "global" if free_ends == "none" else f"global (free ends: {free_ends})"
        plan = _spliced_plan if self.splice else _scored_plan
        return plan(self, alphabet, name, GLOBAL_MODES[free_ends])


@dataclass(frozen=True, kw_only=True)
class Local(_ScoredJob):
    """Aligns the best-matching parts (Smith-Waterman)."""

    top: int | None = option(
        None,
        "List the N best alignments of each pair that share no letter pair (Waterman-Eggert).",
        "N",
        least=1,
        excludes=f"splice {_OPTIMA}",
    )
    min_score: Number | None = score_option(
        None,
        "As --top, but list all alignments that score at least S.",
        "S",
        excludes=f"splice {_OPTIMA}",
    )

    def _plan(self, alphabet: Alphabet) -> Plan:
        plan = (_spliced_plan if self.splice else _scored_plan)(self, alphabet, "local", LOCAL_MODE)
        if (self.top, self.min_score) == (None, None):
            return plan
        aligner = partial(
            WatermanEggert, plan.layout.method.scheme, self.top, Decimal(self.min_score or 0)
        )
        return plan._replace(aligner=aligner, notes_rearranged=False)  # these show any parts


def _scored_plan(job: Global | Local, alphabet: Alphabet, name: str, mode: str) -> Plan:
    """`name` is the method in words for the user, and `mode` what the kernels call it."""
    scheme = job.scoring.scheme(alphabet)
    has_strands = scheme.alphabet.has_strands
    shows_covers = mode != GLOBAL_MODE
    method = MethodDescription(name, scheme, scoring=str(scheme), shows_covers=shows_covers)
    is_auto = job.strand == "auto" or job.splice
    request = Request(finds_strand=has_strands) if is_auto else Request(job._signs(alphabet))
    layout = Layout(method, WRITERS, PAIR_COLUMNS)
    return Plan(layout, partial(ScoredAligner, scheme, mode), request, has_strands)


def _spliced_plan(job: Global | Local, alphabet: Alphabet, name: str, mode: str) -> Plan:
    from aligncli.engines.genes.spliced import SplicedAligner, obstacle_to_splicing

    method = _scored_plan(job, alphabet, f"spliced {name}", mode).layout.method
    method, shown = method._replace(is_spliced=True), [*PAIR_COLUMNS, "exons"]
    if alphabet.is_protein:
        scheme = job.scoring.unknowns_unrewarded(alphabet, is_translated=True)
        method = method._replace(scheme=scheme, genetic_code=job.genetic_code)
    if obstacle := obstacle_to_splicing(method.scheme):
        raise UsageError(f"`splice` needs {obstacle}")
    request = Request(SIGNS.get(job.strand, "+-"))
    aligner = partial(SplicedAligner, method.scheme, mode, genetic_code=job.genetic_code)
    return Plan(Layout(method, SPLICED_WRITERS, shown), aligner, request)
