"""What a writer is told about a run, what it must provide, and how names are made safe to write."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, groupby
from operator import attrgetter

from aligncli.core.alignments import Alignment
from aligncli.core.errors import DataError, UsageError
from aligncli.core.records import Record, Reference
from aligncli.formats.method import MethodDescription

_WHITE_SPACE = re.compile(r"\s")
# What the specifications of SAM and VCF allow a reference to be called.
_REFERENCE_NAME = re.compile(r"(?![*=])[0-9A-Za-z!#$%&*+./:;=?@^_|~-]+")
# Control characters would break the columns, so text shows their Unicode pictures.
VISIBLE = {code: 0x2400 + code for code in range(32)}
BLAST_STANDARD = (
    *("qseqid", "sseqid", "pident", "length", "mismatch", "gapopen"),
    *("qstart", "qend", "sstart", "send", "evalue", "bitscore"),
)


@dataclass(eq=False, repr=False)
class Style:
    """How the user wants results shown."""

    columns: Sequence[str] = ()
    header: bool = True
    width: int = 60
    colour: bool = False
    steps: bool = False
    notes: Sequence[str] = ()  # of the run, which grow while it lasts


class Writer:
    """Turns results into text, in such a way that the parts of a run can be joined."""

    own_columns: Sequence[str] = ()  # in place of the job's usual ones
    needs_references = False
    shows_misses = False  # whether it is also told of the queries that had no hit
    may_show_misses = False  # whether it is told of them if the user asks
    shows_count = False  # whether it says how many optima there are, when they are listed
    joins_names = False  # whether a query's lines depend on the other queries of its name

    def __init__(self, method: MethodDescription, style: Style) -> None:
        if method.has_misses and not (self.shows_misses or self.may_show_misses):
            raise UsageError(
                "this format has no row for a query with no hit; use -f tsv for --misses"
            )
        self.method = method
        self.style = style

    def header(self, references: Iterable[Reference]) -> str:
        """The text before the first result."""
        return ""

    def body(self, alignments: Sequence[Alignment]) -> str:
        """The text of a batch of results. A writer has its own, or else `_lines` for each."""
        return "".join(chain.from_iterable(map(self._lines, alignments)))

    def _lines(self, alignment: Alignment) -> Iterable[str]:
        raise NotImplementedError

    def text(
        self, batches: Iterable[Sequence[Alignment]], references: Iterable[Reference] = ()
    ) -> Iterator[str]:
        """The whole output. Its header waits for a batch, so a run that fails prints nothing."""
        bodies = map(self.body, batches)
        first = next(bodies, "")
        yield (self.header(references) if self.style.header else "") + first
        yield from bodies


def by_query(alignments: Iterable[Alignment]) -> Iterator[tuple[Record, list[Alignment]]]:
    """Each query as it was given, with its results."""
    for _, group in groupby(alignments, attrgetter("query.key")):
        members = list(group)
        yield members[0].query.as_given, members


def without_spaces(name: str) -> str:
    """The name as one word, with `_` for each space, tab or other white space."""
    if " " not in name and name.isprintable():  # several times quicker than the pattern
        return name
    return _WHITE_SPACE.sub("_", name)


@lru_cache(maxsize=4096)
def reference_name(given: str, format_name: str) -> str:
    """A target's ID as SAM and VCF have it."""
    if not _REFERENCE_NAME.fullmatch(name := without_spaces(given)):
        raise DataError(
            f"{format_name} cannot hold the target ID {given}: it must be printable ASCII, with "
            "none of \\ , \" ' ` ( ) [ ] { } < >, and may not start with * or =; rename it, or "
            "use -f paf or -f tsv"
        )
    return name


def without_tabs(name: str) -> str:
    """The name as one cell of a tab-separated table, where spaces may stay."""
    return name.replace("\t", "_")


def text_table(columns: Mapping[str, Sequence[str]], flush_left: Container[str]) -> str:
    """Columns for people, padded below their names, then a blank line."""
    padded = []
    for name, cells in columns.items():
        pad, width = str.ljust if name in flush_left else str.rjust, max(map(len, [name, *cells]))
        padded.append([pad(cell, width) for cell in [name, *cells]])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*padded, strict=True)) + "\n"


def counted(count: int, noun: str, plural: str = "") -> str:
    """A number and its noun."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
