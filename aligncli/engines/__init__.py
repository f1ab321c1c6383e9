"""The algorithms. They take records and give results, and know no format and no flag."""
