"""Database search for similar sequences: exhaustive, or by seed and extend."""
