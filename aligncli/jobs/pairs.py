"""The four pairwise jobs."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from aligncli.core.alignments import Alignment, Method
from aligncli.jobs.settings import (
    FilePath,
    Number,
    OneSequence,
    Sequences,
    Settings,
    as_cost,
    as_score,
    require_choice,
    source_of,
)
from aligncli.core.errors import UsageError, note
from aligncli.formats.readers.scoring_files import read_edit_costs
from aligncli.core.sources import Source
from aligncli.engines.pairwise.aligner import SIGNS, Request
from aligncli.engines.pairwise.solvers import BestFew, Extras, Solver
from aligncli.engines.pairwise.edits import EditAligner, EditCosts, HammingAligner
from aligncli.engines.pairwise.pairing import Layout, align_pairs
from aligncli.engines.pairwise.scored import GLOBAL_MODES, LOCAL_MODE, ScoredAligner
from aligncli.engines.pairwise.subsequences import SubsequenceAligner
from aligncli.engines.pairwise.substrings import SubstringAligner
from aligncli.core.alphabets import PROTEIN, TEXT, Alphabet
from aligncli.scoring.ambiguity import AMBIGUITY_RULES, neutral_pairs
from aligncli.scoring.scheme import Scheme, ScoringOptions

Plan = tuple[Method, Solver]


@dataclass(frozen=True, kw_only=True)
class PairJob(Settings, ABC):
    strand: str = "plus"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("strand", self.strand, SIGNS)

    def align(self, query: OneSequence, target: OneSequence) -> Alignment:
        """The best alignment. Raises LookupError if a limit of the job leaves none."""
        sources = [source_of(query, "query"), source_of(target, "target")]
        for alignment in self._run(sources, Extras(), False):
            return alignment
        raise LookupError("no alignment of this pair is within the job's limit")

    def align_many(
        self, queries: Sequences, targets: "Sequences | None" = None, *, zipped: bool = False
    ) -> Iterator[Alignment]:
        """Each query against each target, or with no targets against each later query."""
        sources = [source_of(queries, "query")]
        sources += [] if targets is None else [source_of(targets, "target")]
        return self._run(sources, Extras(), zipped)

    def optima(self, query: OneSequence, target: OneSequence) -> Iterator[Alignment]:
        """Every optimal alignment, lazily. Each has their number as its `count`."""
        sources = [source_of(query, "query"), source_of(target, "target")]
        return self._run(sources, Extras(lists_all=True, counts=True), False)

    def _run(self, sources: list[Source], extras: Extras, zipped: bool) -> Iterator[Alignment]:
        request = self._request(wants_path=True)
        method, solver = self._plan(sources, request, extras)
        _, found = align_pairs(sources, method.alphabet, solver, request, Layout(zipped))
        return chain.from_iterable(found)

    def _request(self, wants_path: bool) -> Request:
        return Request(self.strand, wants_path, self._memory, self.threads)

    @property
    def _implied_alphabet(self) -> Alphabet | None:
        return None

    @abstractmethod
    def _plan(self, sources: Sequence[Source], request: Request, extras: Extras) -> Plan: ...

    def _unscored_alphabet(self, sources: Sequence[Source]) -> Alphabet:
        """Where no matrix is at stake, lower-case literals are words rather than peptides."""
        alphabet = self._choose_alphabet(sources, self._implied_alphabet)
        if alphabet is not PROTEIN or self.alphabet != "auto" or self._implied_alphabet:
            return alphabet
        are_literals = all(source.is_literal for source in sources)
        are_words = are_literals and "".join(each.sample[0].letters for each in sources).islower()
        return TEXT if are_words else alphabet


@dataclass(frozen=True)
class _ScoredJob(PairJob):
    scoring: ScoringOptions = field(default_factory=ScoringOptions)

    @property
    def _implied_alphabet(self) -> Alphabet | None:
        return self.scoring.implied_alphabet

    def _scheme(self, sources: Sequence[Source]) -> Scheme:
        scheme = self.scoring.scheme(self._choose_alphabet(sources, self._implied_alphabet))
        if "N" in scheme.alphabet.letters and scheme.score("N", "N") > 0:
            _note_runs_of_n(sources, scheme.alphabet)
        return scheme


@dataclass(frozen=True, kw_only=True)
class Global(_ScoredJob):
    """Aligns whole sequences."""

    free_ends: str | None = None

    def _plan(self, sources: Sequence[Source], request: Request, extras: Extras) -> Plan:
        free_ends = self.free_ends or self.scoring.default_free_ends
        require_choice("free_ends", free_ends, GLOBAL_MODES)
        scheme = self._scheme(sources)
        name = "global" if free_ends == "none" else f"global (free ends: {free_ends})"
        aligner = ScoredAligner(scheme, GLOBAL_MODES[free_ends], request)
        return Method.scored(name, scheme), extras.added_to(aligner)


@dataclass(frozen=True, kw_only=True)
class Local(_ScoredJob):
    """Aligns the best-matching parts. With `top` or `min_score`, a pair may have several."""

    top: int | None = None
    min_score: Number | None = None

    def _plan(self, sources: Sequence[Source], request: Request, extras: Extras) -> Plan:
        scheme = self._scheme(sources)
        method = Method.scored("local", scheme)
        if (self.top, self.min_score) == (None, None):
            return method, extras.added_to(ScoredAligner(scheme, LOCAL_MODE, request))
        if extras != Extras():
            raise UsageError("--top and --min-score do not go with --all, --table or a count")
        least = as_score("min_score", self.min_score or 0)
        return method, BestFew(scheme, self.top, least, request)


@dataclass(frozen=True, kw_only=True)
class EditDistance(PairJob):
    """Finds the cheapest edits. A result's `score` is the distance."""

    insert: Number = 1
    delete: Number = 1
    replace: Number = 1
    costs: FilePath | None = None
    hamming: bool = False
    max_distance: Number | None = None
    ambiguous: str = "literal"

    @cached_property
    def _costs(self) -> EditCosts:
        costs = EditCosts(
            as_cost("insert", self.insert),
            as_cost("delete", self.delete),
            as_cost("replace", self.replace),
            None if self.costs is None else read_edit_costs(os.fspath(self.costs)),
        )
        if self.hamming and costs != EditCosts():
            raise UsageError("--hamming only counts positions; leave out the costs")
        return costs

    @property
    def _implied_alphabet(self) -> Alphabet | None:
        return self._costs.by_letter.alphabet if self._costs.by_letter else None

    def _plan(self, sources: Sequence[Source], request: Request, extras: Extras) -> Plan:
        alphabet = self._unscored_alphabet(sources)
        limit = None if self.max_distance is None else as_cost("max_distance", self.max_distance)
        require_choice("ambiguous", self.ambiguous, AMBIGUITY_RULES)
        neutral = neutral_pairs(alphabet) if self.ambiguous == "neutral" else frozenset()
        if not neutral:
            _note_runs_of_n(sources, alphabet)
        if self.hamming:
            method = Method("Hamming distance", alphabet, "distance", neutral=neutral)
            return method, extras.added_to(HammingAligner(alphabet, limit, request, neutral))
        aligner = EditAligner(alphabet, self._costs, limit, request, neutral)
        method = Method(
            "edit distance", aligner.alphabet, "distance", str(self._costs), neutral=neutral
        )
        return method, extras.added_to(aligner)


@dataclass(frozen=True, kw_only=True)
class Lcs(PairJob):
    """Finds a longest common subsequence. A result's `score` is its length."""

    substring: bool = False

    def _plan(self, sources: Sequence[Source], request: Request, extras: Extras) -> Plan:
        alphabet = self._unscored_alphabet(sources)
        name = f"longest common {'substring' if self.substring else 'subsequence'}"
        aligner = (SubstringAligner if self.substring else SubsequenceAligner)(alphabet, request)
        return Method(name, alphabet, "length"), extras.added_to(aligner)


def _note_runs_of_n(sources: Sequence[Source], alphabet: Alphabet) -> None:
    records = (record for source in sources for record in source.sample)
    for record in records if alphabet.name == "dna" else ():
        if "NNNN" in record.letters.upper():
            note(
                f"{record.name} has a run of N, which is compared like any other letter here; "
                "--ambiguous neutral treats it as unknown"
            )
            return
