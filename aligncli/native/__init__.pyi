"""The interface of the compiled core. Every kernel set has these names and gives equal results."""

from array import array
from collections.abc import Sequence
from enum import Enum
from typing import TypeAlias, overload

# The fields of a `Path`, in order.
_Path: TypeAlias = tuple[int, int, int, int, str, int, int, int, int]
# The index of a sequence, and where a part of it starts and ends.
_Part: TypeAlias = tuple[int, int, int]

class Sequences:
    """A batch of encoded sequences, given as their joined letters and their lengths."""

    def __init__(self, joined: bytes, lengths: Sequence[int], /) -> None: ...
    def parts(self, wanted: Sequence[_Part], /) -> Sequences:
        """Parts of these sequences, as sequences of their own. No letter is copied."""
    def codes(self, index: int, start: int, end: int, /) -> bytes:
        """A slice of one sequence."""

def unwrap_lines(text: str, mark: str, /) -> list[str]:
    """The lines that begin with the mark, each between the joined lines before and after it."""

def paired_cigar(cigar: str, /) -> str:
    """The same CIGAR with = for X."""

def mismatch_string(cigar: str, target: str, /) -> str:
    """The value of SAM's MD tag, from a CIGAR and the aligned letters of the target."""

def columns_in_doubt(
    cigar: str, row: int, column: int, query: bytes, target: bytes, is_unknown: bytes, /
) -> bytes:
    """A 1 for each column whose difference unknown letters may have caused, or nothing if none."""

def marked_columns(
    cigar: str, query: bytes, target: bytes, marks: bytes, /
) -> tuple[int, list[int]]:
    """The columns whose codes a 256 by 256 table marks: a count of equal ones, and the rest."""

def encode(sequences: list[str], ascii_codes: bytes, /) -> Sequences | None:
    """The sequences in the codes of a table of 128, or None if a character is beyond ASCII."""

def are_encodable(sequences: list[str], ascii_codes: bytes, /) -> bool:
    """Whether every character is in ASCII, and has a code other than 255."""

def translate(dna: Sequences, tables: Sequence[tuple[bytes, bool]], /) -> Sequences:
    """For each sequence, three frames for each codon table and whether it reads backwards."""

class Pairs:
    """A batch of pairs. Each row is a query, its first target, and the target after its last."""

    def __init__(
        self, queries: Sequences, targets: Sequences, rows: Sequence[tuple[int, int, int]], /
    ) -> None: ...
    @property
    def queries(self) -> Sequences:
        """The queries, as they were given."""

class Scoring:
    """Whole-number scores, with a row for each query letter, and affine gap costs."""

    def __init__(
        self, pair_scores: Sequence[int], alphabet_size: int, gap_open: int, gap_extend: int, /
    ) -> None: ...
    def with_profiles(self, queries: Sequences, rows: bytes, /) -> Scoring:
        """The same gap costs, with 32 signed bytes of scores for each letter of these queries.

        It serves local alignment of these very queries, and rescoring.
        """

class Monitor:
    """Lets another thread follow and cancel a running kernel."""

    def done(self) -> int:
        """The work done so far, in the kernel's own unit."""
    def cancel(self) -> None:
        """Make the kernel raise RuntimeError at its next report."""

class Mode(Enum):
    """Where an alignment may start and end: global, semi-global, overlap or local."""

    GLOBAL = ...
    FREE_QUERY_ENDS = ...
    FREE_TARGET_ENDS = ...
    FREE_BOTH_ENDS = ...
    LOCAL = ...

class TileLimits:
    """How the tiled kernel cuts up its table. These change speed and memory, never a result."""

    column_bytes: int
    tile_bytes: int
    checkpoint_bytes: int
    anchor_spacing: int
    threads: int
    uses_lanes: bool

NO_BOUND: int

class PairAligner:
    """Aligns one short pair of strings at a time. It holds the GIL, so threads may share it."""

    def __init__(
        self, scoring: Scoring, mode: Mode, codes: bytes, refuses_reversed: bool, /
    ) -> None:
        """`codes` maps each of the 256 bytes to a letter's code, or to 255 to refuse it."""
    def align(self, query: str, target: str, /) -> tuple[int, _Path] | None:
        """The score and path; None for a refused letter or strand, or over 2**20 cells."""

def align_batch(
    pairs: Pairs,
    scoring: Scoring,
    mode: Mode,
    wants_paths: bool,
    monitor: Monitor,
    limits: TileLimits,
    threshold: int,
    /,
) -> tuple[list[int], list[_Path], int]:
    """The optimal scores, their paths if wanted, and how many of the pairs needed no tiles.

    A pair that scores below `threshold` may come out lower still, and with no path.
    """

def tiled_waterman_eggert(
    pairs: Pairs,
    scoring: Scoring,
    monitor: Monitor,
    limits: TileLimits,
    wanted: Sequence[tuple[int, int, Sequence[tuple[int, int, str]]]],
    memory: int,
    /,
) -> list[list[tuple[int, _Path]]]:
    """Each pair's best local alignments with no letter pair in common, or else MemoryError.

    For each pair, `wanted` has their most number, their least score, and the alignments that are
    known already, each as its start in the query and the target and its CIGAR.
    """

def reversed_pairs(
    pairs: Pairs, only_rivals: bool, monitor: Monitor, limits: TileLimits, /
) -> list[int]:
    """The pairs of DNA whose minus strand matches beyond chance.

    With `only_rivals`, those whose plus strand shares far more k-mers are left out.
    """

def lower_bounds(
    pairs: Pairs, scoring: Scoring, mode: Mode, monitor: Monitor, limits: TileLimits, /
) -> list[int]:
    """A score that each pair's optimum reaches, or NO_BOUND for a short pair."""

def screened_local_scores(
    pairs: Pairs, scoring: Scoring, nats_per_unit: float, excess: float, monitor: Monitor, /
) -> list[int]:
    """Local scores, but 0 unless a gapless one is `excess` nats over the log of a pair's cells."""

def edit_distances(
    pairs: Pairs, limit: int, free_pairs: Sequence[tuple[int, int]], monitor: Monitor, /
) -> list[int]:
    """Levenshtein distances, exact up to `limit`. The `free_pairs` of letters need no edit."""

def indel_distances(pairs: Pairs, monitor: Monitor, /) -> list[int]:
    """For each pair, the number of letters of both that are outside an LCS."""

def best_moves(
    sequences: Sequences,
    scoring: Scoring,
    transitions: Sequence[tuple[int, int, int, int]],
    monitor: Monitor,
    /,
) -> list[int]:
    """The columns of an optimal multiple alignment, with a bit for each sequence's letter."""

def hamming_distances(pairs: Pairs, free_pairs: Sequence[tuple[int, int]], /) -> list[int]:
    """The mismatches of each pair of equal length, not counting the `free_pairs` of letters."""

def ungapped_paths(pairs: Pairs, /) -> list[_Path]:
    """The path without gaps of each pair of equal length."""

def fill_lcp_array(text: object, suffixes: object, lcp: object, monitor: Monitor, /) -> None:
    """Fill `lcp` with the length that each sorted suffix shares with the next."""

_Span = tuple[int, int]
# A record's good part, its pieces in its order, and whether it is a multimer. A piece is its
# target, is_minus, is_repeat and its path, which on a circle may run on past the target's end.
_Placement = tuple[_Span, list[tuple[int, bool, bool, _Path]], bool]
_Breakpoint = tuple[int, int, bool]  # the target, the position, and whether the left side is kept
# Where it starts and ends, its letters, its verdict, its support, the depth, and is_major.
_Call = tuple[int, int, str, int, int, int, bool]
_Junction = tuple[_Breakpoint, _Breakpoint, str, int, int, int, bool]

class Trimming:
    """How the good part of a record is found."""

    def __init__(self, min_quality: int, are_traces: bool, unknown: int, /) -> None: ...
    def good_part(self, codes: bytes, qualities: bytes, /) -> _Span: ...

class Placements:
    """Where some records lie on a reference."""

    def __init__(self, fields: Sequence[_Placement], /) -> None: ...
    def fields(self) -> list[_Placement]: ...
    def matches(self) -> int: ...

class Mapper:
    """A reference of DNA, indexed so that sequences can be placed on it. Threads may share it."""

    def __init__(
        self, targets: Sequences, circles: Sequence[bool], scoring: Scoring, complements: bytes, /
    ) -> None:
        """`complements` holds the code of each letter's complement."""
    def place(
        self, records: Sequences, qualities: bytes, trimming: Trimming, monitor: Monitor, /
    ) -> Placements:
        """`qualities` are those of all the records in a row, or none."""

class Pileup:
    """The placed records of one sample."""

    def __init__(self, mapper: Mapper, masks: bytes, are_contigs: bool, /) -> None:
        """`masks` has the bases of each letter, one bit each."""
    def add(self, records: Sequences, qualities: bytes, placements: Placements, /) -> None: ...
    def findings(
        self, min_quality: int, min_frequency: float, spellings: str, monitor: Monitor, /
    ) -> tuple[
        list[tuple[int, list[_Call], list[_Span]]],
        list[_Junction],
        list[tuple[_Breakpoint, int, bool]],
    ]:
        """Each target's calls and shown slices, the junctions, and the loose ends."""
    def depths(self, target: int, bins: int, /) -> list[float]: ...
    def size(self) -> int:
        """In bytes."""
    def new_circles(self) -> list[int]:
        """The linear targets that some record has gone round."""
    def totals(self) -> tuple[int, int, int, int, int, int, int]:
        """Records in all, off target, multimers and split; bases good, aligned and piled."""

class GapShape(Enum):
    """How a gap's cost grows with its length, which decides the recurrence."""

    AFFINE = ...
    CONCAVE = ...
    ARBITRARY = ...

class GapCosts:
    """Gap costs by length, from 1 on, and for each letter in the gap. The last step repeats."""

    def __init__(
        self,
        shape: GapShape,
        by_length: Sequence[int],
        query_letters: Sequence[int],
        target_letters: Sequence[int],
        /,
    ) -> None: ...

class GeneralAligner:
    """Aligns pairs under any gap costs, one cell at a time."""

    def __init__(
        self, scoring: Scoring, gaps: GapCosts, mode: Mode, memory: int, box_side: int, /
    ) -> None:
        """Boxes of this side bound the region that is filled. Zero fills the whole table."""
    def scores(self, pairs: Pairs, monitor: Monitor, /) -> list[int]:
        """The optimal score of each pair."""
    def alignments(self, pairs: Pairs, monitor: Monitor, /) -> list[tuple[int, _Path]]:
        """The optimal score and path of each pair."""
    def optima(
        self, pairs: Pairs, wants_graph: bool, memory: int, monitor: Monitor, /
    ) -> list[tuple[tuple[int, _Path], int, bytes]]:
        """The first optimum, their number, and the edges of `general/walk.hpp` as 64-bit pairs."""
    def waterman_eggert(
        self, pairs: Pairs, count: int, least: int, monitor: Monitor, /
    ) -> list[list[tuple[int, _Path]]]:
        """For each pair, the best alignments that have no pair of letters in common."""
    def cells(self, pairs: Pairs, monitor: Monitor, /) -> list[list[list[int]]]:
        """Each table by column. A cell has its scores as a start and after a pair, an I and a D."""

class DamagedIndexError(Exception):
    """The contents of an index file cannot be right."""

class Pages:
    """A mapped index file, whose pages are checked against their CRC-32 when first read."""

    def __init__(self, file: memoryview, page_count: int, /) -> None: ...
    def check(self, offset: int, count: int, /) -> None:
        """Raise DamagedIndexError unless these bytes are sound."""
    def lengths(self, starts_offset: int, records: int, /) -> list[int]:
        """The lengths of some records, from their part of the table of starts."""
    def sequences(
        self, offset: int, starts_offset: int, records: int, alphabet_size: int, /
    ) -> Sequences:
        """The codes of those records, which lie from `offset` on: checked, but not copied."""

def encode_in_place(characters: bytearray, numbers: bytes, variants: bytearray, /) -> bool:
    """Replace characters with their codes, fill the zeroed `variants`, and say if any is not 0.

    `numbers` has each ASCII character's code times four, plus its variant.
    """

def with_variants(codes: bytes, variants: bytes, first: int, /) -> bytes:
    """Each code times four, plus its variant. The variants begin at place `first` of a byte."""

class Matching:
    """Which letters of a pattern match which bytes of the text."""

    def __init__(
        self, codes: bytes, partners: Sequence[Sequence[int]], complements: bytes, /
    ) -> None: ...

class Text:
    """The records to search, joined end to end, in memory or in an index file."""

    @overload
    def __init__(
        self, letters: bytes, starts: Sequence[int], circles: Sequence[int], /
    ) -> None: ...
    @overload
    def __init__(
        self,
        pages: Pages,
        letters_offset: int,
        starts_offset: int,
        records: int,
        circles: Sequence[int],
        /,
    ) -> None: ...

class PieceFilter:
    """Proposes places for patterns from the partitions of an FM-index. One serves one thread."""

    def __init__(
        self,
        pages: Pages,
        partitions: Sequence[tuple[int, int, int, int]],
        sample_step: int,
        symbols: bytes,
        matching: Matching,
        longest_piece: int,
        most_places: int,
        /,
    ) -> None: ...

def fill_partition(
    symbols: bytearray,
    suffixes: object,
    sample_step: int,
    blocks: array[int],
    samples: array[int],
    monitor: Monitor,
    /,
) -> None:
    """Fill the zeroed `blocks` and `samples` of one partition's FM-index from its suffix array."""

def occurrences(
    patterns: Sequences,
    plus_and_minus: tuple[bool, bool],
    text: Text,
    pieces: PieceFilter | None,
    matching: Matching,
    rules: tuple[int, bool, bool, bool],
    most_bytes: int,
    monitor: Monitor,
    /,
) -> tuple[list[bytes], list[_Path]]:
    """Each pattern's hits, and their different paths. Raises MemoryError beyond `most_bytes`.

    `rules` are the fields of `HitRules`.
    A hit is packed as the struct `=QQIIII`: its record, start, width, distance, the number of its
    path, and whether it is on the minus strand.
    """

class Neighbourhood:
    """Which protein k-mers are similar enough to make a seed."""

    def __init__(
        self, scoring: Scoring, letters: int, threshold: int, screens: Sequence[int], /
    ) -> None: ...

class SpacedSeeds:
    """Which spaced words of proteins make a seed, and how alike the letters around it must be."""

    def __init__(
        self,
        offsets: Sequence[int],
        class_count: int,
        classes: Sequence[int],
        scores: Sequence[Sequence[int]],
        threshold: int,
        widest_drop: int,
        short_query: int,
        leniency: int,
        symbols: Sequence[int],
        chance_likenesses: Sequence[int],
        chance_likeness: int,
        seed_likeness: float,
        deviations: float,
        allowance: int,
        /,
    ) -> None: ...

class NullModel:
    """What chance is taken to be when scores are corrected for composition and repeats."""

    def __init__(
        self,
        letters: int,
        nats_per_unit: float,
        reach: int,
        counts_own_pair: bool,
        longest_period: int,
        repeat_cost: int,
        repeat_weight: float,
        tolerance: float,
        /,
    ) -> None: ...

def forward_scores(
    model: bytes,
    targets: Sequences,
    bands: Sequence[tuple[int, int, int]],
    most_mean_odds: float,
    monitor: Monitor,
    /,
) -> list[float]:
    """In nats, the summed odds of a profile's alignments with a target, between two diagonals."""

class Rescorer:
    """Corrects the scores of alignments for biased composition and tandem repeats."""

    def __init__(
        self, scoring: Scoring, gap_open: float, gap_extend: float, model: NullModel, /
    ) -> None: ...
    def rescore(
        self,
        queries: Sequences,
        targets: Sequences,
        places: Sequence[tuple[int, int, int, int, str]],
        monitor: Monitor,
        /,
    ) -> list[tuple[float, float]]:
        """The plain and corrected scores of each query, target, start in each, and CIGAR."""

def mask_low_complexity(
    sequences: Sequences, letters: int, kmer_size: int, window: int, level: float, repeats: int, /
) -> bytes:
    """The joined letters, with 255 in place of those in low-complexity stretches."""

def has_long_tandem_repeat(query: Sequences, kmer_size: int, is_protein: bool, /) -> bool:
    """Whether one query has a tandem repeat so long that its later copies start no seeds."""

class Hsps:
    """Ungapped HSPs, on their way from seeding to gapped extension."""

    @property
    def work(self) -> int:
        """How many DNA words were compared, plus the letters of their HSPs."""
    def listed(self) -> list[tuple[int, int, int, int, int, int]]:
        """The query, target, start in each of the two, length and score of every HSP."""

class SeededSearch:
    """Seeds and extends a group of queries. Threads may share it.

    `x_drops` holds the ungapped X-drop, and the least and the most gapped one. For each query,
    `triggers` is the least score of an HSP to extend.
    """

    def __init__(
        self,
        queries: Sequences,
        masked_queries: Sequences,
        scoring: Scoring,
        kmer_size: int,
        seeds: Neighbourhood | SpacedSeeds | None,
        x_drops: tuple[int, int, int],
        triggers: Sequence[int],
        /,
    ) -> None: ...
    def hsps(
        self, targets: Sequences, parts: Sequence[_Part] | None, most: int, monitor: Monitor, /
    ) -> Hsps:
        """The HSPs within the targets, or some parts of them. Raises MemoryError beyond `most`."""
    def extend(
        self,
        targets: Sequences,
        hsps: Sequence[Hsps],
        least_scores: Sequence[int],
        monitor: Monitor,
        /,
    ) -> list[tuple[int, int, int, _Path]]:
        """The query, target, score and path of each alignment that scores enough."""

class RankedPairs:
    """Hands out the pairs of each query, best first, for as long as they reach its cutoff.

    For each frame, `owners` numbers its query. Banded scoring stops after `most_misses` pairs in a
    row that are not among the best.
    """

    def __init__(
        self,
        search: SeededSearch,
        targets: Sequences,
        hsps: Sequence[Hsps],
        owners: Sequence[int],
        least_chain_scores: Sequence[int],
        most_misses: int,
        /,
    ) -> None: ...
    def take(
        self, counts: Sequence[int], cutoffs: Sequence[int], monitor: Monitor, /
    ) -> tuple[Hsps, list[int]]:
        """The HSPs of up to so many more pairs of each query, and how many each got."""
    def extend(
        self,
        taken: Hsps,
        least: Sequence[int],
        most_hits: int,
        most_misses: int,
        monitor: Monitor,
        /,
    ) -> list[tuple[int, int, int, _Path]]:
        """As in `SeededSearch`, but a pair ends at `most_hits`, or `most_misses` in a row."""

class SiteRule:
    """The cost of one end of an intron, by its outermost base and the next.

    Each flank is an offset into the intron, a bit for each base expected there, and a cost.
    """

    def __init__(
        self,
        costs: Sequence[int],
        has_flanks: Sequence[bool],
        other: int,
        flanks: Sequence[tuple[int, int, int]],
        /,
    ) -> None: ...

class SpliceModel:
    """What an intron costs, and how long it must be."""

    def __init__(self, donor: SiteRule, acceptor: SiteRule, shortest_intron: int, /) -> None: ...

class CodonModel:
    """How DNA is read against a protein. `residues` is a codon table, as for `translate`."""

    def __init__(
        self,
        residues: Sequence[int],
        start_codons: Sequence[Sequence[int]],
        methionine: int,
        stop: int,
        lacking_bases: int,
        extra_bases: int,
        stop_in_gap: int,
        end_bonus: int,
        nats_per_point: float,
        has_introns: bool,
        /,
    ) -> None: ...

def spliced_cdnas(
    strands: Sequence[tuple[Pairs, Sequence[bool]]],
    scoring: Scoring,
    model: SpliceModel,
    mode: Mode,
    is_exhaustive: bool,
    monitor: Monitor,
    /,
) -> list[tuple[int, int, int, _Path, bool]]:
    """Each pair's score, merit, best strand and path, and whether the transcript is on the minus.

    A strand is all the pairs, and in order whether to take the transcript for being on the minus.
    The merit is the score without the cost of usual introns. Tests set `is_exhaustive`, which fills
    the whole table and keeps every exon.
    """

# The path in residues, the gene's residues and exons, the residues that stand for a frameshift with
# their numbers of bases, and whether it has a start and a stop codon.
_Product: TypeAlias = tuple[_Path, bytes, list[tuple[int, int]], list[tuple[int, int]], bool, bool]

def spliced_proteins(
    strands: Sequence[Pairs],
    scoring: Scoring,
    model: SpliceModel,
    codons: CodonModel,
    mode: Mode,
    is_exhaustive: bool,
    monitor: Monitor,
    /,
) -> list[tuple[int, int, int, _Product]]:
    """The same for proteins. Each strand has its own DNA, which is read forwards."""

def gene_candidates(
    search: SeededSearch,
    targets: Sequences,
    hsps: Sequence[Hsps],
    is_translated: bool,
    nats_per_point: float,
    shortest_intron: int,
    monitor: Monitor,
    /,
) -> list[tuple[int, int, int, int, int, int, float]]:
    """Chains of HSPs: the query and the target, their slices, and the score in nats.

    A translated target is one strand of a record, and its slice counts bases along that.
    """

# The fields of a guide tree's `Merge`, in order.
_Merge: TypeAlias = tuple[int, int, float, float]

class DistanceRows:
    """Some rows of a distance matrix, kept out of Python until they are asked for."""

    def __init__(self, rows: Sequence[Sequence[float]], /) -> None: ...
    def row(self, index: int, /) -> list[float]:
        """The distances in one of these rows."""

def distance_rows(
    sequences: Sequences,
    unknown: bytes,
    first: int,
    end: int,
    earlier_only: bool,
    monitor: Monitor,
    /,
) -> DistanceRows:
    """Guide-tree distances from the sequences `first` to `end`, to all or to earlier ones."""

class SingleLinkage:
    """Builds a single-linkage tree without keeping the distances."""

    def add(self, rows: DistanceRows, /) -> None:
        """Take the next rows of the lower triangle."""
    def merges(self) -> list[_Merge]:
        """The tree of the rows so far."""

class DistanceMatrix:
    """The lower triangle of a distance matrix. Building a tree uses it up."""

    def add(self, rows: DistanceRows, /) -> None:
        """Take the next rows of the lower triangle."""
    def upgma(self, monitor: Monitor, /) -> list[_Merge]:
        """The UPGMA tree."""
    def neighbour_joining(self, monitor: Monitor, /) -> list[_Merge]:
        """The neighbour-joining tree, rooted in the middle of its last branch."""

def count_differences(
    rows: Sequences, known: int, compared: object, different: object, monitor: Monitor, /
) -> None:
    """For each two rows, count the columns with two codes below `known`, and with unequal ones."""

# Sixteen distances, and at each the slope of the log-likelihood of each two known letters.
_SubstitutionModel: TypeAlias = tuple[Sequence[float], Sequence[Sequence[float]]]

def phylogeny(
    rows: Sequences,
    known: int,
    weights: object,
    varied: int,
    method: tuple[_SubstitutionModel | None, float, float, float, int],
    monitor: Monitor,
    /,
) -> tuple[list[_Merge], list[bool], int, int]:
    """A tree, whether a column bears out each branch, and the saturated and the disjoint pairs.

    `trees/phylogeny.hpp` describes the method. The weights are an array of 32 bits. The work is
    two for each row.
    """

class ProfileCosts:
    """The letter scores and gap costs for aligning profiles."""

    def __init__(
        self,
        pairs: Sequence[Sequence[float]],
        opening: float,
        extension: float,
        end_extension: float,
        agreement: float,
        /,
    ) -> None: ...

class ColumnCounts:
    """The weighted counts of letters and gaps in each column of aligned rows."""

    def __init__(self, rows: Sequence[bytes], weights: Sequence[float], /) -> None: ...
    @property
    def width(self) -> int:
        """The number of columns."""
    @property
    def weight(self) -> float:
        """The total weight of the rows that have any letter."""
    def consensus(self, unknown: bytes, /) -> bytes:
        """The commonest known letter of each column, or a gap if most rows that span it have."""

def consensus(rows: Sequence[bytes], unknown: bytes, /) -> tuple[bytes, list[int], list[int]]:
    """The same of equal rows, with how many have each of its letters and how many span it."""

def unrelated_stretches(row: bytes, other: bytes, /) -> list[tuple[int, int]]:
    """The columns in which a row of DNA, close to another elsewhere, fits it only as by chance."""

# The first row and column of a part of the matrix, its last ones, and the band within it, if any.
_Box: TypeAlias = tuple[int, int, int, int, Sequence[tuple[int, int]]]

def unsettled_boxes(first: bytes, second: bytes, unknown: bytes, monitor: Monitor, /) -> list[_Box]:
    """What is left to align when the nearly equal stretches of two consensus rows are paired."""

def align_profiles(
    first: ColumnCounts,
    second: ColumnCounts,
    costs: ProfileCosts,
    boxes: Sequence[_Box],
    trace_bytes: int,
    monitor: Monitor,
    /,
) -> tuple[bytes, bytes]:
    """Align two profiles. Each gets a layout: a zero for each of its columns, and gaps between."""

def merge_profiles(
    left: ColumnCounts, left_layout: bytes, right: ColumnCounts, right_layout: bytes, /
) -> ColumnCounts:
    """The profile of the rows of both, each side spread over its layout."""

def spread_row(row: bytes, layout: bytes, /) -> bytes:
    """The row with the gaps of the layout put in."""

def without_empty_columns(rows: Sequence[bytes], /) -> list[bytes]:
    """The rows without the columns that hold only gaps."""

def with_gaps_leftmost(
    rows: Sequence[bytes], block_sizes: Sequence[int], unknown: bytes, monitor: Monitor, /
) -> list[bytes]:
    """The rows with each gap moved to the left end of the run or repeat that it lies in."""

class RelativeIndex:
    """Sequences, with a list of the k-mers at every `stride`-th letter."""

    def __init__(
        self, sequences: Sequences, unknown: bytes, kmer_size: int, stride: int, /
    ) -> None: ...
    def closest(self, query: bytes, count: int, /) -> tuple[int, int, int] | None:
        """The best place without gaps in the first sequences: which, where, and its identities."""

class PairModel:
    """The weights of a pair hidden Markov model with short and long gaps."""

    def __init__(
        self,
        odds: Sequence[float],
        alphabet_size: int,
        short_gap: tuple[float, float],
        long_gap: tuple[float, float],
        end_gap: float,
        apart: float,
        fragment_end_gaps: Sequence[float],
        short_end_gaps: Sequence[float],
        /,
    ) -> None: ...
    def set_vectors(self, odds: Sequence[float], vectors: Sequence[tuple[bytes, bytes]], /) -> None:
        """Sequences, each with a vector of signed bytes for each letter, and their own odds.

        A product of 2,048 doubles the odds of two letters. Near copies take no note of vectors.
        """
    def set_contexts(
        self,
        opening: Sequence[Sequence[float]],
        matching: Sequence[Sequence[float]],
        near_copy_share: float,
        /,
    ) -> None:
        """Factors for a gap after a place and for a match in it, by offset and by letter there.

        They do not apply to a pair that has this share of its 4-mers in common.
        """

class ContextNetwork:
    """The built-in model. It takes the 20 residues by their numbers in alphabetical order."""

    def __init__(self, weights: bytes, /) -> None: ...
    def vectors(self, codes: bytes, length: float, /) -> bytes:
        """For each residue, 16 signed bytes that make a vector of this length, or zeros."""
    def logits(self, codes: bytes, /) -> bytes:
        """For each residue, 20 floats."""

class Posteriors:
    """For every pair of sequences, the probabilities that their letters are aligned."""

    def __init__(self, sequences: Sequences, /) -> None: ...
    def compute(self, model: PairModel, query: int, least: float, monitor: Monitor, /) -> None:
        """Fill in the query's pairs with earlier sequences."""
    def misaligned_shares(self, query: int, unknown: bytes, /) -> list[float]:
        """The share of each earlier sequence's known letters that are likely misaligned."""
    def matches(self, one: int, other: int, /) -> list[tuple[int, int, float]]:
        """The likely matches of two sequences: a position in each, and the probability."""

def column_posteriors(
    model: PairModel,
    query: tuple[bytes, Sequence[int]],
    targets: Sequence[tuple[bytes, Sequence[int]]],
    width: int,
    least: float,
    monitor: Monitor,
    /,
) -> bytes:
    """For each target and column, the probability in 255ths that its letter matches the query's.

    A sequence comes with the column of each letter, or `width` for one that was left out.
    """

class LinkedGroup:
    """Aligned sequences that carry their consistency evidence: one alone, or two groups joined."""

    @overload
    def __init__(self, posteriors: Posteriors, sequence: int, weight: float, /) -> None: ...
    @overload
    def __init__(
        self,
        posteriors: Posteriors,
        left: LinkedGroup,
        right: LinkedGroup,
        intermediate_weights: Sequence[float],
        least: float,
        monitor: Monitor,
        /,
    ) -> None: ...
    def realign(self, chosen: Sequence[int], monitor: Monitor, /) -> None:
        """Take the chosen sequences out and align them to the rest again."""
    def columns(self) -> list[tuple[int, list[int]]]:
        """Each member's sequence number, and the column of each of its letters."""

class Backbone:
    """Aligned rows, to whose columns the letters of further sequences are linked."""

    def __init__(self, rows: Sequence[bytes], weights: Sequence[float], /) -> None: ...
    def profile(
        self,
        model: PairModel,
        sequence: bytes,
        weight: float,
        partners: Sequence[int],
        least: float,
        monitor: Monitor,
        /,
    ) -> ColumnCounts:
        """The profile of one sequence, linked by its mean posteriors with these rows."""
    def member_profile(self, number: int, weight: float, /) -> ColumnCounts:
        """The same for one of its own rows, whose columns are known."""

class Clusterer:
    """Greedy clustering of records, in the order in which they may become representatives."""

    def __init__(
        self,
        records: Sequences,
        rank_ends: Sequence[int],
        scoring: Scoring,
        traits: tuple[Sequence[int], Sequence[int], int],
        least_identity_and_cover: tuple[float, float],
        seeds: tuple[int, int, float],
        limits: TileLimits,
        monitor: Monitor,
        /,
    ) -> None:
        """`traits` are the fields of `LetterTraits`, and `seeds` those of `Seeds`.

        A record may join any representative before its entry of `rank_ends`.
        """
    @staticmethod
    def index_bytes(letters: int, /) -> int:
        """The memory for the k-mers of records with so many letters."""
    def compare(self, first: int, end: int, unseeded: int, monitor: Monitor, /) -> None:
        """Compare these records with the representatives that they have not met.

        Threads may do this for different records at once. A record of up to `unseeded` letters
        needs no shared k-mer.
        """
    def choose(self, end: int, unseeded: int, monitor: Monitor, /) -> int:
        """In turn, make a representative of each record that is like none. Gives their letters."""
    def memberships(self) -> list[tuple[int, float, bool]]:
        """For each record, its representative, the identity, and whether on the minus strand."""
