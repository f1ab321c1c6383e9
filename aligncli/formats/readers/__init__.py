"""Readers of sequence files: from bytes, through one parser for each format, to records."""
