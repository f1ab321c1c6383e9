"""Exact, fast sequence alignment. Names in the subpackages are private and may change."""

__version__ = "0.1.0"
