"""The two search jobs."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

from aligncli.core.alignments import NO_TARGET, Alignment, Method
from aligncli.jobs.settings import Number, Sequences, Settings, as_score, require_choice, source_of
from aligncli.core.sources import Source, file_sources
from aligncli.engines.pairwise.aligner import SIGNS, every_strand
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.core.records import Record
from aligncli.runtime.threads import Cluster
from aligncli.core.alphabets import ALPHABETS, Alphabet, for_patterns
from aligncli.scoring.scheme import ScoringOptions
from aligncli.jobs.database import Database
from aligncli.engines.index.file import Index, is_index
from aligncli.engines.occurrences.inosine import alphabet_for_patterns
from aligncli.engines.occurrences.options import OccurrenceOptions
from aligncli.engines.occurrences.search import OccurrenceSearch
from aligncli.engines.similarity.options import METHODS, SimilarityOptions
from aligncli.engines.similarity.search import SimilaritySearch
from aligncli.runtime.shards import Shard


class Spread(NamedTuple):
    """Which part of the work is done, and where."""

    shard: Shard | None = None
    cluster: Cluster | None = None


class Plan(NamedTuple):
    method: Method
    hits: Iterator[list[Alignment]]  # a query with none has one with `NO_TARGET`
    has_statistics: bool = False


@dataclass(frozen=True, kw_only=True)
class SearchJob(Settings, ABC):
    strand: str | None = None

    def find(self, queries: Sequences, database: "Sequences | os.PathLike[str]") -> list[Alignment]:
        """The hits of each query in turn. A `pathlib.Path` names a sequence file or an index."""
        if not isinstance(database, os.PathLike):
            content: Source | Index = source_of(database, "target")
        elif is_index(path := os.fspath(database)):
            content = Index(path)
        else:
            [content] = file_sources([path], ALPHABETS.get(self.alphabet))
        plan = self._plan(source_of(queries, "query"), Database(content), True, Spread())
        return [hit for hits in plan.hits for hit in hits if not hit.is_miss]

    @abstractmethod
    def _plan(self, queries: Source, database: Database, wants_path: bool, spread: Spread) -> Plan:
        """The search starts when the first hit is asked for."""

    def _strand_for(self, alphabet: Alphabet) -> str:
        require_choice("strand", self.strand, (None, *SIGNS))
        return self.strand or every_strand(alphabet)

    def _workers(
        self, queries: Sequence[Record], database: Database, spread: Spread
    ) -> int | Cluster:
        return spread.cluster or database.threads_within(self._memory, queries, self.threads)


@dataclass(frozen=True)
class Search(SearchJob):
    """Finds the sequences that are like each query, best first."""

    scoring: ScoringOptions = field(default_factory=ScoringOptions)
    _: KW_ONLY
    method: str | None = None
    word_size: int | None = None
    masking: bool = True
    evalue: float | None = None
    min_score: Number | None = None
    max_hits: int | None = None
    composition: bool = True

    def _plan(self, queries: Source, database: Database, wants_path: bool, spread: Spread) -> Plan:
        require_choice("method", self.method, (None, *METHODS))
        least = None if self.min_score is None else as_score("min_score", self.min_score)
        options = SimilarityOptions(
            self.method,
            self.word_size,
            self.masking,
            self.evalue,
            least,
            self.max_hits,
            self.composition,
        )
        named, implied = ALPHABETS.get(self.alphabet), self.scoring.implied_alphabet
        scheme = self.scoring.unknowns_unrewarded(database.alphabet_for(queries, named, implied))
        search = SimilaritySearch(scheme, options, self._strand_for(scheme.alphabet), wants_path)
        neutral = NeutralColumns(scheme.alphabet, scheme.neutral)

        def hits() -> Iterator[list[Alignment]]:
            records = list(_own(queries.records(scheme.alphabet), spread))
            workers = self._workers(records, database, spread)
            found = search.run(records, database.chunks(scheme.alphabet), workers, self._memory)
            for own, query in zip(found, records, strict=True):
                if wants_path and neutral.may_occur_in([query, *(hit.target for hit in own)]):
                    own = list(map(neutral.count, own))
                yield own or [Alignment(query, NO_TARGET, 0)]

        method = Method.scored(search.description, scheme, search.method_for)
        return Plan(method, hits(), search.has_statistics)


@dataclass(frozen=True)
class Occurrences(SearchJob):
    """Finds every place where a whole query occurs within so many edits, which are its `score`."""

    edits: int = 0
    _: KW_ONLY
    hamming: bool = False
    circular: bool = False
    all_ends: bool = False
    best: bool = False
    ambiguous_text: bool = False

    def _plan(self, queries: Source, database: Database, wants_path: bool, spread: Spread) -> Plan:
        options = OccurrenceOptions(
            self.edits, self.hamming, self.circular, self.all_ends, self.best, self.ambiguous_text
        )
        alphabet = alphabet_for_patterns(queries, database, ALPHABETS.get(self.alphabet))
        strand = self._strand_for(alphabet)
        search = OccurrenceSearch(alphabet, options, strand, wants_path, self._memory)
        hits = search.run(
            _own(queries.records(for_patterns(alphabet)), spread),
            database.content if isinstance(database.content, Index) else database.chunks(alphabet),
            self._workers(queries.sample, database, spread),
        )
        return Plan(Method(search.description, alphabet, "distance"), hits)


def _own(queries: Iterable[Record], spread: Spread) -> Iterable[Record]:
    return spread.shard.of_queries(queries) if spread.shard else queries
