"""Progressive profile alignment, and adding to an alignment."""
