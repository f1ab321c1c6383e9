from array import array
from collections.abc import Sequence
from enum import Enum
from typing import TypeAlias, overload

# The fields of `aligncli.core.alignments.Path`, in order.
_Path: TypeAlias = tuple[int, int, int, int, str, int, int, int, int]

class Sequences:
    def __init__(self, joined: bytes, lengths: Sequence[int], /) -> None: ...

class Pairs:
    """Each row is a query, its first target, and the target after its last."""

    def __init__(
        self, queries: Sequences, targets: Sequences, rows: Sequence[tuple[int, int, int]], /
    ) -> None: ...

class Scoring:
    def __init__(
        self, pair_scores: Sequence[int], alphabet_size: int, gap_open: int, gap_extend: int, /
    ) -> None: ...

class Monitor:
    def done(self) -> int: ...
    def cancel(self) -> None: ...

class Mode(Enum):
    GLOBAL = ...
    FREE_QUERY_ENDS = ...
    FREE_TARGET_ENDS = ...
    FREE_BOTH_ENDS = ...
    LOCAL = ...

class TileLimits:
    column_bytes: int
    tile_bytes: int
    checkpoint_bytes: int
    anchor_spacing: int

NO_FLOOR: int

class PairAligner:
    """Aligns one short pair of strings at a time. It holds the GIL, so threads may share it."""

    def __init__(self, scoring: Scoring, mode: Mode, codes: bytes, /) -> None:
        """`codes` maps each of the 256 bytes to a letter's code, or to 255 to refuse it."""
    def align(self, query: str, target: str, /) -> tuple[int, _Path] | None:
        """The score and path; None for a refused or non-ASCII letter, or over 2**20 cells."""

def tiled_scores(
    pairs: Pairs, scoring: Scoring, mode: Mode, monitor: Monitor, limits: TileLimits, floor: int, /
) -> list[int]: ...
def tiled_alignments(
    pairs: Pairs, scoring: Scoring, mode: Mode, monitor: Monitor, limits: TileLimits, floor: int, /
) -> list[tuple[int, _Path]]: ...
def lower_bounds(
    pairs: Pairs, scoring: Scoring, mode: Mode, monitor: Monitor, limits: TileLimits, /
) -> list[int]: ...
def anchors(pairs: Pairs, spacing: int, monitor: Monitor, /) -> list[list[tuple[int, int]]]: ...
def local_scores(pairs: Pairs, scoring: Scoring, monitor: Monitor, /) -> list[int]: ...
def edit_distances(
    pairs: Pairs, limit: int, free_pairs: Sequence[tuple[int, int]], monitor: Monitor, /
) -> list[int]: ...
def indel_distances(pairs: Pairs, monitor: Monitor, /) -> list[int]: ...
def best_moves(
    sequences: Sequences,
    scoring: Scoring,
    transitions: Sequence[tuple[int, int, int, int]],
    monitor: Monitor,
    /,
) -> list[int]: ...
def hamming_distances(pairs: Pairs, free_pairs: Sequence[tuple[int, int]], /) -> list[int]: ...
def ungapped_paths(pairs: Pairs, /) -> list[_Path]: ...
def fill_shared_prefixes(
    text: object, suffixes: object, shared: object, monitor: Monitor, /
) -> None: ...

class GapShape(Enum):
    AFFINE = ...
    CONCAVE = ...
    ARBITRARY = ...

class GapCosts:
    def __init__(
        self,
        shape: GapShape,
        by_length: Sequence[int],
        query_letters: Sequence[int],
        target_letters: Sequence[int],
        /,
    ) -> None: ...

class GeneralAligner:
    def __init__(self, scoring: Scoring, gaps: GapCosts, mode: Mode, memory: int, /) -> None: ...
    def scores(self, pairs: Pairs, monitor: Monitor, /) -> list[int]: ...
    def alignments(self, pairs: Pairs, monitor: Monitor, /) -> list[tuple[int, _Path]]: ...
    def optima(self, pairs: Pairs, most_edges: int, monitor: Monitor, /) -> list[bytes]:
        """The edges of `general/walk.hpp`, as pairs of 64-bit numbers."""
    def best_few(
        self, pairs: Pairs, count: int, least: int, monitor: Monitor, /
    ) -> list[list[tuple[int, _Path]]]: ...
    def cells(self, pairs: Pairs, monitor: Monitor, /) -> list[list[list[int]]]:
        """Column by column, each with its scores as a start and after a pair, an I and a D."""

class DamagedIndexError(Exception): ...

class Pages:
    def __init__(self, file: memoryview, page_count: int, /) -> None: ...
    def check(self, offset: int, count: int, /) -> None: ...

class Matching:
    def __init__(
        self, codes: bytes, partners: Sequence[Sequence[int]], complements: bytes, /
    ) -> None: ...

class HitRules:
    def __init__(
        self, edits: int, hamming: bool, circular: bool, all_ends: bool, best: bool, /
    ) -> None: ...

class Text:
    @overload
    def __init__(self, letters: bytes, starts: Sequence[int], /) -> None: ...
    @overload
    def __init__(
        self, pages: Pages, letters_offset: int, starts_offset: int, records: int, /
    ) -> None: ...

class PieceFilter:
    def __init__(
        self,
        pages: Pages,
        shards: Sequence[tuple[int, int, int, int]],
        sample_step: int,
        symbols: bytes,
        matching: Matching,
        longest_piece: int,
        most_places: int,
        /,
    ) -> None: ...

def fill_shard(
    symbols: bytearray,
    suffixes: object,
    sample_step: int,
    blocks: array[int],
    samples: array[int],
    monitor: Monitor,
    /,
) -> None: ...
def occurrences(
    patterns: Sequences,
    plus_and_minus: tuple[bool, bool],
    text: Text,
    pieces: PieceFilter | None,
    matching: Matching,
    rules: HitRules,
    monitor: Monitor,
    /,
) -> list[list[tuple[int, int, int, bool, int, _Path]]]:
    """Each pattern's hits: record, start, end, whether on the minus strand, distance and path."""

class Neighbourhood:
    def __init__(
        self, scoring: Scoring, letters: int, threshold: int, screens: Sequence[int], /
    ) -> None: ...

class NullModel:
    def __init__(
        self,
        letters: int,
        nats_per_unit: float,
        reach: int,
        counts_own_pair: bool,
        longest_period: int,
        repeat_cost: int,
        repeat_weight: float,
        /,
    ) -> None: ...

class Rescorer:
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

def mask_simple_parts(
    sequences: Sequences, letters: int, word: int, window: int, level: float, repeats: int, /
) -> bytes: ...
def seeded_hits(
    queries: Sequences,
    masked_queries: Sequences,
    targets: Sequences,
    scoring: Scoring,
    word_size: int,
    neighbourhood: Neighbourhood | None,
    drops: tuple[int, int, int],
    triggers: Sequence[int],
    floors: Sequence[int],
    monitor: Monitor,
    /,
) -> list[tuple[int, int, int, _Path]]: ...

# The fields of `aligncli.core.trees.Merge`, in order.
_Merge: TypeAlias = tuple[int, int, float, float]

class DistanceRows:
    def __init__(self, rows: Sequence[Sequence[float]], /) -> None: ...
    def row(self, index: int, /) -> list[float]: ...

def distance_rows(
    sequences: Sequences, first: int, end: int, earlier_only: bool, monitor: Monitor, /
) -> DistanceRows: ...

class SingleLinkage:
    def add(self, rows: DistanceRows, /) -> None: ...
    def merges(self) -> list[_Merge]: ...

class DistanceMatrix:
    def add(self, rows: DistanceRows, /) -> None: ...
    def upgma(self, monitor: Monitor, /) -> list[_Merge]: ...
    def neighbour_joining(self, monitor: Monitor, /) -> list[_Merge]: ...

class ProfileCosts:
    def __init__(
        self,
        pairs: Sequence[Sequence[float]],
        opening: float,
        extension: float,
        end_extension: float,
        /,
    ) -> None: ...

class Profile:
    def __init__(self, rows: Sequence[bytes], weights: Sequence[float], /) -> None: ...
    @property
    def width(self) -> int: ...
    @property
    def weight(self) -> float: ...
    def consensus(self) -> bytes: ...

def align_profiles(
    first: Profile,
    second: Profile,
    costs: ProfileCosts,
    band: Sequence[tuple[int, int]],
    trace_bytes: int,
    monitor: Monitor,
    /,
) -> tuple[bytes, bytes]:
    """A layout for each: a zero for each of its columns, and gaps between them."""

def merge_profiles(
    left: Profile, left_layout: bytes, right: Profile, right_layout: bytes, /
) -> Profile: ...
def spread_row(row: bytes, layout: bytes, /) -> bytes: ...
def without_empty_columns(rows: Sequence[bytes], /) -> list[bytes]: ...
def with_gaps_leftmost(
    rows: Sequence[bytes], block_sizes: Sequence[int], unknown: bytes, monitor: Monitor, /
) -> list[bytes]: ...

class PairModel:
    def __init__(
        self,
        odds: Sequence[float],
        alphabet_size: int,
        short_gap: tuple[float, float],
        long_gap: tuple[float, float],
        end_gap: float,
        apart: float,
        /,
    ) -> None: ...

class Posteriors:
    def __init__(self, sequences: Sequences, /) -> None: ...
    def compute(
        self, model: PairModel, query: int, least: float, monitor: Monitor, /
    ) -> list[float]: ...
    def matches(self, one: int, other: int, /) -> list[tuple[int, int, float]]: ...

class LinkedGroup:
    @overload
    def __init__(self, posteriors: Posteriors, sequence: int, weight: float, /) -> None: ...
    @overload
    def __init__(
        self,
        posteriors: Posteriors,
        left: LinkedGroup,
        right: LinkedGroup,
        witness_weights: Sequence[float],
        least: float,
        monitor: Monitor,
        /,
    ) -> None: ...
    def realign(self, chosen: Sequence[int], monitor: Monitor, /) -> None: ...
    def columns(self) -> list[tuple[int, list[int]]]: ...
