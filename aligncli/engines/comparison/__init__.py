"""How samples differ from a reference: mapping, pileup, rearrangements and effects on genes."""
