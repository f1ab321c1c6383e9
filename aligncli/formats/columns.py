"""The named columns of a result, for the formats that let the user pick them."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.views import one_based
from aligncli.scoring.numbers import all_digits, format_number

Value = str | float


class Column(NamedTuple):
    value: Callable[[Alignment], Value]
    needs_path: bool = True
    spell: Callable[[Any], str] | None = None  # for a number that is not printed in full

    def text(self, alignment: Alignment) -> str:
        value = self.value(alignment)
        return value if isinstance(value, str) else (self.spell or format_number)(value)


def _evalue(alignment: Alignment) -> float:
    # Some awks take a number this close to the smallest double for a word.
    evalue = alignment.evalue or 0
    return float(f"{evalue:.3g}") if evalue > 1e-300 else 0


COLUMNS = {
    "query": Column(attrgetter("query.name"), needs_path=False),
    "target": Column(attrgetter("target.name"), needs_path=False),
    "qlen": Column(attrgetter("query.full_length"), needs_path=False),
    "tlen": Column(attrgetter("target.full_length"), needs_path=False),
    "score": Column(attrgetter("score"), needs_path=False),
    "distance": Column(attrgetter("score"), needs_path=False),
    "length": Column(attrgetter("path.length")),
    "matches": Column(attrgetter("matches")),
    "mismatches": Column(attrgetter("mismatches")),
    "ambiguous": Column(attrgetter("ambiguous")),
    "gaps": Column(attrgetter("path.gaps")),
    "gap_opens": Column(attrgetter("path.gap_opens")),
    "identity": Column(lambda alignment: round(alignment.identity, 2)),
    "strand": Column(attrgetter("strand"), needs_path=False),
    "qstart": Column(lambda alignment: one_based(alignment.query_span)[0]),
    "qend": Column(lambda alignment: one_based(alignment.query_span)[1]),
    "tstart": Column(lambda alignment: one_based(alignment.target_span)[0]),
    "tend": Column(lambda alignment: one_based(alignment.target_span)[1]),
    "cigar": Column(lambda alignment: alignment.path.cigar or "*"),
    "transcript": Column(attrgetter("transcript")),
    "qaln": Column(attrgetter("query_row")),
    "taln": Column(attrgetter("target_row")),
    "lcs": Column(attrgetter("subsequence")),
    "count": Column(attrgetter("count"), needs_path=False, spell=all_digits),
    "evalue": Column(_evalue, needs_path=False, spell="{:g}".format),
    "bitscore": Column(lambda alignment: round(alignment.bitscore or 0, 1), needs_path=False),
}
_SPECIAL = {"score", "distance", "lcs", "count", "evalue", "bitscore"}


def columns_with(*special: str) -> list[str]:
    """The columns that every alignment has, and the named ones that only some jobs give."""
    return [name for name in COLUMNS if name not in _SPECIAL or name in special]
