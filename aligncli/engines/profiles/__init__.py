"""Search with the profile of a family, and iterated search, which builds its own profiles."""
