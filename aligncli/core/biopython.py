"""Records and their columns as Biopython's alignments. It is imported only when asked for."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from aligncli.core.records import Record

if TYPE_CHECKING:
    from Bio.Align import Alignment
    from Bio.SeqRecord import SeqRecord


def biopython_pair(
    target: Record, query: Record, corners: Sequence[tuple[int, int]], score: float
) -> "Alignment":
    """A pair for Biopython. `corners` are the places in both where the path turns."""
    import numpy
    from Bio.Align import Alignment

    if target.view.step > 1 or query.view.step > 1:
        # Biopython has no frames, so it gets the residues and their own positions.
        target, query = (
            Record(each.name, each.letters, each.description) for each in (target, query)
        )
    sides = list(zip((target, query), zip(*corners, strict=True), strict=True))
    coordinates = [[record.span(at, at)[0] for at in places] for record, places in sides]
    records = [_seq_record(record.as_given) for record, _ in sides]
    converted = Alignment(records, numpy.array(coordinates))
    converted.score = score  # type: ignore[attr-defined]
    return converted


def biopython_rows(records: Sequence[Record], rows: Sequence[str]) -> "Alignment":
    """A multiple alignment for Biopython. `rows` are the records' letters with gaps."""
    from Bio.Align import Alignment

    _, coordinates = Alignment.parse_printed_alignment([row.encode() for row in rows])
    whole = [Record(record.name, record.letters, record.description) for record in records]
    return Alignment(list(map(_seq_record, whole)), coordinates)


def _seq_record(record: Record) -> "SeqRecord":
    """A hit holds only the aligned letters of its target, so the others are undefined."""
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

    if len(record.letters) == record.full_length and not record.view.before:
        return SeqRecord(Seq(record.letters), record.name, description=record.description)
    known = {record.view.before: record.letters} if record.letters else None
    length = max(record.full_length, record.view.before + len(record.letters))  # round a circle
    return SeqRecord(Seq(known, length), record.name, description=record.description)
