"""The constants for samples and rearrangements. Those for placing and piling up are in C++.

They were chosen on simulated samples, three Sanger traces of a plasmid, and two pairs of S. aureus
and H. pylori genomes. docs/methods/compare.md says what each does.
"""

# Gaps are dearer than in `global`, so that chance matches do not break one indel into several.
MATCH, MISMATCH, GAP_OPEN, GAP_EXTEND = 2, -4, 12, 2

# Double peaks are a stretch with this many two-base codes, at least one in every five bases.
LEAST_MIXED_BASES, MIXED_BASE_WEIGHT = 8, 4
# Fewer bases than this between or beyond pieces are only those that errors kept from aligning.
RAGGED_EDGE = 20

# Records lie side by side if no more than this share of their placed bases overlap.
MOST_OVERLAP = 0.25
# They are contigs or segments if they cover this share of their targets, or so many bases.
NEARLY_WHOLE, LONGER_THAN_AMPLICONS = 0.8, 50_000
# More records with qualities than this are reads, wherever they lie.
MOST_CONTIGS_WITH_QUALITIES = 50
# Another contig may hold what a gap of this length passes over.
LONG_GAP = 100
# That has moved if the contig with the gap goes on so far on both sides.
FIRM_FLANK = 1000
# A contig with more mismatches than this for each match is no second look at the same place.
DISTANT_COPY = 0.02
# A longer deletion is a part of the reference that the sample does not cover.
LONG_DELETION = 1000
# Two pieces this close on the reference are neighbours, as across the origin of a circle.
NEIGHBOURING = 100
# The two sides of a breakpoint may overlap by this much, where their bases are alike.
BREAKPOINT_SLACK = 25
# The ends of a circular record that overlap by so much were left so by the assembler.
LEAST_OVERLAP = 20
# Mixed gaps this close, in bases and in frequency, are taken to lie on the same molecules, unless
# each is in half of the reads, and so may as well be the other's alternative.
PHASED_DISTANCE, PHASED_FREQUENCY = 20, 0.03
