"""Writers of dot plots: characters for a terminal, and pictures."""
