"""Existing alignments as input."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from aligncli.errors import DataError
from aligncli.io.reader import GAP_CHARACTERS, RecordReader
from aligncli.io.sequences import Source
from aligncli.io.streams import display_name
from aligncli.multiple_alignment import MultipleAlignment
from aligncli.records import Record
from aligncli.scoring.alphabets import Alphabet

_ONE_GAP = str.maketrans(dict.fromkeys(GAP_CHARACTERS, "-"))


@dataclass(frozen=True)
class GappedRecords:
    """Rows as they were read, which may or may not make an alignment."""

    source: Source
    rows: Sequence[str]

    @classmethod
    def of(cls, name: str, gapped: Sequence[Record]) -> "GappedRecords":
        records = [replace(record, letters=record.letters.replace("-", "")) for record in gapped]
        return cls(Source(name, [records]), [record.letters for record in gapped])

    @property
    def has_gaps(self) -> bool:
        return any("-" in row for row in self.rows)

    def alignment(self, alphabet: Alphabet) -> MultipleAlignment:
        records = list(self.source.records(alphabet))
        for record, row in zip(records, self.rows, strict=True):
            if len(row) != len(self.rows[0]):
                raise DataError(
                    f"{self.source.name}: this is not an alignment, since {records[0].name} has "
                    f"{len(self.rows[0])} columns and {record.name} has {len(row)}"
                )
        return MultipleAlignment(records, self.rows, alphabet)


def read_alignments(path: str, alphabet: Alphabet | None) -> list[GappedRecords]:
    """A FASTA file is one alignment; CLUSTAL, Stockholm and PHYLIP files may hold several."""
    is_text = alphabet is not None and alphabet.name == "text"
    found = []
    for records in RecordReader(path, is_text, keep_gaps=True).alignments():
        for record in () if is_text else records:
            record.letters = record.letters.translate(_ONE_GAP)
        found.append(GappedRecords.of(display_name(path), records))
    return found


def read_alignment(path: str, alphabet: Alphabet | None) -> GappedRecords:
    first, *others = read_alignments(path, alphabet)
    if others:
        raise DataError(f"{display_name(path)}: there are {len(others) + 1} alignments, not one")
    return first
