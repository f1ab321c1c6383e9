"""The constants that decide what a search finds, with what E-value, and how fast.

Scores are in nats, that is score times lambda, so that they suit every matrix.
docs/methods/search.md says what each does to a result.
"""

from typing import NamedTuple

from aligncli.engines.similarity.statistics import SetSize


class MaskRule(NamedTuple):
    """Low-complexity masking, which does the job of DUST and SEG."""

    kmer_size: int
    window: int
    level: float
    repeats: int


class Seeding(NamedTuple):
    """The word sizes, X-drops and thresholds of seed and extend for one alphabet."""

    word_size: int
    word_sizes: range
    shortest_query: int
    mask_rule: MaskRule
    x_drops: tuple[float, float, float]  # ungapped, then the least and the most for gapped
    # BLAST's gap trigger: an ungapped HSP is extended with gaps if it scores this plus the log of
    # the query's length, capped at `longest`. So chance extensions do not grow with the query.
    trigger: float
    longest: int


class Strictness(NamedTuple):
    """What a search for strong hits adds to those thresholds, as weak seeds are mostly chance."""

    threshold: int  # of neighbouring words, BLAST's T
    trigger: float
    allowance: float  # how far below the trigger a seed with its flanks may score


# Chosen for recall and speed beside BLAST+, on the benchmark's genes and proteins.
SEEDING = {
    "dna": Seeding(11, range(4, 257), 0, MaskRule(3, 64, 2, 5), (13, 19, 69), 11.4, 10_000),
    "protein": Seeding(3, range(2, 6), 16, MaskRule(1, 12, 2, 4), (5, 9, 22), 7, 1000),
}
# With two mismatches, a shorter stretch of DNA may have no seed of 11. A primer, even with an
# adapter, is searched exhaustively unless it has such a stretch without a degenerate base.
SHORTEST_SEEDED_DNA, LONGEST_PRIMER = 36, 100
NEIGHBOUR_THRESHOLDS = {2: 8, 3: 11, 4: 15, 5: 20}  # by word size, in BLOSUM62's units
HIGHEST_TRIGGER = 0.7  # of what a typical query of the same length scores against itself
STRONG_EVALUE = 1e-3
FOR_ANY_HITS, FOR_STRONG_HITS = Strictness(0, 0, 1), Strictness(2, 2, 2)
# Milder for translated queries, which would otherwise miss too many hits that blastx finds.
FOR_STRONG_HITS_OF_DNA = Strictness(1, 1, 2)


# The sizes of a task: a group of queries, and a block of the database.
EXHAUSTIVE_GROUP, EXHAUSTIVE_BLOCK = SetSize(4_000, 16), SetSize(4_000_000, 16_384)
SEEDED_TASK_SIZES = {
    "dna": (SetSize(1_000_000, 20_000), SetSize(16_000_000, 100_000)),
    "protein": (SetSize(260_000, 20_000), SetSize(2_000_000, 100_000)),
}
# Long targets are seeded in chunks, which threads share. The cuts do not depend on the number of
# threads, so neither do the hits. The overlap holds the longest word with its flanks.
SEEDED_CHUNK, SEEDED_OVERLAP = 1 << 18, 512
# sw cuts longer targets into chunks, which overlap by the longest possible alignment.
LONGEST_WHOLE_TARGET, OVERLAPS_PER_CHUNK, SHORTEST_CHUNK = 50_000, 16, 4096
# With many query letters, this much of a stream is read first. A larger known size raises the least
# reportable score, so fewer chance hits are traced.
MANY_QUERY_LETTERS, READ_AHEAD, BYTES_PER_LETTER_AHEAD = 1500, 16_000_000, 50
# A circle is unrolled by this many query lengths, plus a margin for the composition window.
LONGEST_HIT, HIT_MARGIN = 2, 64

SIGNIFICANT_EVALUE = 1e-3  # within one target; sw lists a pair's further HSPs up to this
ROUND_GROWTH = 3  # each round, sw traces this many times the HSPs that a pair has so far
MOST_REPEAT_COLUMNS = 65_000  # in all, of the shifted alignments of a tandem repeat, as in blast
WEAK_COPY_SHARE = 0.5  # of the best score, which a short query's further HSPs need
LONGEST_PEPTIDE = 20  # sw skips such a query if even a perfect match could not be reported
NEARLY_WHOLE = 0.8  # of a query; a hit this long that the correction drops gets a note


class Spaced(NamedTuple):
    """The seeds of the fast method, and what lets a pair through to be aligned."""

    shape: str  # with 1 for each letter of a word that counts
    classes: str  # the reduced alphabet
    threshold: float  # that a neighbouring word must score
    widest_drop: float  # below the best word's score, which bounds the neighbours of rare words
    short_query: int  # a shorter query has few words, so it gets more neighbours:
    leniency: float  # `threshold` and `widest_drop` are relaxed by this much
    # The filter around a seed. A pair of letters counts 1 for each of these two reduced alphabets
    # in which they are equal. The window needs its chance mean, plus `seed_likeness`, plus so many
    # standard deviations.
    likeness_classes: tuple[str, str]
    seed_likeness: float
    deviations: float
    allowance: float  # an ungapped HSP this far below the trigger may be part of a chain
    excess: float  # a pair's best chain must score this much above the trigger


# Chosen for recall and speed in Swiss-Prot, with 1,000 proteins that are not in the benchmark.
SPACED = Spaced(
    shape="11101011",
    classes="A ST C DN EQ KR G H P FY W IV LM",
    threshold=8,
    widest_drop=1.5,
    short_query=120,
    leniency=1,
    likeness_classes=("A ST C DN EQ KR G H P FY W IV LM", "AST C DNEQKR G H P FYW ILVM"),
    seed_likeness=8,
    deviations=3.5,
    allowance=1.5,
    excess=2,
)
# Each query group costs one pass over the database, so groups are large. Ranking works within a
# block, so blocks are as large as memory allows.
RANKED_GROUP, RANKED_BLOCK = SetSize(1_000_000, 20_000), SetSize(1 << 28, 1_000_000)
# Estimates are made best first. After so many in a row below the cutoff, a query's other targets or
# a target's other HSPs are taken to be below it too.
MOST_MISSED_TARGETS, MOST_MISSED_HSPS = 12, 3
SMALLEST_ROUND = 4  # pairs of one query
CUTOFF_MARGIN = 1.1  # multiplies the cutoff after a round that left the last hit unchanged

# With profiles, a pair goes to Smith-Waterman if its best ungapped score exceeds the log of query
# length times target length by this much. Chosen on a third of the benchmark's SCOP queries.
GAPLESS_EXCESS = 2.2
SCREENED_GROUP, SCREENED_BLOCK = SetSize(2_000, 8), SetSize(64_000_000, 250_000)


class Composition(NamedTuple):
    """The null model of the correction, and how much of an HSP's null score is subtracted."""

    reach: int  # the window that gives the local composition has this many letters on each side
    counts_own_pair: bool  # as part of that window
    longest_period: int  # of a tandem repeat
    # Related sequences share some bias too. So only `share` of a small null score is subtracted,
    # and of a large one all but `allowance`.
    share: float
    allowance: float
    # Random DNA has short repeats too. A null score under this share of the HSP's score is
    # ignored, and one of twice as much counts in full.
    noise: float
    rescues_weak_hits: bool


# Chosen on the benchmark's decoys and SCOP queries, and on simulated AT-rich DNA and repeats.
COMPOSITION = {
    "dna": Composition(20, False, 31, share=0, allowance=1, noise=0.05, rescues_weak_hits=True),
    "protein": Composition(20, True, 16, share=0.3, allowance=7, noise=0, rescues_weak_hits=False),
}
REPEAT_COST = 7  # to enter a repeat; chance seldom gives a shifted alignment this much
# Multiplies the score that a repeat explains. That is measured by shifting the HSP with its gaps
# fixed, which underestimates it in a diverged repeat.
REPEAT_WEIGHT = 2
# Slight bias adds up along a long, weak homology and would hide it. So a DNA HSP under `WEAK_HIT`
# nats is rescored, ignoring `SLIGHT_BIAS` nats of each column's null score. Each nat that it then
# has above `BEYOND_CHANCE` cancels `REFUND` nats of the correction.
WEAK_HIT, SLIGHT_BIAS, BEYOND_CHANCE, REFUND = 70, 0.2, 25, 3
