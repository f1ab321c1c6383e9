"""The constants that choose the k-mers and the batches of `cluster`.

Those of the filters themselves are in `native/clustering/tuning.hpp`.
"""

from typing import NamedTuple


class SeedLimits(NamedTuple):
    """The k-mers that suit an alphabet."""

    shortest: int
    longest: int
    effective_letters: float  # as many equally common ones would match as often by chance


SEEDS = {"dna": SeedLimits(6, 16, 4), "protein": SeedLimits(3, 8, 16)}
SPOILT_SHARE = 0.65  # of a pair's k-mers, that the allowed edits may spoil
KMERS_PER_LETTER = 64  # possible ones, for each letter of a usual record
MOST_CHANCE_PLACES = 256  # of a k-mer in all the records
# This share of a sample of the records may be too short for the k-mers, or have too many N.
SHORT_RECORDS, SAMPLED_RECORDS = 0.01, 2000

UNSEEDED_CELLS = 2_000_000_000  # in all pairs of an input so small that it needs no k-mers
PAIR_PADDING = 32  # letters that each record adds to those cells, for the work around them
KMERS_IN_A_SHORT_RECORD = 3  # end to end
# Short records may read the representatives for as long as so many passes over the input take, or
# for so many letters.
UNSEEDED_PASSES, UNSEEDED_LETTERS = 6, 100_000_000

FIRST_BATCH, LARGEST_BATCH = 32, 1024  # records that meet the same representatives
BATCH_GROWTH = 8  # a batch is this many times smaller than the records before it
