"""Existing alignments as input."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from string import ascii_lowercase

from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import DataError
from aligncli.core.markup import Markup
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.records import record_of_row
from aligncli.core.sources import Source
from aligncli.formats.readers.chunks import Chunk, in_chunks
from aligncli.formats.readers.letters import GAP_CHARACTERS
from aligncli.formats.readers.records import ReadingOptions, RecordReader
from aligncli.formats.readers.streams import display_name

_NO_INSERTIONS = dict.fromkeys(map(ord, ascii_lowercase))
_MATCH_COLUMN = re.compile(r"([^a-z])")


@dataclass(frozen=True)
class GappedRecords:
    """Records as they were read, which may or may not make an alignment."""

    source: Source
    rows: Sequence[str]
    name: str = ""  # of the alignment, if its file gives one
    markup: Markup = field(default=Markup())

    @classmethod
    def of(cls, source_name: str, gapped: Chunk) -> "GappedRecords":
        """Takes the rows from records whose letters still hold their gaps."""
        rows = [record.letters for record in gapped.records]
        records = list(map(record_of_row, gapped.records, rows))
        source = Source(source_name, [records], declared=gapped.alphabet)
        return cls(source, rows, gapped.name, gapped.markup)

    @property
    def has_gaps(self) -> bool:
        """Whether any row has a gap."""
        return any("-" in row for row in self.rows)

    def alignment(self, alphabet: Alphabet, remedy: str = "") -> MultipleAlignment:
        """The rows as an alignment. Rows of different lengths are refused."""
        records = self.source.sample
        for chunk in in_chunks(records):
            self.source.check(chunk.records, alphabet)
        rows = self.rows if alphabet.is_text else with_insert_columns(self.rows)
        for record, row in zip(records, rows, strict=True):
            if len(row) != len(rows[0]):
                raise DataError(
                    f"{self.source.name}: this is not an alignment, since {records[0].name} has "
                    f"{len(rows[0])} columns and {record.name} has {len(row)}{remedy}"
                )
        return MultipleAlignment(records, rows, alphabet, name=self.name, markup=self.markup)


def read_alignments(
    path: str, reading: ReadingOptions, may_be_unaligned: bool = False
) -> list[GappedRecords]:
    """Reads a file's alignments. FASTA holds one; CLUSTAL, Stockholm and others may hold more.

    Unless it `may_be_unaligned`, a file is read only until it shows that it is no alignment.
    """
    options = reading._replace(keep_gaps=True)
    found = []
    for rows in RecordReader(path, options).alignments(
        None if may_be_unaligned else _may_be_aligned
    ):
        for record in () if options.is_free_text else rows.records:
            for gap in GAP_CHARACTERS[1:]:
                record.letters = record.letters.replace(gap, "-")
        found.append(GappedRecords.of(display_name(path), rows))
    return found


def _may_be_aligned(rows: Sequence[str]) -> bool:
    """Whether they are equally long, or else have equally many letters that are no insertions."""
    if len(set(map(len, rows))) == 1:
        return True
    return len({len(row.translate(_NO_INSERTIONS)) or len(row) for row in rows}) == 1


def with_insert_columns(rows: Sequence[str]) -> Sequence[str]:
    """The rows of an a3m alignment, padded to one length. Any other rows come back unchanged.

    In a3m, lower-case letters are insertions, for which the other rows have no gaps.
    """
    if len(set(map(len, rows))) == 1 or not _may_be_aligned(rows):
        return rows
    # Each row becomes insertions, which may be empty, taking turns with match columns.
    pieces = [_MATCH_COLUMN.split(row) for row in rows]
    if len(set(map(len, pieces))) > 1 or len(pieces[0]) == 1:  # lower-case records have no column
        return rows
    widths = [max(map(len, column)) for column in zip(*pieces, strict=True)]
    return [
        "".join(piece.ljust(width, "-") for piece, width in zip(row, widths, strict=True))
        for row in pieces
    ]
