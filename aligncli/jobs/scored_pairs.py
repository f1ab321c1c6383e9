"""The two pairwise jobs that take scores: global and local alignment, with or without introns."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import UsageError
from aligncli.core.options import option
from aligncli.engines.pairwise.aligner import GLOBAL_MODES, LOCAL_MODE, Aligner, Request
from aligncli.engines.pairwise.pairing import Pairing
from aligncli.engines.pairwise.scored import ScoredAligner
from aligncli.engines.pairwise.solvers import Solver
from aligncli.engines.pairwise.waterman_eggert import WatermanEggert
from aligncli.formats.columns import columns_with
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers import SPLICED_WRITERS, WRITERS, Writers
from aligncli.jobs.base import SIGNS, GloballyScoredJob, ScoredJob
from aligncli.jobs.pairwise import PairwiseJob
from aligncli.jobs.pairwise_notes import noting_poor_transcripts, noting_rearranged_pairs
from aligncli.jobs.results import Batches, Wanted
from aligncli.jobs.scoring import score_option
from aligncli.scoring.gaps import AffineGaps
from aligncli.scoring.numbers import Number
from aligncli.scoring.scheme import Scheme


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class ScoredPairsJob(ScoredJob, PairwiseJob, ABC):
    """A job that aligns pairs by their scores."""

    formats: ClassVar = SPLICED_WRITERS
    columns: ClassVar = columns_with("score", "positives", "count", "exons")

    strand: str = option(
        "auto",
        "The strand of a DNA query. auto takes minus where that is better, and beyond chance; "
        "both takes the better.",
        choices=("auto", *SIGNS),
    )
    splice: bool = option(
        False,
        "QUERY is a cDNA and TARGET is genomic: find the exons. Unless you say otherwise, both "
        "strands are tried and the target's ends are free.",
    )

    def _strands(self, alphabet: Alphabet) -> Request:
        if self.strand != "auto":
            return super()._strands(alphabet)
        return Request("+-") if self.splice else Request(finds_strand=alphabet.has_strands)

    def _with_notes(
        self, batches: Batches, method: MethodDescription, pairing: Pairing, wanted: Wanted
    ) -> Batches:
        if self.splice:
            has_one_target = self.zipped or len(pairing.targets) == 1
            return noting_poor_transcripts(batches, method.scheme) if has_one_target else batches
        is_examined = wanted.paths and method.alphabet.has_strands and not self._lists_parts
        return noting_rearranged_pairs(batches) if is_examined else batches

    @property
    def _lists_parts(self) -> bool:
        """Whether a pair may get several alignments, each of a part."""
        return False

    @property
    def _writers(self) -> Writers:
        return SPLICED_WRITERS if self.splice else WRITERS

    @abstractmethod
    def _name_and_mode(self, alphabet: Alphabet) -> tuple[str, str]:
        """The method in words for the user, and as the kernels call it."""

    def _default_columns(self) -> list[str]:
        return super()._default_columns() + ["exons"] * self.splice

    def _method(self, alphabet: Alphabet) -> MethodDescription:
        if self.splice and not alphabet.has_strands:
            raise UsageError(
                f"--splice aligns a cDNA with genomic DNA, and this input is {alphabet.name}; "
                "to find a protein's exons in DNA, use aligncli search"
            )
        scheme, (name, mode) = self.scoring.scheme(alphabet), self._name_and_mode(alphabet)
        if self.splice and (obstacle := _obstacle_to_splicing(scheme)):
            raise UsageError(f"--splice needs {obstacle}")
        name = f"spliced {name}" if self.splice else name
        return MethodDescription(
            name,
            scheme,
            scoring=str(scheme),
            is_spliced=self.splice,
            shows_covers=mode != GLOBAL_MODES["none"],
        )

    def _aligner(self, scheme: Scheme, request: Request) -> Aligner:
        _, mode = self._name_and_mode(scheme.alphabet)
        if not self.splice:
            return ScoredAligner(scheme, mode, request)
        from aligncli.engines.pairwise.spliced import SplicedAligner

        return SplicedAligner(scheme, mode, request)

    def _solver(self, scheme: Scheme, request: Request, counts: bool) -> Solver:
        if self.splice and (self.all or self.table or counts):
            raise UsageError("--splice gives one alignment, so not --all, --table or a count")
        return super()._solver(scheme, request, counts)


def _obstacle_to_splicing(scheme: Scheme) -> str | None:
    if not (isinstance(scheme.gaps, AffineGaps) and scheme.gaps.open >= scheme.gaps.extend):
        return "a cost to open a gap that is no less than the cost to extend it, and no other gaps"
    if not scheme.alphabet.letters.startswith("ACGT") or scheme.score("A", "A") <= 0:
        return "scores for all four bases, which are above 0 for a match"
    return None


@dataclass(frozen=True, kw_only=True)
class Global(GloballyScoredJob, ScoredPairsJob):
    """Aligns whole sequences (Needleman-Wunsch, Gotoh)."""

    def _free_ends(self, alphabet: Alphabet) -> str:
        return self.free_ends or ("target" if self.splice else super()._free_ends(alphabet))

    def _name_and_mode(self, alphabet: Alphabet) -> tuple[str, str]:
        free_ends = self._free_ends(alphabet)
        name = "global" if free_ends == "none" else f"global (free ends: {free_ends})"
        return name, GLOBAL_MODES[free_ends]


@dataclass(frozen=True, kw_only=True)
class Local(ScoredPairsJob):
    """Aligns the best-matching parts (Smith-Waterman)."""

    top: int | None = option(
        None,
        "List the N best alignments of each pair that share no letter pair (Waterman-Eggert).",
        "N",
        least=1,
    )
    min_score: Number | None = score_option(
        None, "As --top, but list all alignments that score at least S.", "S"
    )

    def _name_and_mode(self, alphabet: Alphabet) -> tuple[str, str]:
        return "local", LOCAL_MODE

    @property
    def _lists_parts(self) -> bool:
        return (self.top, self.min_score) != (None, None)

    def _solver(self, scheme: Scheme, request: Request, counts: bool) -> Solver:
        if not self._lists_parts:
            return super()._solver(scheme, request, counts)
        if self.all or self.table or counts or self.splice:
            raise UsageError(
                "--top and --min-score do not go with "
                + ("--splice" if self.splice else "--all, --table or a count")
            )
        return WatermanEggert(scheme, self.top, Decimal(self.min_score or 0), request)
