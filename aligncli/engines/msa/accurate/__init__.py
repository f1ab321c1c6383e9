"""Pair-HMM posteriors, consistency and maximum expected accuracy."""
