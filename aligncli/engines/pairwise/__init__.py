"""Pairs of sequences: forming them, batching them and choosing their kernel."""
