"""CLUSTAL alignments with their conservation line."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import repeat

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import DataError
from aligncli.core.multiple_alignments import folded_columns
from aligncli.formats.writers.base import Writer, without_spaces

# The groups of Clustal W: a column within a strong one gets ':', within a weak one '.'.
_STRONG_GROUPS = "STA NEQK NHQK NDEQ QHRK MILV MILF HY FYW"
_WEAK_GROUPS = "CSA ATV SAG STNK STPA SGND SNDEQK NDEQHK NEQHRK FVLIM HFY"


def conservation_line(rows: Sequence[str], alphabet: Alphabet) -> str:
    """Clustal's mark for each column: "*", ":", "." or a space."""
    if len(rows) == 2:  # pairs come by the thousand, and have few different columns
        return "".join(map(_pair_mark, *map(alphabet.fold, rows), repeat(alphabet.is_protein)))
    columns = map(frozenset, folded_columns(rows, alphabet))
    return "".join(map(_mark, columns, repeat(alphabet.is_protein)))


@lru_cache(maxsize=4096)
def _pair_mark(one: str, other: str, is_protein: bool) -> str:
    return _mark(frozenset((one, other)), is_protein)


@lru_cache(maxsize=4096)
def _mark(column: frozenset[str], is_protein: bool) -> str:
    if len(column) == 1:
        return " " if "-" in column else "*"
    if is_protein and any(map(column.issubset, _STRONG_GROUPS.split())):
        return ":"
    return "." if is_protein and any(map(column.issubset, _WEAK_GROUPS.split())) else " "


def clustal_alignment(
    names: Sequence[str], rows: Sequence[str], alphabet: Alphabet, width: int
) -> Iterator[str]:
    """The lines of one alignment, wrapped at `width` columns."""
    for name, row in zip(names, rows, strict=True):
        if alphabet.is_text and any(map(str.isspace, row)):
            raise DataError(f"CLUSTAL cannot hold the spaces in {name}; use -f plain or -f tsv")
    margin = max(16, max(map(len, names)) + 2)
    labels = [without_spaces(name).ljust(margin) for name in [*names, ""]]
    lines = [*rows, conservation_line(rows, alphabet)]
    yield "CLUSTAL multiple sequence alignment by aligncli\n\n\n"
    for start in range(0, len(rows[0]), width):
        for label, line in zip(labels, lines, strict=True):
            yield f"{label}{line[start : start + width]}\n"
        yield "\n"


class ClustalWriter(Writer):
    """Writes each pair as a CLUSTAL alignment."""

    def _lines(self, pair: Alignment) -> Iterator[str]:
        if pair.path.length:  # the format cannot hold an alignment of no columns
            names, rows = (pair.query.name, pair.target.name), (pair.query_row, pair.target_row)
            yield from clustal_alignment(names, rows, self.method.alphabet, self.style.width)
