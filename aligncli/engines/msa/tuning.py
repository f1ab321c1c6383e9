"""The constants that decide how accurate the fast, accurate and backbone methods are.

docs/methods/msa.md says more of the families that they were chosen on.
"""

from typing import NamedTuple


class Tuning(NamedTuple):
    """The constants that differ between DNA and protein."""

    # The fast method. Opening a gap includes its first letter, and extending one at a row's end
    # costs only a share. Random DNA matches often, so its fragments need freer ends.
    gap_open: float
    gap_extend: float
    end_gap_share: float
    # The pair HMM. These turn a letter score into odds, and the offset keeps the weight of aligning
    # unrelated sequences from growing with their length.
    bits_per_point: float
    bits_per_pair: float
    # The weights of opening and of extending a gap. One at an end must outweigh an inner gap of its
    # length by more than a chance match does a mismatch, or the last letters are torn off.
    short_gap: tuple[float, float]
    long_gap: tuple[float, float]
    short_end_gap: tuple[float, float]
    # Protein posteriors are spread more widely, and their faint ones cost time for no gain.
    least_posterior: float
    least_link: float


TUNINGS = {
    # The gap costs are FAMSA's. The rest was chosen on balifam100 and balifam1000, and adjusted on
    # random pieces and on two thirds of balifam, SABRE and OXBench.
    "protein": Tuning(
        gap_open=14.85,
        gap_extend=1.25,
        end_gap_share=0.5,
        bits_per_point=0.36,
        bits_per_pair=-0.04,
        short_gap=(0.013, 0.52),
        long_gap=(0.0013, 0.92),
        short_end_gap=(0.13, 0.7),
        least_posterior=0.03,
        least_link=0.02,
    ),
    # Chosen on 16S genes that the benchmark does not use.
    "dna": Tuning(
        gap_open=9.0,
        gap_extend=1.0,
        end_gap_share=0.1,
        bits_per_point=0.45,
        bits_per_pair=-0.25,
        short_gap=(0.008, 0.45),
        long_gap=(0.001, 0.9),
        short_end_gap=(0.05, 0.8),
        least_posterior=0.01,
        least_link=0.003,
    ),
}


class VectorTuning(NamedTuple):
    """The pair HMM's odds for two residues that have vectors from a model of their context."""

    bits: float  # for equal vectors, and less in proportion to their cosine
    bits_per_point: float
    bits_per_pair: float


# Chosen on two thirds of SABRE, OXBench, HomFam and balifam.
VECTOR_TUNINGS = {"builtin": VectorTuning(0.6, 0.33, -0.06), "esm": VectorTuning(3, 0.25, -0.2)}
MOST_WITH_VECTORS = 100  # sequences; on balifam's larger families, no model gained at any weight
SHORTEST_WITH_VECTORS = 40  # residues; a model takes the ends of a fragment for those of a protein
DNA_MATCH, DNA_TRANSITION, DNA_TRANSVERSION = 3.0, -1.0, -2.0
PROTEIN_MATRIX = "PFASUM43"
STOP_WITH_STOP = 6.0  # which the matrix lacks; about what a residue scores with itself

# As in FAMSA, default gap costs grow by this share for each doubling of a family beyond this size.
GAP_GROWTH, SMALL_FAMILY = 0.14, 45

# All that follow were chosen on balifam100 and balifam1000, whole and in fragments.
END_GAP = 0.001  # the least weight of a gap at an end, however long
APART = 1.0  # the weight of having no letters in common, so that fragments are not forced together
# A fragment may start and end anywhere. The weight of its end gaps rises to the first of these as
# its share of the full length falls from the second to the third.
FRAGMENT_END_GAP, WHOLE_SHARE, FRAGMENT_SHARE = 0.05, 0.8, 0.4
# This keeps the branches between near copies short, since branch lengths set the weights.
NEAR_COPY_SCALE = 0.1
REALIGNED_CUTS = 10

BACKBONE_SIZES = 150, 100, 70, 50  # the first that is affordable
SHORTEST_IN_BACKBONE = 0.5  # of the full length

# The rest was chosen on two thirds of HomFam, SABRE, OXBench and balifam.
# The members of the backbone that link a sequence to it: half are its nearest, half spread out.
PARTNERS = 8
ALL_LINKED, LINKED_SHARE = 1500, 0.25  # of the sequences beyond so many
AGREEMENT = 20.0  # the score of two letters that surely belong in one column of the backbone
MOST_WITHOUT_BACKBONE = 200  # proteins

# Proteins have their gaps in loops. A place's looseness is the sum, over the letters from six
# before it to six after, of the offset's weight times the letter's. These were fitted by regression
# to the places after which the reference alignments open a gap, in bits.
LOOSE_OFFSETS = 0, -0.14, -0.14, -0.08, 0.01, 0.1, 0.28, 0.33, 0.36, 0.17, 0.08, -0.03, -0.04
LOOSE_LETTERS = {
    **{"G": 1.5, "P": 1.5, "D": 1.4, "N": 1.1, "S": 0.6, "E": 0.5, "K": 0.5, "H": 0.4, "R": 0.2},
    **{"Q": 0.1, "T": 0.0, "Y": -0.3, "A": -0.4, "W": -0.9, "F": -1.1, "V": -1.2, "L": -1.3},
    **{"M": -1.3, "I": -1.4, "C": -1.5},
}
# What a bit of looseness adds to a gap after the place and to a match in it, and a letter's own
# looseness to that match.
LOOSE_GAP, LOOSE_MATCH, LOOSE_LETTER_MATCH = 1.2, -0.07, -0.04
# The costs of gaps in the local alignments that tell whether two sequences are related.
LOCAL_GAPS = {"protein": (15, 1), "dna": (15, 4)}

# Outliers are among this share of the longest sequences, and so many times as long as the rest.
MOST_OUTLIERS, CLEARLY_LONGER, FAR_LONGER = 0.1, 1.25, 3
# The rest are pieces of one if they score this much better in it than with each other, and reach
# this share of their scores with themselves.
CLEARLY_BETTER_FIT, LEAST_FIT = 1.5, 0.3

# A stretch of DNA with this identity to a fixed row stays. Unrelated bases reach about 0.55.
RELATED_IDENTITY = 0.7
CLOSE_IDENTITY, MOST_ROWS = 0.9, 0.65  # to the consensus, in a family that has no distant member
SAME_PLACE = 30  # columns between the starts of unrelated stretches, which are then aligned
# Insertions of this length are related only if they share so many of their k-mers, whose length
# is this much over that at which each would occur once.
SHORTEST_UNRELATED, RELATED_KMERS, EXTRA_BASES = 30, 0.05, 4

NEAR_COPY_KMERS = 0.7  # the share of common 4-mers from which a pair takes no note of looseness

# The largest family that gets the accurate method by default.
AFFORDABLE_SEQUENCES, AFFORDABLE_LENGTH, AFFORDABLE_CELLS = 500, 2000, 6 * 10**9
GAP_FACTORS = 0.2, 5  # the pair HMM takes the user's gap costs within these multiples of its own
MOST_BITS = 10  # that a pair of letters is worth in the pair HMM
MOST_CANDIDATES, LONGEST_ADDED = 2000, 4000  # sequences for a backbone; letters of one added to it
ALIKE_PAIRS, ALIKE_SAMPLE = 0.9, 32  # no backbone if this share of a sample's pairs are near copies
REFINED_ROWS, REFINED_CUTS, REFINED_CELLS = 300, 100, 10**8  # what refinement can afford
CELLS_PER_LETTER = 8  # of DP, that take as long as reading and rewriting a letter of the alignment
LONG_PROFILE = 4000  # columns, beyond which anchors restrict the DP
RELATIVE_KMER_SIZES = {"protein": 5, "dna": 10}  # for finding a row's closest relative
POOR_ROW = 0.8  # of the known letters that the median row has
SHARE_OF_SNPS = 0.95  # of columns that vary, in an alignment whose constant columns were dropped

# Guide trees.
SHARE_BELOW_FULL_LENGTH = 0.75  # of all letters
LONGEST_FRAGMENT = 0.4  # of the full length
NEAR_COPY = 0.8  # the share of letters in common
SHORTEST_GENOME, MOST_CLUSTERED_GENOMES = 4000, 200  # for genomes compared by short fingerprints
# A family with more sequences, or with more bases, is clustered around a sample of a fifth as many.
MOST_CLUSTERED_AT_ONCE, MOST_BASES_AT_ONCE, SEQUENCES_PER_SEED = 20_000, 2_000_000, 5
# N may hide a fingerprint's sites. Spare ones in a run of three add no distance, so allow plenty.
LEAST_HIDDEN_PIECES, LETTERS_PER_HIDDEN_PIECE = 3, 8

# Reading frames.
ROWS_CHECKED, MOST_BROKEN = 100, 0.2  # and the share of them with early stops, in a codon alignment
MOST_FRAME_RELATIVES, CODONS_COMPARED = 12, 300  # of which the nearest is chosen, by so many codons
LEAST_FRAME_SCORE = 45  # in BLOSUM62, with that relative
SHORTEST_EXACT_MATCH = 4  # residues that place a fragment which is no more than these
CODONS_BESIDE_A_FRAMESHIFT = 6
LONG_OPEN_FRAME = 60  # codons; a wrong frame this long seldom lacks a stop

# Strands. So many lengths of k-mers describe a family; more would only add chance matches.
REMEMBERED_LENGTHS = 50
# K-mers are this much longer than those that a record would hold once each by chance. Short ones
# make the best guess at a strand, and long ones the surest case.
EXTRA_FOR_GUESS, EXTRA_FOR_PROOF = 4, 6
PROBES = 40  # k-mers that are tried first, and settle a near copy of an earlier record
LEAST_SURPRISE = 16  # -ln of the chance of sharing so many k-mers, for records to be related
STRAND_LEAD = 3.5  # standard deviations, for a guess; one unrelated record in a hundred reaches it

# Confidence. All pairs of so many rows are compared, as far as the cells allow. A column in which
# too few of them have a letter gets one more row with so many partners, for as many cells again.
FEWEST_SAMPLED_ROWS, MOST_SAMPLED_ROWS, CONFIDENCE_CELLS = 16, 64, 2 * 10**9
FEWEST_IN_COLUMN, FURTHER_PARTNERS = 5, 16


class Calibration(NamedTuple):
    """The log odds that a column's pairs are right, as a linear function."""

    offset: float
    per_posterior: float  # for the log odds of their mean posterior
    per_depth: float  # for the log of its number of letters, since more rows correct each other


# By the alphabet, or with a model of context; and by whether the method used consistency. They
# were fitted on two thirds of SABRE and balifam100, and on curated tRNAs and 16S genes. For DNA,
# depth then got less weight, since the fit trusted the loops of many tRNAs too much.
CALIBRATIONS = {
    ("protein", True): Calibration(-0.47, 1.22, 0.43),
    ("protein", False): Calibration(0, 1.17, 0.17),
    ("context", True): Calibration(-0.85, 1.1, 0.42),
    ("context", False): Calibration(-0.3, 1.13, 0.17),
    ("dna", True): Calibration(0.6, 0.7, 0.25),
    ("dna", False): Calibration(0.59, 0.74, 0.2),
}
POSTERIOR_MARGIN = 0.02  # keeps the log odds of 0 and of 1 finite

# An unrelated row, as chosen on two thirds of SABRE and balifam100 with a foreign protein added.
JUDGING_ROWS = 32
# It has so many known letters, and unless it has plenty, this share of the usual length.
SHORTEST_JUDGED, LONG_ENOUGH_TO_JUDGE, SHORTEST_JUDGED_SHARE = 40, 120, 0.7
OF_USUAL_IDENTITY = {"protein": 0.48, "dna": 0.75}  # to the consensus
BEST_OVER_CHANCE, MEAN_OVER_CHANCE = 1.6, 1.35  # local scores that show a relative
# The mean posterior of a usual row's letters reaches the first, and its own not this share of it.
PLAIN_FAMILY, OF_USUAL_SUPPORT = 0.35, 0.18
