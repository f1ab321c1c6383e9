"""What the two search jobs share: their inputs, their filters, and when they translate."""

import os
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA, DNA_PATTERNS, PROTEIN, Alphabet, hold_only
from aligncli.core.detection import share_of_bases, sure_alphabet
from aligncli.core.errors import LimitedNotes, UsageError, note
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.options import option, parse_percentage
from aligncli.core.records import Record, Reference
from aligncli.core.sources import Source
from aligncli.core.translation import Frames
from aligncli.engines.index.file import IndexFile, is_index
from aligncli.engines.selection import HitFilter
from aligncli.formats.files import write_files
from aligncli.formats.output import LINE_WIDTH, Output
from aligncli.formats.readers.records import ReadingOptions
from aligncli.formats.readers.regions import in_regions
from aligncli.jobs.base import SIGNS, Job, Reading, Regions, Workers, genetic_code_option, signs_of
from aligncli.jobs.database import Database, HitTargets
from aligncli.jobs.inputs import (
    AlignedInput,
    Input,
    open_source,
    paths_among,
    refuse_name_as_database,
)
from aligncli.jobs.results import Alignments, Batches, Wanted

if TYPE_CHECKING:
    from aligncli.engines.similarity.hits import Selection

_percentage_option = partial(option, 0, metavar="P", parse=parse_percentage)
_MOST_NOTED_TIES = 3


def _tie_in_words(hit: Alignment) -> str:
    return (
        f"the best hit of {hit.query.name}, in {hit.target.name}, ties with "
        f"{', '.join(hit.ties)}, which the limit leaves out; see the column ties"
    )


def median_length(source: Source) -> int:
    """The median length of an input's first records, or 0 if it has none."""
    lengths = sorted(len(record.letters) for record in source.sample)
    return lengths[len(lengths) // 2] if lengths else 0


class Sides(NamedTuple):
    """The alphabet that is aligned, and how the queries and the targets are read to give it."""

    alphabet: Alphabet
    query: Frames
    target: Frames

    @property
    def genetic_code(self) -> int | None:
        """NCBI's table, if either side is translated."""
        return self.query.genetic_code or self.target.genetic_code


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class SearchJob(Regions, Workers, Reading, Job):
    """A job that looks for each query in a database."""

    strand: str | None = option(
        None,
        "The strands of a DNA query, or of a translated database.  [default: both]",
        choices=SIGNS,
    )
    circular: bool = option(
        False,
        "Every target is a circle. Otherwise those are that their file calls so.",
        excludes="target_regions",
    )
    translate: bool = option(False, "Compare DNA with DNA by their translations, as tblastx does.")
    genetic_code: int = genetic_code_option()
    min_identity: float = _percentage_option("Report hits with at least this percent identity.")
    min_query_cover: float = _percentage_option("Report hits that span this percent of the query.")
    min_target_cover: float = _percentage_option(
        "Report hits that span this percent of the target."
    )
    max_targets: int | None = option(
        None, "Report the N best targets of each query, with all their hits.", "N", least=1
    )
    best_per_locus: bool = option(
        False,
        "Report the best gene at each locus of a genome, which is either input, and say whether it "
        "is intact. Its pieces are filtered together.",
        excludes="shard",
    )
    self_hits: bool = option(True, "Skip a target that has the query's ID.", flags=("--no-self",))
    misses: bool = option(False, "Give a query with no hit a row, whose target is *.")

    def run(self, queries: AlignedInput, database: Input) -> Alignments:
        """The hits of each query in turn. The database's path may be that of an index."""
        raise NotImplementedError

    def find(self, queries: AlignedInput, database: Input) -> list[Alignment]:
        """The hits of `run`, as a list."""
        return list(self.run(queries, database))

    def _open_inputs(
        self, queries: AlignedInput, database: Input
    ) -> tuple[list[str], Source, Database]:
        """The files that the run reads, its queries and its targets."""
        paths, reading, index = paths_among([queries, database], self.paths), self._reading, None
        if isinstance(database, os.PathLike) and is_index(path := os.fspath(database)):
            index = IndexFile(path, whole_header=self.whole_header, are_circles=self.circular)
            if index.alphabet.is_text:
                reading = reading._replace(alphabet=reading.alphabet or index.alphabet)
        source = self._open_queries(queries, reading)
        refuse_name_as_database(database, reading)
        content = index or open_source(database, "target", reading)
        targets = Database(content, self.target_regions, self.circular, reading)
        self._note_fractions()
        return paths, source, targets

    def _open_queries(self, queries: AlignedInput, reading: ReadingOptions) -> Source:
        if isinstance(queries, MultipleAlignment):
            raise UsageError("an alignment as the query needs `profile`")
        # One empty file among many must not stop a batch of searches.
        source = open_source(queries, "query", reading._replace(may_be_empty=True))
        return in_regions(source, self.query_regions)

    @property
    def _hit_filter(self) -> HitFilter:
        covers = self.min_query_cover, self.min_target_cover
        return HitFilter(self.min_identity, *covers, self.self_hits)

    @property
    def _judges_genes(self) -> bool:
        return self.best_per_locus

    @property
    def _expects_translation(self) -> bool:
        return False

    def _note_fractions(self) -> None:
        """CD-HIT, VSEARCH and MMseqs2 take these limits as fractions of 1."""
        for name in "min_identity", "min_query_cover", "min_target_cover":
            if 0 < (value := getattr(self, name)) <= 1:
                flag, meant = f"--{name.replace('_', '-')}", f"{100 * value:g}"
                note(f"{flag} {value:g} means {value:g}%; for {meant}%, write {flag} {meant}")
                return

    def _sides(self, queries: Source, database: Database) -> Sides:
        named, implied = self._named_and_implied
        if self._holds_inosine(queries, database):
            return self._untranslated(DNA)
        translates_query, translates_targets = self._translated_sides(queries, database)
        if not (translates_query or translates_targets):
            return self._untranslated(database.alphabet_for(queries, named, implied))
        if implied and not implied.is_protein:
            raise UsageError("translated DNA is protein, so it needs a matrix for protein")
        chosen, both = (
            Frames(signs, self.genetic_code) for signs in (signs_of(self.strand, DNA), "+-")
        )
        if translates_query and translates_targets:
            return Sides(PROTEIN, chosen, both)
        if not self._expects_translation:
            note(
                f"{queries.name if translates_query else database.name} is DNA and the other input "
                f"is protein, so it is translated in {'six' if len(chosen.signs) > 1 else 'three'} "
                f"frames with genetic code {self.genetic_code}"
            )
        return (
            Sides(PROTEIN, chosen, Frames())
            if translates_query
            else Sides(PROTEIN, Frames(), chosen)
        )

    def _holds_inosine(self, queries: Source, database: Database) -> bool:
        """I is inosine in a primer and isoleucine in a peptide, so there the database decides."""
        sequences = [record.letters for record in queries.sample]
        if self.translate or not hold_only(sequences, "".join(DNA_PATTERNS.groups)):
            return False
        letters = "".join(sequences)
        if not (DNA.invalid_characters(letters) and self._may_be_primers(letters)):
            return False
        blank = Source(queries.name, [[Record("", "")]], queries.is_literal)
        return database.alphabet_for(blank, *self._named_and_implied) is DNA

    def _may_be_primers(self, letters: str) -> bool:
        """Whether letters that could also be a peptide's are mostly plain bases."""
        return share_of_bases(letters) > 0.5

    def _untranslated(self, alphabet: Alphabet) -> Sides:
        if self.genetic_code != 1 and not (self._judges_genes and alphabet.has_strands):
            note("nothing is translated here, so --genetic-code has no effect; see --translate")
        return Sides(alphabet, Frames(signs_of(self.strand, alphabet)), Frames())

    def _translated_sides(self, queries: Source, database: Database) -> tuple[bool, bool]:
        """Unasked, DNA is translated only where the other side is surely protein."""
        named, implied = self._named_and_implied
        if not self.translate and (named or (implied and implied.is_text)):
            return False, False
        are_literals = queries.is_literal and database.is_literal
        looks = sure_alphabet(queries, are_literals), database.sure_alphabet(are_literals)
        if not self.translate:
            return looks == (DNA, PROTEIN), looks == (PROTEIN, DNA)
        # What might be either is DNA, unless the user calls it protein.
        is_query, is_target = ((look or named or DNA) is DNA or named is DNA for look in looks)
        if not (is_query or is_target):
            raise UsageError("`translate` is for DNA, and neither input looks like it")
        return is_query, is_target


@dataclass(eq=False, repr=False)
class Found(Alignments):
    """The results of either search."""

    job: SearchJob
    database: Database
    _hit_targets: HitTargets | None = field(default=None, init=False)  # for `targets_out`

    @abstractmethod
    def _hits(self, wanted: Wanted) -> Iterator[list[Alignment]]: ...

    @abstractmethod
    def _strength(self, hit: Alignment) -> float:
        """What decides between the hits at one locus."""

    @property
    def _gene_selection(self) -> "Selection | None":
        """The filters and limits, if they are left for when the pieces of genes are joined."""
        return None

    def _write(self, output: Output, chosen: str) -> None:
        if not output.targets_out:
            super()._write(output, chosen)
            return
        from aligncli.formats.writers.fasta import fasta_record

        self._hit_targets, width = HitTargets(), output.width or LINE_WIDTH
        with self.database.rereadable():
            super()._write(output, chosen)
            records = self.database.whole_records(self._hit_targets)
            texts = (fasta_record(each.title, each.letters, width) for each in records)
            write_files([(os.fspath(output.targets_out), texts)])

    def _start(self, wanted: Wanted) -> tuple[Batches, Iterable[Reference]]:
        if self.job.best_per_locus:
            wanted = wanted._replace(paths=True, references=True)
            wanted = wanted._replace(verdicts=wanted.verdicts or self.layout.method.is_spliced)
        return self._reported(wanted), self.database.references()

    def _reported(self, wanted: Wanted) -> Batches:
        job, database = self.job, self.database
        found, keeps_misses = database.verified(self._hits(wanted)), wanted.misses or job.misses
        if job.best_per_locus:
            from aligncli.jobs.search_loci import Loci

            rules = job.genetic_code, self._strength, self._gene_selection, wanted.verdicts
            kept = Loci(self.layout.method, database, *rules).best(list(chain.from_iterable(found)))
            # To say of a query that it has no hit would hide that a better one took its place.
            keeps_misses = job.misses or (keeps_misses and all(own[0].is_miss for own in kept))
            found = iter(kept)
        notes = LimitedNotes(_MOST_NOTED_TIES)
        for hits in found:
            if self._hit_targets:
                self._hit_targets.add(hits)
            for hit in filter(attrgetter("ties"), hits):
                notes.note("tie", _tie_in_words(hit))
            yield hits if keeps_misses else [hit for hit in hits if not hit.is_miss]
