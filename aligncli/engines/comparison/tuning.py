"""The tuned constants of `compare`. Those of the mapper and the pileup are in C++.

They were chosen on simulated samples, three Sanger traces of a plasmid, and two pairs of S. aureus
and H. pylori genomes. docs/methods/compare.md says what each does.
"""

# Gaps are dearer than in `global`, so that chance matches do not break one indel into several.
MATCH, MISMATCH, GAP_OPEN, GAP_EXTEND = 2, -4, 12, 2

# Double peaks are a span with this many two-base codes, at least one in every five bases.
LEAST_MIXED_BASES, MIXED_BASE_WEIGHT = 8, 4
# Shorter unaligned runs between or beyond pieces are put down to sequencing errors.
RAGGED_EDGE = 20

# Records tile the reference if no more than this share of their aligned bases overlap.
MOST_OVERLAP = 0.25
# They are contigs or segments if they cover this share of their targets, or so many bases.
NEARLY_WHOLE, LONGER_THAN_AMPLICONS = 0.8, 50_000
# More records with qualities than this are reads, wherever they lie.
MOST_CONTIGS_WITH_QUALITIES = 50
# An indel of this length may be half of a relocation, or span what another contig covers.
LONG_GAP = 100
# A deletion that another contig covers is a relocation if it has so many matches on each side.
FIRM_FLANK = 1000
# With more mismatches than this for each match, an alignment is taken to be to a paralogue.
DISTANT_COPY = 0.02
# A longer deletion is a part of the reference that the sample does not cover.
LONG_DELETION = 1000
# Two pieces this close on the reference are neighbours, as across the origin of a circle.
NEIGHBOURING = 100
# The two sides of a breakpoint may overlap by this much, through microhomology.
BREAKPOINT_SLACK = 25
# The ends of a circular record that overlap by so much were left so by the assembler.
LEAST_OVERLAP = 20
# Mixed gaps this close, in bases and in frequency, are taken to lie on the same molecules, unless
# each is in half of the reads, and so may as well be the other's alternative.
PHASED_DISTANCE, PHASED_FREQUENCY = 20, 0.03

SHORTEST_INTRON = 20  # a shorter gap between exons has no splice sites
SHORTEST_BARE_GENE = 30  # bases of a `gene` feature with no CDS, for it to be read as coding
# Of the first so many genes, this share more must be whole in one of the genetic codes of bacteria,
# mycoplasmas and mitochondria than in the standard code.
GENES_TRIED, LEAST_CODE_LEAD, LIKELY_CODES = 200, 0.03, (11, 4, 2)
# Changed residues are aligned from this length on, and so many matches separate two changes.
SHORTEST_ALIGNED, LEAST_ANCHOR = 4, 2
