"""The result for one pair of sequences, and what follows from it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING

from aligncli.core.alphabets import DNA, reverse_complement
from aligncli.core.biopython import biopython_pair
from aligncli.core.circles import laps
from aligncli.core.display import Printable, Printer
from aligncli.core.genes import Product, Verdict
from aligncli.core.paths import NO_PATH, Path, Run
from aligncli.core.records import Record
from aligncli.core.views import Span

if TYPE_CHECKING:
    from Bio import Align

_TRANSCRIPT_LETTERS = str.maketrans("=XID", "MRDI", "N")

# The best score of each cell, by row, column and kind, in the units of the scheme's scale.
ScoreTable = list[list[list[int | None]]]
# The target of the one result that stands for a query with no hit.
NO_TARGET = Record("", "")


@dataclass(slots=True)
class Alignment(Printable):
    """The answer for one pair. Each side is the record as it was aligned, so on its strand."""

    query: Record
    target: Record
    score: float  # what the job optimises: a score, a distance or a length
    path: Path = NO_PATH
    evalue: float | None = None
    bitscore: float | None = None
    count: int | None = None  # of the optimal alignments
    table: ScoreTable | None = None
    neutral_steps: tuple[int, int] = (0, 0)  # how many of the path's = and X are neutral
    uncovered: tuple[int, int] = (0, 0)  # the query's and target's letters that are N, or face one
    transcript_strand: str = ""  # of the target, on which its introns' sites are read, if spliced

    verdict: Verdict | None = None  # of the gene, with `splice` or `best_per_locus`
    # Of a query's best hit: the others of its score that a limit has left out.
    ties: tuple[str, ...] = field(default=(), compare=False)
    printer: Printer | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return (
            f"<Alignment of {self.query.name} with {self.target.name or '*'}, score {self.score}>"
        )

    @property
    def ambiguous(self) -> int:
        """The neutral columns, which are neither matches nor mismatches."""
        return sum(self.neutral_steps)

    @property
    def matches(self) -> int:
        """The columns of two equal letters, without the neutral ones."""
        return self.path.matches - self.neutral_steps[0]

    @property
    def mismatches(self) -> int:
        """The columns of two different letters, without the neutral ones."""
        return self.path.mismatches - self.neutral_steps[1]

    @property
    def is_miss(self) -> bool:
        """Whether this only stands for a query that has no hit."""
        return not self.target.name

    @property
    def is_first_sighting(self) -> bool:
        """Whether it starts within its target, and not in a part that unrolling has added."""
        return 0 <= self.target_span[0] < self.target.full_length

    @property
    def strand(self) -> str:
        """+ if the two sides run the same way, and - if they are on opposite strands."""
        return "+" if self.query.view.strand == self.target.view.strand else "-"

    @property
    def feature_strand(self) -> str:
        """The strand of the target on which BED and GFF3 place it. A protein has none."""
        if self.target_frame:
            return self.target.view.strand
        return "." if self.query_frame else self.transcript_strand or self.strand

    @property
    def query_span(self) -> Span:
        """Slice positions on the forward strand of the whole query."""
        return self.query.span(self.path.query_start, self.path.query_end)

    @property
    def target_span(self) -> Span:
        """Slice positions on the forward strand of the whole target."""
        return self.target.span(self.path.target_start, self.path.target_end)

    @property
    def span_within_target(self) -> Span:
        """The same for a part from `split_at_origin`, whose outer codon may lie across it."""
        start, end = self.target_span
        return max(start, 0), min(end, self.target.full_length)

    @property
    def exons(self) -> list[Span]:
        """The slices of the whole target that the introns leave, from left to right.

        Those of a protein's gene run from its start codon to its stop, where these were found.
        """
        if isinstance(self.target, Product):
            return sorted((low, high) for low, high in self.target.exons.spans if low < high)
        introns = (run[3:5] for run in self.path.blocks() if run.step == "N")
        edges = [self.path.target_start, *chain.from_iterable(introns), self.path.target_end]
        exons = zip(edges[::2], edges[1::2], strict=True)
        return [self.target.span(start, end) for start, end in exons if start < end]

    @property
    def query_cover(self) -> float:
        """The percentage of the query that the alignment spans, without what N hides."""
        return self.query.cover(self.path.query_end - self.path.query_start - self.uncovered[0])

    @property
    def target_cover(self) -> float:
        """The percentage of the target that the alignment spans, without what N hides."""
        return self.target.cover(self.path.target_end - self.path.target_start - self.uncovered[1])

    @property
    def query_frame(self) -> int:
        """1 to 3 or -1 to -3 if the query is translated, and otherwise 0."""
        return self.query.view.frame

    @property
    def target_frame(self) -> int:
        """1 to 3 or -1 to -3 if the target is translated, and otherwise 0."""
        return self.target.view.frame

    @property
    def identity(self) -> float:
        """Matches over the columns that are not neutral, in percent."""
        matches = self.matches
        return 100 * matches / (matches + self.mismatches + self.path.gaps) if matches else 0

    @property
    def cigar(self) -> str:
        """The path as a CIGAR string, with the target as the reference."""
        return self.path.cigar

    @property
    def transcript(self) -> str:
        """The edits that turn the query into the target."""
        return self.path.steps.translate(_TRANSCRIPT_LETTERS)

    @property
    def subsequence(self) -> str:
        """The query's letters in the columns that match."""
        pairs = zip(self.query_row, self.transcript, strict=True)
        return "".join(letter for letter, step in pairs if step == "M")

    @property
    def query_part(self) -> str:
        """The letters of the query that are aligned, on the aligned strand."""
        return self.query.letters[self.path.query_start : self.path.query_end]

    @property
    def query_row(self) -> str:
        """The aligned letters of the query, with "-" for gaps."""
        return self._row(self.query.letters, attrgetter("query_start", "query_end", "width"))

    @property
    def target_row(self) -> str:
        """The aligned letters of the target, with "-" for gaps."""
        return self._row(self.target.letters, attrgetter("target_start", "target_end", "width"))

    def _row(self, letters: str, place_of: Callable[[Run], tuple[int, int, int]]) -> str:
        places = map(place_of, self.path.blocks())
        return "".join([letters[start:end] or "-" * width for start, end, width in places if width])

    def splice_sites(self, intron: Run) -> str:
        """The first two and last two bases of one of the path's introns, as the gene reads them."""
        letters, start, end = self.target.letters, intron.target_start, intron.target_end
        sites = DNA.fold(letters[start : start + 2] + letters[end - 2 : end])
        return reverse_complement(sites) if self.transcript_strand == "-" else sites

    def runs(self) -> Iterator[Run]:
        """The runs of the path, with their slices on the forward strands of the whole sequences."""
        for step, query_start, query_end, target_start, target_end, *columns in self.path.runs():
            query = self.query.span(query_start, query_end)
            yield Run(step, *query, *self.target.span(target_start, target_end), *columns)

    def without_flanks(self) -> "Alignment":
        """Lets go of the target's letters beside the alignment, unless they are a gene's."""
        target, (start, end) = self.target, self.path[2:4]
        if not isinstance(target, Product) and end - start < len(target.letters):
            self.target = target.part(start, end)
            self.target.origin = target.origin and target.origin.within(*target.span(start, end))
            self.path = self.path._replace(target_start=0, target_end=end - start)
        return self

    def split_at_origin(self) -> list["Alignment"]:
        """The parts of a hit on a circle that each lie within it, from left to right.

        A codon that lies across the origin is in both of its parts.
        """
        length, (start, end) = self.target.full_length, self.target_span
        if end <= length:
            return [self]
        view, first, parts = self.target.view, self.path.target_start, []
        for origin, left, right in laps(start, end, length):
            is_plus = view.strand == "+"
            low, high = (left - start, right - start) if is_plus else (end - right, end - left)
            span = first + low // view.step, first - (-high // view.step)
            [path] = self.path.parts([span])
            covered = self.target.part(*span)
            covered.view = covered.view.moved(-origin)
            within = path._replace(target_start=0, target_end=len(covered.letters))
            parts.append(replace(self, target=covered, path=within))
        return parts

    def to_biopython(self) -> "Align.Alignment":
        """The same as a `Bio.Align.Alignment`, whose first row is the target."""
        corners = [(self.path.target_start, self.path.query_start)]
        corners += ((run.target_end, run.query_end) for run in self.path.blocks())
        return biopython_pair(self.target, self.query, corners, self.score)
