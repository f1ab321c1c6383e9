"""The job that finds every occurrence of a pattern."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, Alphabet, for_patterns
from aligncli.core.circles import unrolled
from aligncli.core.errors import DataError, UsageError, keeping_notes, note
from aligncli.core.options import option
from aligncli.core.sources import Source
from aligncli.engines.occurrences.finder import OccurrenceSearch, TooManyHitsError
from aligncli.engines.occurrences.sites import in_order_of_position
from aligncli.engines.selection import HitFilter, selected_occurrences
from aligncli.formats.columns import FRAMES, GENES, columns_with
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers import OCCURRENCE_WRITERS
from aligncli.jobs.base import TABLE_OUTPUT
from aligncli.jobs.database import Database
from aligncli.jobs.inputs import AlignedInput, Input
from aligncli.jobs.results import Alignments, Layout, Wanted
from aligncli.jobs.search_base import Found, SearchJob, Sides, median_length
from aligncli.runtime.memory import format_size
from aligncli.scoring.edits import EditCosts


@dataclass(frozen=True)
class Occurrences(SearchJob):
    """Finds every place where a whole query occurs within so many edits, which are its `score`."""

    formats: ClassVar = OCCURRENCE_WRITERS
    columns: ClassVar = columns_with("distance", *FRAMES, *GENES, "ties")
    outputs: ClassVar = *TABLE_OUTPUT, "hits_out", "targets_out"

    edits: int = option(
        0,
        "List every place where the whole query occurs within K edits. 0 is exact matching.",
        "K",
        flags=("-k", "--max-distance"),
        least=0,
    )
    _: KW_ONLY
    hamming: bool = option(False, "With -k: allow mismatches, but no gaps.")
    all_ends: bool = option(False, "With -k: a row for each end position, not for each site.")
    best: bool = option(False, "With -k: only each query's closest hits.")
    ambiguous_text: bool = option(
        False, "With -k: N and other ambiguity codes in the database match what they stand for."
    )

    @keeping_notes()
    def run(self, queries: AlignedInput, database: Input) -> Alignments:
        """The hits of each query in turn. The database's path may be that of an index."""
        paths, source, targets = self._open_inputs(queries, database)
        sides = self._sides(source, targets)
        self._note_swapped_inputs(source, targets, sides)
        if sides.query.genetic_code:
            raise UsageError(
                "a search with `edits` translates only the database, to find a peptide in it; "
                "give the peptides first, translate the query, or search without `edits`"
            )
        # With filters, the closest hits are chosen only among those that pass.
        best = self.best and self._hit_filter == HitFilter()
        engine = self._engine(sides.alphabet, sides.query.signs, best)
        method = MethodDescription(
            engine.description,
            EditCosts().scheme(sides.alphabet),
            "distance",
            genetic_code=sides.genetic_code,
            has_misses=self.misses,
        )
        shown = ["query", "target", "strand", "tstart", "tend", "distance", "cigar"]
        layout = Layout(method, OCCURRENCE_WRITERS, shown)
        return _Sites(paths, self, self, layout, self.columns, targets, engine, sides, source)

    def _note_swapped_inputs(self, queries: Source, database: Database, sides: Sides) -> None:
        shortest_hit = median_length(queries) - self.edits
        if (
            shortest_hit > 0
            and not sides.genetic_code
            and database.seems_shorter_than(shortest_hit)
        ):
            note(
                "the patterns are longer than the targets, so they cannot fit; "
                "-k takes the patterns first and the database second"
            )

    def _may_be_primers(self, letters: str) -> bool:
        """A pattern with no letter but those of DNA and I is one, if the database is DNA."""
        return True

    def _engine(self, alphabet: Alphabet, signs: str, best: bool) -> OccurrenceSearch:
        if self.ambiguous_text and alphabet.is_text:
            raise UsageError("`ambiguous_text` is for dna and protein; text has no ambiguity codes")
        rules = self.edits, self.hamming, self.all_ends, best
        return OccurrenceSearch(alphabet, signs, *rules, self.ambiguous_text)


@dataclass(eq=False, repr=False)
class _Sites(Found):
    """The results of `Occurrences`."""

    job: Occurrences
    engine: OccurrenceSearch
    sides: Sides
    queries: Source

    def _strength(self, hit: Alignment) -> float:
        return -hit.score

    def _hits(self, wanted: Wanted) -> Iterator[list[Alignment]]:
        job, engine, sides = self.job, self.engine, self.sides
        queries, database = self.queries, self.database
        memory, frames, hit_filter = job._memory, sides.target, job._hit_filter
        patterns = wanted.in_shard(queries.records(for_patterns(sides.alphabet)))
        workers = wanted.cluster or database.threads_within(memory, queries.sample, job.threads)
        is_filtered, left = hit_filter != HitFilter(), database.memory_left(memory, queries.sample)
        ranks = (
            bool(job.max_targets)
            or job.best_per_locus
            or (is_filtered and (job.best or job.misses))
        )
        if frames.genetic_code:
            patterns = list(patterns)
            longest = max((len(each.letters) for each in patterns), default=0)
            reach = frames.step * (longest + 2 * job.edits)  # with the ends that a site merges
            chunks = (
                frames.of_records(unrolled(record, reach) for record in chunk)
                for chunk in database.chunks(DNA, wanted.references)
            )
            found: Iterator[list[Alignment]] = (
                in_order_of_position([hit for hit in hits if hit.is_miss or hit.is_first_sighting])
                for hits in engine.run(patterns, chunks, True, left, workers, True)
            )
        else:
            targets = database.targets(sides.alphabet, wanted.references)
            wants_path = wanted.paths or hit_filter.needs_path
            # A writer that tells of a query with no hit also takes each query's hits together.
            found = engine.run(patterns, targets, wants_path, left, workers, wanted.misses or ranks)
        if is_filtered or job.max_targets:
            limits = hit_filter, job.best, job.max_targets
            found = (list(selected_occurrences(hits, *limits)) for hits in found)
        try:
            yield from found
        except TooManyHitsError as error:
            raise self._refusal(error.pattern, not (ranks or frames.genetic_code)) from None

    def _refusal(self, pattern: str | None, table_would_stream: bool) -> DataError:
        job = self.job
        way_forward = "lower -k" if job.edits else "search for longer patterns"
        if pattern and table_would_stream:
            way_forward = "use -f tsv or -f bed, which need far less"
        return DataError(
            f"the hits of {pattern or 'this search'} need more memory than the limit of "
            f"{format_size(job._memory.limit)} leaves; raise --max-memory, or {way_forward}"
        )
