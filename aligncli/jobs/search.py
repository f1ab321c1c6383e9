"""The two search jobs: for similar sequences, and for every occurrence of a pattern."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet, for_patterns
from aligncli.core.errors import UsageError, note
from aligncli.core.options import option
from aligncli.core.records import Record, Reference
from aligncli.core.sources import Source
from aligncli.core.strands import SIGNS, signs_of
from aligncli.engines.index.file import IndexFile, is_index
from aligncli.engines.occurrences.search import HitRules, OccurrenceSearch
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.hits import Selection
from aligncli.engines.similarity.published import Published, published_scheme
from aligncli.engines.similarity.search import SimilaritySearch
from aligncli.engines.similarity.seeded import SeededFinder, obstacle_to_seeding
from aligncli.formats.columns import columns_with
from aligncli.formats.method import Method
from aligncli.formats.output import Output
from aligncli.formats.readers.regions import in_regions
from aligncli.formats.writers import OCCURRENCE_WRITERS, SIMILARITY_WRITERS
from aligncli.jobs.base import ComparingJob, DistributedJob, ScoredJob
from aligncli.jobs.database import Database
from aligncli.jobs.inputs import Input, open_source, paths_among
from aligncli.jobs.results import Alignments, Batches, Wanted
from aligncli.jobs.scoring import score_option
from aligncli.scoring.edits import EditCosts
from aligncli.scoring.numbers import Number
from aligncli.scoring.scheme import Scheme

_DEFAULT_EVALUE = 10
_STATISTICS = ["evalue", "bitscore"]

_Start = Callable[[Wanted], tuple[Batches, Iterable[Reference]]]


@dataclass(frozen=True, kw_only=True)
class SearchJob(ComparingJob, DistributedJob, ABC):
    """A job that looks for each query in a database."""

    strand: str | None = option(None, "The strands of a DNA query.  [default: both]", choices=SIGNS)

    def run(self, queries: Input, database: Input) -> Alignments:
        """The hits of each query in turn. The database's path may be that of an index."""
        paths, reading, index = paths_among([queries, database], self.paths), self._reading, None
        if isinstance(database, os.PathLike) and is_index(path := os.fspath(database)):
            index = IndexFile(path, whole_header=self.whole_header)
            reading = reading._replace(alphabet=reading.alphabet or index.alphabet)
        # One empty file among many must not stop a batch of searches.
        source = open_source(queries, "query", reading._replace(may_be_empty=True))
        targets = Database(index or open_source(database, "target", reading), self.target_regions)
        return self._results(paths, in_regions(source, self.query_regions), targets)

    def find(self, queries: Input, database: Input) -> list[Alignment]:
        """The hits of `run`, as a list."""
        return list(self.run(queries, database))

    @abstractmethod
    def _results(self, paths: list[str], queries: Source, database: Database) -> Alignments: ...


def _starter(
    queries: Iterable[Record],
    database: Database,
    search: Callable[[Iterable[Record], Wanted], Iterator[list[Alignment]]],
) -> _Start:
    """Gives a search the queries of its shard, and drops its misses unless they are wanted."""

    def batches(wanted: Wanted) -> Batches:
        for hits in search(wanted.shard.of_queries(queries) if wanted.shard else queries, wanted):
            yield hits if wanted.misses else [hit for hit in hits if not hit.is_miss]

    return lambda wanted: (batches(wanted), database.references)


class _WithoutStatistics(Alignments):
    """Hits under scores that have no E-values."""

    def _write(self, output: Output) -> None:
        if output.named_format(self.writers) == "blast6" or set(_STATISTICS) & set(output.columns):
            raise UsageError(
                "these scores have no E-values or bit scores; ask for the column score"
            )
        super()._write(output)


@dataclass(frozen=True, kw_only=True)
class Search(ScoredJob, SearchJob):
    """Finds the sequences that are like each query, best first."""

    formats: ClassVar = SIMILARITY_WRITERS
    columns: ClassVar = columns_with("score", *_STATISTICS)

    method: str | None = option(
        None,
        "sw is exhaustive; blast extends shared k-mers.  [DNA: blast, protein: sw]",
        choices=("sw", "blast"),
    )
    word_size: int | None = option(
        None, "The length of blast's seeds.  [DNA: 11, protein: 3]", "W", least=1
    )
    masking: bool = option(
        True, "Let blast seed in the low-complexity parts of queries too.", flags=("--no-mask",)
    )
    composition: bool = option(
        True,
        "Do not correct E-values for biased composition and tandem repeats.",
        flags=("--no-composition",),
    )
    evalue: float | None = option(
        None,
        f"Report hits with at most this E-value.  [default: {_DEFAULT_EVALUE}]",
        "E",
        parse=float,
    )
    min_score: Number | None = score_option(None, "Report hits with at least this score.", "S")
    max_hits: int | None = option(
        None, "Report the N best hits of each query.  [default: all]", "N", least=1
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.evalue is not None and not self.evalue > 0:
            raise UsageError("--evalue must be above 0; write it like 10 or 1e-5")

    def _results(self, paths: list[str], queries: Source, database: Database) -> Alignments:
        alphabet = database.alphabet_for(queries, *self._named_and_implied)
        scheme = self.scoring.unknowns_unrewarded(alphabet)
        signs, published = signs_of(self.strand, alphabet), published_scheme(scheme)
        engine = self._engine(scheme, published)

        def search(own: Iterable[Record], wanted: Wanted) -> Iterator[list[Alignment]]:
            records, memory = list(own), self._memory
            workers = wanted.cluster or database.threads_within(memory, records, self.threads)
            targets = database.chunks(scheme.alphabet, wanted.references)
            return engine.run(records, targets, Request(signs, wanted.paths, memory), workers)

        method = Method(engine.description, scheme, "score", str(scheme), engine.method_for)
        statistics = _STATISTICS if published else []
        places = ["strand", "qstart", "qend", "tstart", "tend"]
        shown = ["query", "target", "score", *statistics, "identity", "length", *places]
        start = _starter(queries.records(scheme.alphabet), database, search)
        columns = columns_with("score", *statistics)
        kind = Alignments if published else _WithoutStatistics
        return kind(paths, self, method, self.formats, columns, shown, start)

    def _engine(self, scheme: Scheme, published: Published | None) -> SimilaritySearch:
        selection, correction = self._selection(scheme, published), None
        if published and (self.composition or not published.is_exact):
            correction = Correction(scheme, published, self.composition)
        if (self.method or ("blast" if scheme.alphabet.has_strands else "sw")) == "sw":
            if self.word_size is not None:
                raise UsageError("--word-size is for seeds; add --method blast")
            return SimilaritySearch(scheme, selection, correction, None)
        if obstacle := obstacle_to_seeding(scheme):
            raise UsageError(f"--method blast needs {obstacle}; use --method sw")
        seeded = SeededFinder(scheme, selection, correction, self.word_size, self.masking)
        return SimilaritySearch(scheme, selection, correction, seeded)

    def _selection(self, scheme: Scheme, published: Published | None) -> Selection:
        if not published and self.evalue is not None:
            raise UsageError(
                f"--evalue needs scores with published statistics, and there are none for "
                f"{scheme.alphabet.name} with {scheme}; use --min-score, or scores that BLAST takes"
            )
        if not published and (self.min_score, self.max_hits) == (None, None):
            note(
                "these scores have no E-values, so chance hits are listed too; "
                "limit them with --min-score or --max-hits"
            )
        return Selection(
            published.statistics if published else None,
            published.unit if published else 1,
            self.evalue or _DEFAULT_EVALUE,
            float(max(self.min_score or 0, 0)),
            self.max_hits,
        )


@dataclass(frozen=True)
class Occurrences(SearchJob):
    """Finds every place where a whole query occurs within so many edits, which are its `score`."""

    formats: ClassVar = OCCURRENCE_WRITERS
    columns: ClassVar = columns_with("distance")

    edits: int = option(
        0,
        "List every place where the whole query occurs within K edits. 0 is exact matching.",
        "K",
        flags=("-k", "--max-distance"),
        least=0,
    )
    _: KW_ONLY
    hamming: bool = option(False, "With -k: allow mismatches, but no gaps.")
    circular: bool = option(False, "With -k: each target is a circle.")
    all_ends: bool = option(False, "With -k: a row for each end position, not for each site.")
    best: bool = option(False, "With -k: only each query's closest hits.")
    ambiguous_text: bool = option(
        False, "With -k: N and other ambiguity codes in the database match what they stand for."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.circular and self.target_regions:
            raise UsageError("a region is no circle; leave out --circular or --target-region")

    def _results(self, paths: list[str], queries: Source, database: Database) -> Alignments:
        alphabet = database.alphabet_for_patterns(queries, self._named_and_implied[0])
        engine = self._engine(alphabet)

        def search(own: Iterable[Record], wanted: Wanted) -> Iterator[list[Alignment]]:
            memory, index = self._memory, database.content
            workers = wanted.cluster or database.threads_within(
                memory, queries.sample, self.threads
            )
            chunks = database.chunks(alphabet, wanted.references)
            targets = index if isinstance(index, IndexFile) else chunks
            return engine.run(own, targets, wanted.paths, memory, workers)

        scheme = EditCosts().scheme(alphabet)
        method = Method(engine.description, scheme, "distance", circular=self.circular)
        shown = ["query", "target", "strand", "tstart", "tend", "distance", "cigar"]
        start = _starter(queries.records(for_patterns(alphabet)), database, search)
        return Alignments(paths, self, method, self.formats, self.columns, shown, start)

    def _engine(self, alphabet: Alphabet) -> OccurrenceSearch:
        signs = signs_of(self.strand, alphabet)
        if self.ambiguous_text and alphabet.is_text:
            raise UsageError("--ambiguous-text is for dna and protein; text has no ambiguity codes")
        rules = HitRules(self.edits, self.hamming, self.circular, self.all_ends, self.best)
        return OccurrenceSearch(alphabet, signs, rules, self.ambiguous_text)
