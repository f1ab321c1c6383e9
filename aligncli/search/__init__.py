"""Searching a database: for similar sequences, or for every occurrence of a pattern."""
