"""Any number of aligned rows, and what their columns hold."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from aligncli import native
from aligncli.core.alphabets import ASCII, Alphabet
from aligncli.core.biopython import biopython_rows
from aligncli.core.display import Frame, Printable, Printer, data_frame
from aligncli.core.markup import Markup
from aligncli.core.records import Record, record_of_row

if TYPE_CHECKING:
    from Bio import Align

_NAME_AND_RANGE = re.compile(r"(.*)[/:](\d{1,18})-(\d{1,18})")
_GAP = "\xff"  # as the kernels have it


def folded_columns(rows: Sequence[str], alphabet: Alphabet) -> Iterator[str]:
    """Each column of the rows as a string, with one spelling for each letter."""
    joined, length = alphabet.fold("".join(rows)), len(rows[0])
    return (joined[column::length] for column in range(length))


def name_and_range(name: str) -> tuple[str, int, int] | None:
    """The parts of an ID such as a/25-272, as Pfam writes it, or a:25-272, as samtools does."""
    found = _NAME_AND_RANGE.fullmatch(name)
    return (found[1], int(found[2]), int(found[3])) if found else None


class Consensus(NamedTuple):
    """What the rows say of each column. A row has no vote beyond its ends."""

    letters: str  # the commonest known one, the earliest of equals; a gap if most have that
    support: list[int]  # the rows that have it
    depth: list[int]  # the rows that vote


class Insertion(NamedTuple):
    """Letters of a sequence for which an alignment has no columns."""

    column: int  # how many columns come before them
    start: int  # how many letters of their sequence do
    letters: str


class PlacedRow(NamedTuple):
    """A record in fixed columns, and the letters that had to be left out."""

    record: Record
    row: str
    insertions: Sequence[Insertion] = ()
    has_unrelated: bool = False  # whether one of those fitted its columns no better than chance


@dataclass(frozen=True)
class MultipleAlignment(Printable):
    """Records, and the rows of equal length that align them."""

    records: Sequence[Record]
    rows: Sequence[str]  # the records' letters, with "-" for gaps
    alphabet: Alphabet
    method: str = ""
    name: str = ""  # of the family, as in Stockholm's `#=GF ID`
    # If these are only some columns: the whole rows, and the number of each column in those.
    whole: tuple[Sequence[str], Sequence[int]] | None = None
    markup: Markup = field(default=Markup())
    with_unrelated: Sequence[str] = ()  # the rows with a stretch that was kept out of its columns
    printer: Printer | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<MultipleAlignment of {len(self.rows):,} rows and {self.length:,} columns>"

    @property
    def names(self) -> list[str]:
        """The ID of each row."""
        return [record.name for record in self.records]

    @property
    def length(self) -> int:
        """The number of columns."""
        return len(self.rows[0])

    @property
    def is_rna(self) -> bool:
        """Whether its bases are spelt with U, and not with T."""
        beginnings = "".join(record.letters[:1000] for record in self.records[:10])
        return self.alphabet.has_strands and set(beginnings.upper()) & {"T", "U"} == {"U"}

    @property
    def confidence(self) -> list[int] | None:
        """About what percent of each column's pairs of letters are right, if it carries that."""
        return self.markup.confidence

    @property
    def is_contiguous(self) -> bool:
        """Whether no column has been dropped between its first and its last."""
        return self.column_number(self.length - 1) - self.column_number(0) == self.length - 1

    def column_number(self, column: int) -> int:
        """The number that a column had before any were dropped, counted from 1."""
        return (self.whole[1][column] if self.whole else column) + 1

    def letters_through(self, row: int, column: int) -> int:
        """The letters of a row up to and in a column, with those of any dropped columns."""
        end = self.column_number(column)
        return end - (self.whole[0] if self.whole else self.rows)[row].count("-", 0, end)

    def numbering(self, row: int) -> tuple[int, int]:
        """The number before a row's first letter and the step to the next, as its ID tells."""
        record, whole = self.records[row], (self.whole[0] if self.whole else self.rows)[row]
        _, first, last = name_and_range(record.name) or ("", 0, 0)
        if not first or abs(last - first) + 1 != len(whole) - whole.count("-"):
            return 0, 1
        if record.view.strand == "-":
            first, last = last, first
        return (first - 1, 1) if first <= last else (first + 1, -1)

    def with_rows(self, rows: Sequence[str], columns: Sequence[int]) -> "MultipleAlignment":
        """The alignment of these of its columns, whose rows are given."""
        records = list(map(record_of_row, self.records, rows))
        numbers = [self.column_number(column) - 1 for column in columns]
        whole = self.whole[0] if self.whole else self.rows
        markup = self.markup.at(columns)
        return replace(self, records=records, rows=rows, whole=(whole, numbers), markup=markup)

    def with_markup_of(self, first: "MultipleAlignment") -> "MultipleAlignment":
        """The same with the name and markup of an alignment whose rows it starts with."""
        old_columns: dict[int, int] = {}
        for old, new in zip(first.rows if first.markup.tracks else (), self.rows, strict=False):
            places = ([at for at, each in enumerate(row) if each != "-"] for row in (new, old))
            old_columns.update(zip(*places, strict=True))
        markup = first.markup.at(list(map(old_columns.get, range(self.length))))
        return replace(self, name=first.name, markup=markup)

    def with_confidence(self, percents: Sequence[int] | None) -> "MultipleAlignment":
        """The same with this confidence in each column, or with none."""
        return replace(self, markup=self.markup.with_confidence(percents))

    def consensus(self) -> Consensus:
        """The consensus of the rows."""
        alphabet = self.alphabet
        votes = dict.fromkeys(alphabet.ambiguity_codes, alphabet.unknown) | {"-": _GAP}
        table = alphabet.fold(ASCII).translate(str.maketrans(votes)).encode("latin-1").ljust(256)
        # Dropping columns must not turn a row's inner gap into its end.
        rows = [row.encode().translate(table) for row in (self.whole or [self.rows])[0]]
        codes, support, depth = native.consensus(rows, alphabet.unknown.encode())
        if self.whole:
            codes = bytes(map(codes.__getitem__, self.whole[1]))
            support, depth = ([each[at] for at in self.whole[1]] for each in (support, depth))
        letters = codes.decode("latin-1").replace(_GAP, "-")
        return Consensus(letters.replace("T", "U") if self.is_rna else letters, support, depth)

    def in_order(self, order: Sequence[int]) -> "MultipleAlignment":
        """The same alignment with the rows of these numbers, in this order."""
        records, rows = [self.records[at] for at in order], [self.rows[at] for at in order]
        return replace(self, records=records, rows=rows)

    def to_biopython(self) -> "Align.Alignment":
        """The same rows as a `Bio.Align.Alignment`."""
        return biopython_rows(self.records, self.rows)

    def to_pandas(self) -> Frame:
        """The columns `id` and `row`, as in TSV."""
        return data_frame({"id": self.names, "row": self.rows}, {"id": str, "row": str})
