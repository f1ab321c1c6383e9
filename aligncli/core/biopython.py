"""Results as Biopython's alignments."""

from typing import TYPE_CHECKING

import numpy
from Bio import Align
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from aligncli.core.records import Record

if TYPE_CHECKING:
    from aligncli.core.alignments import Alignment
    from aligncli.core.multiple_alignments import MultipleAlignment


def of_pair(alignment: "Alignment") -> Align.Alignment:
    direction = -1 if alignment.strand == "-" else 1
    corners = [(alignment.target_span[0], alignment.query_span[direction < 0])]
    previous = None
    for count, step in alignment.path.runs():
        move = step != "I", step != "D"
        column, row = corners.pop() if move == previous else corners[-1]
        corners.append((column + count * move[0], row + direction * count * move[1]))
        previous = move
    records = [_seq_record(alignment.target), _seq_record(alignment.query)]
    converted = Align.Alignment(records, numpy.array(corners).T)
    converted.score = alignment.score  # type: ignore[attr-defined]
    return converted


def of_rows(alignment: "MultipleAlignment") -> Align.Alignment:
    rows = [row.encode() for row in alignment.rows]
    _, coordinates = Align.Alignment.parse_printed_alignment(rows)
    return Align.Alignment(list(map(_seq_record, alignment.records)), coordinates)


def _seq_record(record: Record) -> SeqRecord:
    """A hit holds only the aligned letters of its target, so the others are undefined."""
    if len(record.letters) == record.full_length:
        return SeqRecord(Seq(record.letters), record.name, description=record.description)
    known = {record.before: record.letters} if record.letters else None
    return SeqRecord(Seq(known, record.full_length), record.name, description=record.description)
