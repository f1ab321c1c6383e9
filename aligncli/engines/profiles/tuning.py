"""The constants that decide what a profile finds, and with what E-value.

Those for protein were chosen on two thirds of the benchmark's SCOP queries, and those for DNA on
tRNAs and on random sequences.
"""

from math import inf
from typing import NamedTuple


class Rule(NamedTuple):
    """How one kind of profile is built and judged."""

    # The weights of the prior and of the gap costs, against the observations in a column.
    pseudocount: float
    gap_pseudocount: float
    # Forward adds up many alignments, so a chance score lies this many nats above Smith-Waterman's.
    forward_excess: float
    # The most nats by which Forward may raise a hit. Every target that might gain enough has to be
    # traced, so more is slower. It is negative where Smith-Waterman's chance scores are high too.
    headroom: float
    gap_factor: float = 1  # on the chance that a gap opens, which follows from its cost
    weak_excess: float = 0  # more of that excess, for each nat under `STRONG_FORWARD`
    # Where a target shares the profile's bias, as AT-rich DNA may, the sum would grow with the
    # band. So the mean odds of its letters are held to this.
    most_mean_odds: float = inf
    flattening: float = 0  # the background's share in the replacements that the matrix expects
    # The prior is the product of these powers of the odds from the matrix and from each model.
    matrix_power: float = 1
    builtin_power: float = 0
    esm_power: float = 0


# By the kind of the context model, or with none by the alphabet.
RULES = {
    "dna": Rule(11, 0.5, 1, 6, weak_excess=0.17, most_mean_odds=1.05, flattening=0.25),
    "protein": Rule(11, 8, 5.2, 0.5),
    "builtin": Rule(11, 5, 6.5, -0.8, 1.2, matrix_power=0.75, builtin_power=0.7),
    "esm": Rule(11, 5, 7.5, -1.5, 1.2, matrix_power=0.75, builtin_power=0.3, esm_power=0.5),
}
# A shorter query stays a sequence, as a model's soft scores would hide even its copies.
SHORTEST_FOR_CONTEXT = 25
ROWS_FOR_CONTEXT = 16  # the most of a family that the built-in model reads
# The columns on each side that give the mean which is taken off a model's log odds, and the
# diversity from which a column's observations are estimated.
COMPOSITION_REACH, DIVERSITY_REACH = 40, 10
# An end of a hit stays out of a profile if it scores less for each column than this share of the
# mean.
LEAST_DENSITY = 0.1

STRONG_FORWARD = 22  # nats, under which the many poor alignments in a band add much to a sum
FORWARD_BAND = 24  # diagonals on each side of the best alignment
# A genome has many genes of one family, so a DNA profile lists those up to this E-value within it.
FURTHER_DNA_EVALUE = 0.1
