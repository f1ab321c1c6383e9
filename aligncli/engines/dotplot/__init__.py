"""Dot plots: finding the k-mers that two sequences share."""
