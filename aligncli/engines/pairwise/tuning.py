"""The thresholds that choose a pair's kernel and strands. Each aligner has its own `Budget`."""

LONG_PAIR = 20_000  # letters in both sequences, from which pruning by score bounds saves time
MOST_CELLS_IN_A_LANE = 1 << 28  # larger pairs are not batched for the lane kernel
PAIRS_FOR_LANES, SHORT_PAIR_CELLS = 512, 8_000_000  # in a batch; a quarter as many if not short
BRIEF_CELLS = 50_000_000  # a smaller run of a vector kernel ends before threads would help
NARROW_BAND = 5000  # up to this limit on the distance, bit-vectors beat tiles at any length
BOX_SIDE = 16  # smaller boxes fit the general kernel's region more closely, and slow the vector one
CLOSE_FIT = 0.7  # of an exact copy's score; above it, the minus strand is not tested
