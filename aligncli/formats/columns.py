"""The named columns of a result, for the formats that let the user pick them.

A column is one entry of `COLUMNS`. Jobs and writers learn all they need from that entry.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import compress
from operator import attrgetter
from typing import Any, NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.differences import differences_text
from aligncli.core.views import one_based
from aligncli.formats.method import Method
from aligncli.scoring.numbers import all_digits, format_number

# Gives a value for each alignment of a batch: all of them text, or all of them numbers.
Values = Callable[[Sequence[Alignment], Method], list[Any]]

FRAMES = ("qframe", "tframe")
NO_VALUE = "*"


class Column(NamedTuple):
    """One column: its values, what has to be computed for them, and how they are shown."""

    values: Values
    needs_path: bool = True
    needs_count: bool = False  # of the optimal alignments
    is_common: bool = True  # if not, only the jobs that name it in `columns_with` offer it
    is_of_query: bool = False  # so it has a value also where the query has no hit
    holds_letters: bool = False  # which in the text alphabet may be tabs or line ends
    is_flush_left: bool = False  # in a table for people
    spell: Callable[[Any], str] = format_number
    blank: str = "null"  # in JSON, for a query with no hit

    def texts(
        self,
        alignments: Sequence[Alignment],
        method: Method,
        quote: Callable[[str], str] | None = None,
    ) -> list[str]:
        """The values of a batch as they are printed. `quote` applies to those that are text."""
        values = self.values(alignments, method)
        if values and not isinstance(values[0], str):
            spellings = {value: self.spell(value) for value in set(values)}  # most numbers recur
            texts = [spellings[value] for value in values]
        else:
            texts = list(map(quote, values)) if quote else values
        if not method.has_misses or self.is_of_query:
            return texts
        blank = self.blank if quote else NO_VALUE
        return [blank if hit.is_miss else text for hit, text in zip(alignments, texts, strict=True)]


def _each(value: Callable[[Alignment], str | float]) -> Values:
    return lambda alignments, method: list(map(value, alignments))


def _attribute(name: str) -> Values:
    return _each(attrgetter(name))


def _position(span: str, end: int) -> Values:
    span_of = attrgetter(span)
    return lambda alignments, method: [one_based(each)[end] for each in map(span_of, alignments)]


# The commonest columns are spelled out, which is twice as quick as `_attribute`.
def _query_names(alignments: Sequence[Alignment], method: Method) -> list[str]:
    return [alignment.query.name for alignment in alignments]


def _target_names(alignments: Sequence[Alignment], method: Method) -> list[str]:
    return [alignment.target.name for alignment in alignments]


def _scores(alignments: Sequence[Alignment], method: Method) -> list[float]:
    return [alignment.score for alignment in alignments]


def _cigars(alignments: Sequence[Alignment], method: Method) -> list[str]:
    return [alignment.path.cigar or NO_VALUE for alignment in alignments]


def _evalue(alignment: Alignment) -> float:
    # Some awks take a number this close to the smallest double for a word.
    evalue = alignment.evalue or 0
    return float(f"{evalue:.3g}") if evalue > 1e-300 else 0


def _positives(alignments: Sequence[Alignment], method: Method) -> list[int]:
    fold, score = method.alphabet.fold, cache(method.scheme.score)
    counts = []
    for each in alignments:
        pairs = zip(fold(each.query_row), fold(each.target_row), strict=True)
        kinds = Counter(compress(pairs, (step in "MR" for step in each.transcript)))
        counts.append(sum(count for pair, count in kinds.items() if score(*pair) > 0))
    return counts


def _differences(alignments: Sequence[Alignment], method: Method) -> list[str]:
    return [differences_text(each, method.alphabet, method.scheme.neutral) for each in alignments]


_special = partial(Column, needs_path=False, is_common=False)
COLUMNS = {
    "query": Column(_query_names, needs_path=False, is_of_query=True),
    "target": Column(_target_names, needs_path=False, is_flush_left=True, blank=f'"{NO_VALUE}"'),
    "qlen": Column(_attribute("query.full_length"), needs_path=False, is_of_query=True),
    "tlen": Column(_attribute("target.full_length"), needs_path=False),
    "score": _special(_scores),
    "distance": _special(_scores),
    "length": Column(_attribute("path.length")),
    "matches": Column(_attribute("matches")),
    "mismatches": Column(_attribute("mismatches")),
    "ambiguous": Column(_attribute("ambiguous")),
    "positives": Column(_positives, is_common=False),
    "gaps": Column(_attribute("path.gaps")),
    "gap_opens": Column(_attribute("path.gap_opens")),
    "identity": Column(_each(lambda alignment: round(alignment.identity, 2))),
    "strand": Column(_attribute("strand"), needs_path=False),
    "qstart": Column(_position("query_span", 0)),
    "qend": Column(_position("query_span", 1)),
    "tstart": Column(_position("target_span", 0)),
    "tend": Column(_position("target_span", 1)),
    "qcover": Column(_each(lambda alignment: round(alignment.query_cover, 2))),
    "tcover": Column(_each(lambda alignment: round(alignment.target_cover, 2))),
    "qframe": _special(_attribute("query_frame")),
    "tframe": _special(_attribute("target_frame")),
    "qtitle": Column(_attribute("query.title"), needs_path=False, is_of_query=True),
    "ttitle": Column(_attribute("target.title"), needs_path=False),
    "cigar": Column(_cigars, is_flush_left=True),
    "transcript": Column(_attribute("transcript")),
    "differences": Column(_differences, holds_letters=True),
    "qaln": Column(_attribute("query_row"), holds_letters=True),
    "taln": Column(_attribute("target_row"), holds_letters=True),
    "lcs": Column(_attribute("subsequence"), is_common=False, holds_letters=True),
    "count": _special(_attribute("count"), needs_count=True, spell=all_digits),
    "evalue": _special(_each(_evalue), spell="{:g}".format),
    "bitscore": _special(_each(lambda alignment: round(alignment.bitscore or 0, 1))),
}


def columns_with(*special: str) -> list[str]:
    """The columns that every alignment has, and the named ones that only some jobs give."""
    return [name for name, column in COLUMNS.items() if column.is_common or name in special]
