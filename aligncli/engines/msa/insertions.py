"""Giving columns to the letters that have none in a reference or a profile."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.multiple_alignments import MultipleAlignment, PlacedRow
from aligncli.engines.msa.rows import GAP_BYTE, decode_row, encode_row


class FittedRow(NamedTuple):
    """A row in the fixed columns, and its other letters by the column that they come before."""

    row: bytes
    insertions: Sequence[tuple[int, bytes]] = ()


def with_insertions(
    fitted_rows: list[FittedRow], align: Callable[[list[bytes]], list[bytes]]
) -> list[bytes]:
    """The whole rows. `align` is given the different insertions at each place, shortest first."""
    runs_at: dict[int, set[bytes]] = defaultdict(set)
    for fitted in fitted_rows:
        for column, run in fitted.insertions:
            runs_at[column].add(run)

    layout = bytearray()
    pieces: dict[tuple[int, bytes], tuple[int, bytes]] = {}  # where each starts, and its row
    for column in range(len(fitted_rows[0].row) + 1):
        if column in runs_at:
            runs = sorted(runs_at[column], key=lambda run: (len(run), run))
            aligned = align(runs) if len(runs) > 1 else runs
            for run, piece in zip(runs, aligned, strict=True):
                pieces[column, run] = len(layout), piece
            layout += GAP_BYTE * len(aligned[0])
        layout.append(0)

    rows, pattern = [], bytes(layout[:-1])
    for fitted in fitted_rows:
        row = bytearray(native.spread_row(fitted.row, pattern))
        for insertion in fitted.insertions:
            start, piece = pieces[insertion]
            row[start : start + len(piece)] = piece
        rows.append(bytes(row))
    return rows


def whole_rows(
    rows: Sequence[PlacedRow], alphabet: Alphabet, align: Callable[[list[bytes]], list[bytes]]
) -> MultipleAlignment:
    """`with_insertions` for records, whose letters stay as they were given."""
    fitted_rows = [
        FittedRow(
            encode_row(row, alphabet), [(at, alphabet.encode(run)) for at, _, run in inserted]
        )
        for _, row, inserted, _ in rows
    ]
    records = [each.record for each in rows]
    aligned = zip(with_insertions(fitted_rows, align), records, strict=True)
    decoded = [decode_row(row, record.letters) for row, record in aligned]
    return MultipleAlignment(records, decoded, alphabet, "fast")
