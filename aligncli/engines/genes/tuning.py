"""The constants that decide which genes a search reports, and what it says of them.

Lengths are in bases. docs/methods/splicing.md says what each does to a result.
"""

from aligncli.engines.similarity.statistics import SetSize

# A search with introns.
BLOCK = SetSize(16_000_000, 100_000)  # of the genome, in one task
PAIRS_IN_A_TASK = 64
CHAIN_BEYOND_CHANCE = -3  # in nats, above the logarithm of the cells of the whole search
# A gene is listed if it has this share of the score of a better one for the same part of the query.
# A chain is aligned if it has the second share, since seeds miss more of a diverged copy.
LEAST_SHARE, LEAST_CHAIN_SHARE = 0.5, 0.45
MAY_OVERTAKE = 0.7  # the share of the last chain within --max-hits that a further one needs
# A weaker chain is aligned too if it has these nats, and is for another part of the query. So is
# one near a contig's end with so many times the score for each letter, as the better one is then a
# paralogue.
LEAST_PIECE, PIECE_LEAD = 50, 1.1
MOST_GENES = 200  # of a query, unless a limit asks for more
CANDIDATES_HELD = 5  # for each of those, while the genome is read
FLANK = 100_000  # beside a chain, in which its other exons are looked for

# Joining the pieces of a gene.
# A piece needs the first E-value. A stricter --evalue holds for it only down to the second.
PIECE_EVALUE, LEAST_PIECE_EVALUE = 0.1, 1e-3
LONGEST_FLANK = 3000  # letters of its target that a hit keeps on each side, to be aligned again
LEAST_NEW_BASES = 12  # that a piece adds
IDENTITY_MARGIN = 15  # in percent, between two pieces
AT_AN_END = 60  # of a contig, or of another piece
LONGEST_OVERLAP = 300  # of two contigs, or of two pieces on one
SHORTEST_INSERTION, LONGEST_INSERTION = 50, 20_000
LONGEST_INSERTION_AT_AN_END = 3_000  # since an assembly breaks within an insertion sequence

# Judging a gene.
# A whole gene may lack so many bases at its ends, or so many times its share of mismatches, up to
# this share of its length.
ALWAYS_WHOLE, MISSING_FOR_DIVERGENCE, MOST_MISSING = 9, 2, 0.1
LONG_GAP, MOST_DELETED = (
    60,
    0.25,
)  # an inner gap that counts as missing: among exons, and as a share
# A frameshift or a stop says nothing so close to an insertion, or to the place of a missing exon.
BESIDE_AN_EDGE, SHORTEST_MISSING_EXON = 45, 24
# In a protein's gene, so many residues on each side of one need this share of the overall identity.
BESIDE_A_FAULT, FIT_BESIDE_A_FAULT = 12, 0.5
# At this percent identity, so many residues with no more than these matches are not in the gene.
CLOSE_ENOUGH, UNFIT_RESIDUES, MATCHES_BY_CHANCE = 75, 30, 5
FRAME_RESTORED_WITHIN = 45  # two gaps that make up for each other are then no frameshifts
# An allele of DNA codes if it is a whole gene, or if it has an open frame of so many codons that
# makes most of it. The second number suffices alone.
LONG_FRAME, SURE_FRAME, MOST_OF_AN_ALLELE = 100, 200, 0.8

# An allele's entry may be longer than another's, as with its flanks, and so score more though it
# differs more. One that fits nearly exactly wins all the same, unless it is only a piece.
NEARLY_EXACT, NO_MERE_PIECE = 0.97, 0.85
FAR_LONGER = 3  # than the genes, which makes a side the genome
