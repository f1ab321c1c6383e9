"""Files: the readers, the writers, and the columns that they print."""
