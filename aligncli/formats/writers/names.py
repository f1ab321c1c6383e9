"""Names for the formats in which white space ends a field."""

import re

_WHITE_SPACE = re.compile(r"\s")
# What the specifications of SAM and VCF allow a reference to be called.
REFERENCE_NAME = re.compile(r"(?![*=])[0-9A-Za-z!#$%&*+./:;=?@^_|~-]+")


def without_spaces(name: str) -> str:
    """The name as one word, with `_` for each space, tab or other white space."""
    if " " not in name and name.isprintable():  # several times quicker than the pattern
        return name
    return _WHITE_SPACE.sub("_", name)


def without_tabs(name: str) -> str:
    """The name as one cell of a tab-separated table, where spaces may stay."""
    return name.replace("\t", "_")
