"""Dot plots: finding the words that two sequences share, and drawing them."""
