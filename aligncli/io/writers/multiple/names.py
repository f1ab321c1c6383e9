"""IDs that hold spaces or tabs, as whole headers do, made fit for formats that forbid them."""

import re

_WHITESPACE = re.compile(r"\s")
_WHITESPACE_BUT_SPACE = re.compile(r"[^\S ]")


def as_word(name: str) -> str:
    """For a format in which any whitespace ends an ID."""
    return _WHITESPACE.sub("_", name)


def as_cell(name: str) -> str:
    """For a table, which can hold spaces but not tabs."""
    return _WHITESPACE_BUT_SPACE.sub("_", name)
