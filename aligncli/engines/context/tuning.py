"""How an ESM-2 model is read. These were chosen on two thirds of SABRE."""

# A family's vectors have so many directions, which come from a sample of its proteins. Each is
# divided by this power of its variance, or the few largest would decide alone.
VECTOR_SIZE, PROTEINS_FOR_AXES, WHITENING = 128, 100, 0.25
MASKED_PASSES = 8  # each of which masks every eighth residue
