"""The job that searches for similar sequences, from its flags to the bytes of its output.

The command line does `Search(**options).run(queries, database).write(Output(...))`.

1. The fields of `Search` are the options of the search, and `cli/options.py` makes their flags.
   Those of the output, such as `-f`, are the fields of `Output`.
2. `Search.run` opens the inputs and sets up the stages, but searches nothing. It returns `Hits`.
3. `write` calls `Hits._write`, which makes a writer. That says what it needs, such as paths.
4. `Hits._hits` sends the queries and the database through the stages: candidates, align, rescore
   and select. E-values need the size of the database, so the hits come once it has all been read,
   query by query, and the writer turns them into text.

The filters and the choice of the side to translate are shared with `search -k`, in `SearchJob`.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, DNA_PATTERNS, Alphabet
from aligncli.core.errors import UsageError, keeping_notes, note
from aligncli.core.options import conflicting, lacking, option
from aligncli.core.records import Record
from aligncli.core.sources import Source
from aligncli.engines.context.loading import load_model
from aligncli.engines.context.models import BUILTIN, NO_MODEL
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.similarity.composition import Correction
from aligncli.engines.similarity.exhaustive import ExhaustiveMethod, ScreenedMethod
from aligncli.engines.similarity.hits import Selection
from aligncli.engines.similarity.pipeline import SimilaritySearch
from aligncli.engines.similarity.published import Published, published_scheme
from aligncli.engines.similarity.ranked import RankedMethod
from aligncli.engines.similarity.seeded import SeededMethod
from aligncli.engines.similarity.seeding import Seeder, obstacle_to_seeding
from aligncli.engines.similarity.spaced import SpacedSeeder
from aligncli.engines.similarity.statistics import LARGEST_DATABASE
from aligncli.engines.similarity.tasks import SearchMethod
from aligncli.engines.similarity.tuning import SEEDING
from aligncli.formats.columns import BLAST_COLUMNS, FRAMES, GENES, columns_with
from aligncli.formats.method import MethodDescription
from aligncli.formats.output import Output
from aligncli.formats.readers.records import ReadingOptions
from aligncli.formats.writers import SIMILARITY_WRITERS
from aligncli.jobs.base import GENOME_COMES_SECOND, TABLE_OUTPUT, Scored
from aligncli.jobs.database import held_within
from aligncli.jobs.inputs import AlignedInput, Input, open_alignments
from aligncli.jobs.results import Alignments, Layout, Wanted
from aligncli.jobs.scoring import AFFINE_SCORING, score_option
from aligncli.jobs.search_base import Found, SearchJob, Sides
from aligncli.jobs.search_notes import MissingHits, note_seedless
from aligncli.jobs.search_reciprocal import reciprocal_hits
from aligncli.scoring.numbers import Number
from aligncli.scoring.scheme import Scheme

if TYPE_CHECKING:  # profiles need NumPy, so only a search that has them imports them
    from aligncli.engines.profiles.iteration import IteratedSearch

_DEFAULT_EVALUE, _SPLICED_EVALUE, _INCLUSION_EVALUE = 10, 1e-5, 0.003
_SPLICED_WORD_SIZE = 13  # one exon with a seed is enough to find a gene
_OWN_COLUMNS = "score", "positives", "exons", *FRAMES, *GENES, "ties", *BLAST_COLUMNS
_STATISTICS = ["evalue", "bitscore"]
_PLACES = ["strand", "qstart", "qend", "tstart", "tend"]


def _parse_evalue(given: str | float) -> float:
    if not float(given) > 0:
        raise ValueError("an E-value must be above 0; write it like 10 or 1e-5")
    return float(given)


def _queries(source: Source, alphabet: Alphabet) -> Iterator[Record]:
    """Inosine pairs with any base, so it is searched as N."""
    for record in source.records(DNA_PATTERNS if alphabet is DNA else alphabet):
        if alphabet is DNA and ("I" in record.letters or "i" in record.letters):
            record.letters = record.letters.replace("I", "N").replace("i", "n")
        yield record


def _parse_letters(given: str | float) -> int:
    with suppress(ValueError):
        if 1 <= float(given) <= LARGEST_DATABASE and float(given).is_integer():
            return int(float(given))
    raise ValueError(f"{given} is no number of letters; write it like 250000000 or 2.5e8")


@dataclass(frozen=True, kw_only=True)
class Search(Scored, SearchJob):
    """Finds the sequences that are like each query, best first."""

    formats: ClassVar = SIMILARITY_WRITERS
    columns: ClassVar = columns_with(*_OWN_COLUMNS, *_STATISTICS)
    outputs: ClassVar = *TABLE_OUTPUT, "alignment_out", "hits_out", "targets_out"
    scoring_options: ClassVar = AFFINE_SCORING

    method: str | None = option(
        None,
        "sw is exhaustive; blast extends shared k-mers; fast is for many proteins in a large "
        "database, and aligns only the most promising targets.  "
        "[default: blast if an input is DNA and there is no profile, else sw; fast for proteins "
        "with --splice]",
        choices=("sw", "blast", "fast"),
    )
    splice: bool = option(
        False,
        "QUERY is a cDNA or a protein, and DATABASE is a genome: find its genes, with their exons.",
        excludes="method=sw profile iterations model translate circular",
    )
    word_size: int | None = option(
        None,
        "The length of blast's seeds.  [DNA: 11, or 13 with --splice; protein: 3]",
        "W",
        least=1,
    )
    # These two are on by default, and their help describes the flag that turns them off.
    masking: bool = option(
        True,
        "Let blast and fast seed in the low-complexity parts of queries too.",
        flags=("--no-mask",),
    )
    composition: bool = option(
        True,
        "Do not correct E-values for biased composition and tandem repeats.",
        flags=("--no-composition",),
    )
    evalue: float = option(
        _DEFAULT_EVALUE,
        "Report hits with at most this E-value. With --splice, the default is 1e-5.",
        "E",
        parse=_parse_evalue,
    )
    database_size: int | None = option(
        None, "Give E-values as for a database of N letters.", "N", parse=_parse_letters
    )
    min_score: Number | None = score_option(None, "Report hits with at least this score.", "S")
    max_hits: int | None = option(
        None, "Report the N best hits of each query.  [default: all]", "N", least=1
    )
    top: int | None = option(
        None,
        "Report the N best alignments of each pair that share no letter pair.  "
        "[default: all that are significant]",
        "N",
        least=1,
    )
    reciprocal: bool = option(
        False,
        "Report only the pairs that are each other's best hit, with a row for each. Ties count.",
        excludes="splice best_per_locus profile iterations model top max_hits max_targets "
        "target_regions",
    )
    profile: bool = option(
        False,
        "QUERY is a multiple alignment; search with its profile.",
        excludes="method=blast query_regions",
    )
    iterations: int = option(
        1,
        "Search up to N times, each time with the profile of the hits so far.",
        "N",
        least=1,
        excludes="method=blast",
    )
    inclusion_evalue: float = option(
        _INCLUSION_EVALUE,
        "A hit with at most this E-value joins the profile.",
        "E",
        parse=_parse_evalue,
        needs="iterations|profile",
    )
    model: str | None = option(
        None,
        "Score a protein query's residues by their context too: builtin, none, or an ESM-2 model "
        "on Hugging Face or in a folder, which needs the model extra.  "
        "[default: builtin with --profile or --iterations, else none]",
        "NAME",
        parse=os.fspath,
    )

    @property
    def _judges_genes(self) -> bool:
        return self.best_per_locus or self.splice

    @property
    def _expects_translation(self) -> bool:
        return self.splice

    @property
    def _asks_for_model(self) -> bool:
        return self.model not in (None, NO_MODEL)

    @property
    def _has_profiles(self) -> bool:
        return self.profile or self.iterations > 1 or self._asks_for_model

    @keeping_notes()
    def run(self, queries: AlignedInput, database: Input) -> Alignments:
        """The hits of each query in turn. The database's path may be that of an index."""
        input_paths, source, targets = self._open_inputs(queries, database)
        sides = self._sides(source, targets)  # the alphabet, and which side is translated
        scheme = self._scheme(sides)
        published = published_scheme(scheme)  # BLAST's statistics for these scores, if it has any
        search = self._pipeline(scheme, published, sides, targets.estimated_letters())
        selection = search.selection
        if self.best_per_locus and not self.splice:
            search = self._for_pieces(search)
        query_alphabet, target_alphabet = (
            DNA if frames.genetic_code else scheme.alphabet
            for frames in (sides.query, sides.target)
        )
        records: Callable[[], Iterable[Record]] = partial(_queries, source, query_alphabet)
        rounds = None
        if self._has_profiles:
            rounds, records = self._rounds(search, published, source)

        description = MethodDescription(
            "spliced " * self.splice + (rounds or search.method).description,
            scheme,
            scoring=str(scheme),
            name_for=None if rounds or self.splice else search.method_for,
            is_spliced=self.splice,
            genetic_code=sides.genetic_code,
            translates_queries=bool(sides.query.genetic_code),
            has_misses=self.misses,
        )
        statistics = _STATISTICS if published else []
        shown = ["query", "target", "score", *statistics, "identity", "length", *_PLACES]
        layout = Layout(description, SIMILARITY_WRITERS, shown + ["exons"] * self.splice)
        columns = columns_with(*_OWN_COLUMNS, *statistics)
        stages = search, rounds, records, target_alphabet, selection
        return Hits(input_paths, self, self, layout, columns, targets, *stages)

    def _open_queries(self, queries: AlignedInput, reading: ReadingOptions) -> Source:
        """The queries' part of `_open_inputs`."""
        if self.profile:
            from aligncli.jobs.search_profiles import FamilySource

            return FamilySource(open_alignments(queries, reading))
        return super()._open_queries(queries, reading)

    def _for_pieces(self, search: SimilaritySearch) -> SimilaritySearch:
        """A search that leaves the filters and limits for when its hits are joined into genes."""
        from aligncli.engines.genes.tuning import LEAST_PIECE_EVALUE, LONGEST_FLANK, PIECE_EVALUE

        strict = search.selection
        lenient = replace(
            strict.lenient(LEAST_PIECE_EVALUE),
            hit_filter=strict.hit_filter,
            piece_evalue=PIECE_EVALUE,
            min_score=0 if strict.statistics else strict.min_score,
            top=None,
        )
        flank = 0 if self._has_profiles else LONGEST_FLANK
        return replace(search, selection=lenient, longest_flank=flank)

    def _scheme(self, sides: Sides) -> Scheme:
        scheme = self.scoring.unknowns_unrewarded(sides.alphabet, bool(sides.genetic_code))
        if sides.genetic_code and scheme.alphabet.matrix_name:
            raise UsageError(f"translated DNA holds X and *, which {scheme.pairs} cannot score")
        if self.splice:
            from aligncli.engines.genes.spliced import obstacle_to_splicing

            if sides.alphabet.is_protein and not sides.target.genetic_code:
                raise UsageError(GENOME_COMES_SECOND)
            if obstacle := obstacle_to_splicing(scheme):
                raise UsageError(f"`splice` needs {obstacle}")
        return scheme

    def _pipeline(
        self, scheme: Scheme, published: Published | None, sides: Sides, expected_letters: int = 0
    ) -> SimilaritySearch:
        selection, correction = self._selection(scheme, published), None
        if published and (self.composition or not published.is_exact):
            correction = Correction(scheme, published, self.composition)
        method = self._method(scheme, sides, selection.min_score)
        seeder = method.seeder if isinstance(method, SeededMethod) else None
        if not (seeder or self.masking):
            note("only seeds are masked, and this search has none, so --no-mask has no effect")
        notes = MissingHits(seeder)
        return SimilaritySearch(
            scheme,
            method,
            correction,
            selection,
            sides.query,
            sides.target,
            notes.consider,
            self.database_size,
            expected_letters,
        )

    def _method(self, scheme: Scheme, sides: Sides, min_score: float) -> SearchMethod:
        """What finds and aligns the candidates."""
        suits_seeds = (sides.alphabet.has_strands or sides.genetic_code) and not self._has_profiles
        method = self.method or ("blast" if suits_seeds else "sw")
        if self.splice and scheme.alphabet.is_protein and not (self.method or self.word_size):
            method = "fast"
        usual = SEEDING[name].word_size if (name := scheme.alphabet.name) in SEEDING else None
        if method != "blast" and self.word_size not in (None, usual):
            raise lacking("word_size", "method=blast", instead=method)
        if self._asks_for_model and not scheme.alphabet.is_protein:
            raise UsageError(f"`model` is for protein, and this input is {scheme.alphabet.name}")
        if self._asks_for_model and method == "blast":
            raise conflicting("model", "method=blast")
        if method == "sw":
            return ExhaustiveMethod()
        if method == "fast" and not scheme.alphabet.is_protein:
            raise UsageError("`method='fast'` is for proteins and translated DNA; leave it out")
        if obstacle := obstacle_to_seeding(scheme):
            raise UsageError(f"`method={method!r}` needs {obstacle}; use `method='sw'`")
        if self._has_profiles:
            return ScreenedMethod(scheme)
        if method == "fast":
            return RankedMethod(SpacedSeeder(scheme, self.masking, min_score))
        if self.word_size and self.word_size not in (sizes := SEEDING[name].word_sizes):
            raise UsageError(f"`word_size` must be from {sizes[0]} to {sizes[-1]} for {name}")
        is_cdna = self.splice and scheme.alphabet.has_strands
        word_size = self.word_size or (_SPLICED_WORD_SIZE if is_cdna else None)
        return SeededMethod(
            Seeder(scheme, word_size, self.masking, min_score, bool(sides.genetic_code))
        )

    def _selection(self, scheme: Scheme, published: Published | None) -> Selection:
        """The limits on hits. The methods also use them to pass over hopeless candidates."""
        if not published and (self.evalue != _DEFAULT_EVALUE or self.database_size):
            name = "database_size" if self.database_size else "evalue"
            raise UsageError(
                f"`{name}` needs scores with published statistics, and there are none for "
                f"{scheme.alphabet.name} with {scheme}; use `min_score`, or scores that BLAST takes"
            )
        limits = "min_score", "max_hits", "max_targets", "reciprocal"
        if not published and self.given.keys().isdisjoint(limits):
            note(
                "these scores have no E-values, so chance hits are listed too; "
                "limit them with --min-score or --max-hits"
            )
        selection = Selection(
            published.statistics if published else None,
            published.unit if published else 1,
            self._hit_filter,
            _SPLICED_EVALUE if self.splice and "evalue" not in self.given else self.evalue,
            float(max(self.min_score or 0, 0)),
            self.top,
            self.max_targets,
            self.max_hits,
        )
        if self.reciprocal:
            return replace(selection, top=1, max_targets=1, lists_ties=True)
        return selection

    def _rounds(
        self, search: SimilaritySearch, published: Published | None, queries: Source
    ) -> "tuple[IteratedSearch, Callable[[], Iterable[Record]]]":
        """A search that repeats with profiles, and its queries. An alignment's is its consensus."""
        from aligncli.engines.profiles.iteration import IteratedSearch
        from aligncli.jobs.search_profiles import FamilySource

        if search.query_frames.genetic_code:
            cause = "`model` makes a profile, which" if self._asks_for_model else "a profile"
            raise UsageError(f"{cause} is not translated; start from the protein")
        if not (published and published.is_exact and published.unit == 1):
            raise UsageError(
                "a profile needs scores and gap costs that BLAST takes as they are, "
                "such as the defaults; leave out the scoring options"
            )
        alphabet = search.scheme.alphabet
        given = queries.families(alphabet) if isinstance(queries, FamilySource) else ()
        families = {each.query.name: each for each in given}
        name = BUILTIN if self.model is None else self.model
        model = load_model(name) if alphabet.is_protein else None
        rounds = IteratedSearch(
            search, published, families, self.iterations, self.inclusion_evalue, model
        )
        return (
            rounds,
            lambda: [each.query for each in families.values()] or _queries(queries, alphabet),
        )


@dataclass(eq=False, repr=False)
class Hits(Found):
    """The results of a search, which runs when they are iterated over or written."""

    job: Search
    search: SimilaritySearch
    rounds: "IteratedSearch | None"  # which runs that search again and again, with profiles
    queries: Callable[[], Iterable[Record]]
    target_alphabet: Alphabet
    selection: Selection  # the user's, which with `best_per_locus` is not that of the search

    @property
    def _gene_selection(self) -> Selection | None:
        return None if self.job.splice else self.selection

    def _write(self, output: Output, chosen: str) -> None:
        needs_statistics = set(_STATISTICS) & set(
            output.columns or SIMILARITY_WRITERS[chosen].own_columns
        )
        if needs_statistics and "evalue" not in self.columns:
            raise UsageError(
                "these scores have no E-values or bit scores; ask for the column score"
            )
        includes_hits = self.job.iterations > 1 or output.alignment_out
        if self.job.inclusion_evalue != _INCLUSION_EVALUE and not includes_hits:
            note("one round makes no new profile, so --inclusion-evalue has no effect")
        if not (self.rounds and output.alignment_out):
            # That makes a writer of `SIMILARITY_WRITERS`, and calls `_hits` with what it needs.
            super()._write(output, chosen)
            return
        from aligncli.jobs.search_profiles import alignment_format, write_alignments

        queries, saved = list(self.queries()), Output(output.alignment_out)
        self.queries, saved_format = queries.copy, alignment_format(saved, len(queries))
        super()._write(output, chosen)
        write_alignments(self.rounds.alignments(), saved, saved_format)

    def _strength(self, hit: Alignment) -> float:
        return self.search.selection.strength(hit)

    def _hits(self, wanted: Wanted) -> Iterator[list[Alignment]]:
        search, database, memory = self.search, self.database, self.job._memory
        if self.job.reciprocal:  # a target's best hit may be a query of another shard
            self.queries = list(self.queries()).copy
        queries = list(wanted.in_shard(self.queries()))
        workers = wanted.cluster or database.threads_within(memory, queries, self.job.threads)
        if isinstance(search.method, SeededMethod):
            corrects = bool(search.correction and search.correction.composition)
            note_seedless(search.method.seeder, queries, search.query_frames, corrects)
        targets = database.targets(self.target_alphabet, wanted.references)
        if self.job.splice:
            from aligncli.engines.genes.search import GeneSearch

            genes = GeneSearch(search, self.job.genetic_code)
            request = Request(memory=memory, wants_verdicts=wanted.verdicts)
            yield from genes.run(queries, targets, request, workers)
            return
        if self.job.method == "fast":
            targets = held_within(memory, targets, search.method.block_size.letters)
        # The minus strand is among the query's frames, so each frame is aligned as it is.
        request = Request("+", wanted.paths, memory)
        found = (self.rounds or search).run(queries, targets, request, workers)
        if self.job.reciprocal:
            found = reciprocal_hits(search, found, list(self.queries()), database, memory, workers)
        yield from found
