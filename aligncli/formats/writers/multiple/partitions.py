"""Where each of several joined alignments lies, as IQ-TREE and RAxML read it."""

import re
from collections.abc import Iterator, Sequence

from aligncli.core.alphabets import Alphabet


def partitions(
    ranges: Sequence[tuple[str, int, int]], alphabet: Alphabet, as_nexus: bool
) -> Iterator[str]:
    """The ranges are names, each with its first and last column."""
    opening = "  charset" if as_nexus else "LG," if alphabet.is_protein else "DNA,"
    taken = set[str]()
    yield "#NEXUS\nbegin sets;\n" * as_nexus
    for given, first, last in ranges:
        # NEXUS takes a number for a column, and names that differ only in case for the same.
        name = re.sub(r"^(?=\d)|\W", "_", given, flags=re.ASCII)
        while name.lower() in taken:
            name += f"_{len(taken) + 1}"
        taken.add(name.lower())
        yield f"{opening} {name} = {first}-{last}{';' * as_nexus}\n"
    yield "end;\n" * as_nexus
