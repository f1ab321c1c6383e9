"""The two pairwise jobs that take scores: global and local alignment, with or without introns."""

from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import ClassVar

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import UsageError
from aligncli.core.options import option
from aligncli.engines.pairwise.aligner import GLOBAL_MODE, GLOBAL_MODES, LOCAL_MODE, Request
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.pairwise.waterman_eggert import WatermanEggert
from aligncli.formats.columns import columns_with
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers import SPLICED_WRITERS, WRITERS
from aligncli.jobs.base import SIGNS, Scored, free_ends_option
from aligncli.jobs.pairwise import PAIR_COLUMNS, PairwiseJob, Plan
from aligncli.jobs.results import Layout
from aligncli.jobs.scoring import score_option
from aligncli.scoring.gaps import AffineGaps
from aligncli.scoring.numbers import Number
from aligncli.scoring.scheme import Scheme

_COLUMNS = columns_with("score", "positives", "count", "exons")
_OPTIMA = "all table columns=count"  # which only the plain recurrence can give
_strand_option = partial(
    option,
    "auto",
    "The strand of a DNA query. auto takes minus where that is better, and beyond chance; "
    "both takes the better.",
    choices=("auto", *SIGNS),
)
_splice_option = partial(
    option,
    False,
    "QUERY is a cDNA and TARGET is genomic: find the exons. Unless you say otherwise, both "
    "strands are tried and the target's ends are free.",
    excludes=_OPTIMA,
)


@dataclass(frozen=True, kw_only=True)
class Global(Scored, PairwiseJob):
    """Aligns whole sequences (Needleman-Wunsch, Gotoh)."""

    formats: ClassVar = SPLICED_WRITERS
    columns: ClassVar = _COLUMNS

    strand: str = _strand_option()
    splice: bool = _splice_option()
    free_ends: str | None = free_ends_option()

    def _plan(self, alphabet: Alphabet) -> Plan:
        free_ends = self.free_ends or (
            "target" if self.splice else self.scoring.free_ends(alphabet)
        )
        name = "global" if free_ends == "none" else f"global (free ends: {free_ends})"
        plan = _spliced_plan if self.splice else _scored_plan
        return plan(self, alphabet, name, GLOBAL_MODES[free_ends])


@dataclass(frozen=True, kw_only=True)
class Local(Scored, PairwiseJob):
    """Aligns the best-matching parts (Smith-Waterman)."""

    formats: ClassVar = SPLICED_WRITERS
    columns: ClassVar = _COLUMNS

    strand: str = _strand_option()
    splice: bool = _splice_option()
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
    is_auto = job.strand == "auto"
    request = Request(finds_strand=has_strands) if is_auto else Request(job._signs(alphabet))
    layout = Layout(method, WRITERS, PAIR_COLUMNS)
    return Plan(layout, partial(ScoredAligner, scheme, mode), request, has_strands)


def _spliced_plan(job: Global | Local, alphabet: Alphabet, name: str, mode: str) -> Plan:
    from aligncli.engines.pairwise.spliced import SplicedAligner

    if not alphabet.has_strands:
        raise UsageError(
            f"`splice` aligns a cDNA with genomic DNA, and this input is {alphabet.name}; "
            "to find a protein's exons in DNA, use aligncli search"
        )
    method = _scored_plan(job, alphabet, f"spliced {name}", mode).layout.method
    if obstacle := _obstacle_to_splicing(method.scheme):
        raise UsageError(f"`splice` needs {obstacle}")
    layout = Layout(method._replace(is_spliced=True), SPLICED_WRITERS, [*PAIR_COLUMNS, "exons"])
    request = Request("+-" if job.strand == "auto" else job._signs(alphabet))
    return Plan(layout, partial(SplicedAligner, method.scheme, mode), request)


def _obstacle_to_splicing(scheme: Scheme) -> str | None:
    if not (isinstance(scheme.gaps, AffineGaps) and scheme.gaps.open >= scheme.gaps.extend):
        return "a cost to open a gap that is no less than the cost to extend it, and no other gaps"
    if not scheme.alphabet.letters.startswith("ACGT") or scheme.score("A", "A") <= 0:
        return "scores for all four bases, which are above 0 for a match"
    return None
