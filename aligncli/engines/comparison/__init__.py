"""How samples differ from a reference: placing, piling up, rearrangements and genes."""
