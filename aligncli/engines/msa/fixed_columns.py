"""Aligning each sequence by itself to fixed columns: those of a reference, or of an alignment."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from aligncli import native
from aligncli.core.multiple_alignments import Insertion, MultipleAlignment, PlacedRow
from aligncli.core.records import Record, grouped
from aligncli.core.views import Span
from aligncli.engines.msa.fast import align_insertions
from aligncli.engines.msa.insertions import whole_rows
from aligncli.engines.msa.progressive import Joiner
from aligncli.engines.msa.relatives import Relatives
from aligncli.engines.msa.rows import GAP, GAP_BYTE, decode_row, encode_row
from aligncli.engines.msa.scores import GivenScores
from aligncli.engines.msa.unrelated import fitting_no_row
from aligncli.engines.work import Work
from aligncli.runtime.memory import Memory
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import Machines, run_in_order

_LETTERS_IN_A_TASK, _RECORDS_IN_A_TASK = 500_000, 200
_BYTES_PER_CELL = 4
_GAP_RUN = re.compile(GAP_BYTE + GAP_BYTE + b"*")  # a fixed first byte is found many times faster


class RowPlacer:
    """Gives any sequence a row as long as the fixed rows, and lists the letters that do not fit."""

    def __init__(self, fixed_rows: Sequence[str], scores: GivenScores) -> None:
        self.fixed_rows, self.scores, alphabet = fixed_rows, scores, scores.scheme.alphabet
        copies = Counter(encode_row(row, alphabet) for row in fixed_rows)
        self._rows = list(copies)
        self._profile = native.ColumnCounts(self._rows, list(copies.values()))
        self._consensus = self._profile.consensus(alphabet.unknown_code)
        self._joiner = Joiner(scores, len(fixed_rows))
        # One row is outvoted by none.
        self._relatives = Relatives(self._rows, alphabet) if len(copies) > 1 else None

    def __reduce__(self) -> tuple[object, ...]:
        """The kernel's objects cannot travel to a cluster, and are made again there."""
        return RowPlacer, (self.fixed_rows, self.scores)

    def place(self, records: Iterable[Record], workers: int | Machines) -> Iterator[PlacedRow]:
        """A row for each record, in their order. Only a few are in memory at a time."""
        progress = Progress(unit="sequences")
        runs = grouped(records, (_LETTERS_IN_A_TASK, _RECORDS_IN_A_TASK))
        tasks = (Work(run, len(run)) for _, run in runs)
        for rows in run_in_order(self._place_all, tasks, workers, progress):
            yield from rows

    def _place_all(self, task: Work[list[Record]], monitor: "native.Monitor") -> list[PlacedRow]:
        return [self._place(record, monitor) for record in task.item]

    def _place(self, record: Record, monitor: "native.Monitor") -> PlacedRow:
        alphabet = self.scores.scheme.alphabet
        codes = alphabet.encode(record.letters)
        pattern, fixed_pattern = self._joiner.gap_patterns(
            native.ColumnCounts([codes], [1]), self._profile, monitor, (codes, self._consensus)
        )
        placed = without_insertions(record, decode_row(pattern, record.letters), fixed_pattern)
        row = encode_row(placed.row, alphabet)
        if self._relatives and (better := self._relatives.better_row(codes, row, len(self._rows))):
            return PlacedRow(record, decode_row(better, record.letters))
        if alphabet.has_strands and (unlike := self._unlike(codes, pattern, fixed_pattern)):
            stretches = fitting_no_row(unlike, row, self._consensus, self._rows)
            return _with_inserted(placed, stretches) if stretches else placed
        return placed

    def _unlike(self, codes: bytes, pattern: bytes, fixed_pattern: bytes) -> list[Span]:
        """The fixed columns in which a sequence, with its insertions, is unlike the consensus."""
        pair = native.spread_row(codes, pattern), native.spread_row(self._consensus, fixed_pattern)
        return [
            (start - fixed_pattern.count(GAP, 0, start), end - fixed_pattern.count(GAP, 0, end))
            for start, end in native.unrelated_stretches(*pair)
            if end - start < len(pattern) or len(self._rows) == 1
        ]


def _with_inserted(placed: PlacedRow, stretches: list[Span]) -> PlacedRow:
    """Makes one insertion of all the letters in each stretch of columns, or at its edges."""
    row, insertions = placed.row, list(placed.insertions)
    for start, end in stretches:
        before = [each for each in insertions if each.column < start]
        after = [each for each in insertions if each.column > end]
        first = start - row.count("-", 0, start) + sum(len(each.letters) for each in before)
        behind = len(row) - end - row.count("-", end) + sum(len(each.letters) for each in after)
        letters = placed.record.letters[first : len(placed.record.letters) - behind]
        row = row[:start] + "-" * (end - start) + row[end:]
        insertions = [*before, Insertion(start, first, letters), *after]
    return PlacedRow(placed.record, row, insertions, has_unrelated=True)


def without_insertions(record: Record, row: str, pattern: bytes) -> PlacedRow:
    """Takes out of a row the columns in which the pattern has a gap, and lists their letters."""
    pieces, insertions, done, columns, letters = [], [], 0, 0, 0
    for start, end in (run.span() for run in _GAP_RUN.finditer(pattern)):
        pieces.append(row[done:start])
        columns += start - done
        letters += start - done - pieces[-1].count("-")
        if inserted := row[start:end].replace("-", ""):
            insertions.append(Insertion(columns, letters, inserted))
        done, letters = end, letters + len(inserted)
    return PlacedRow(record, "".join([*pieces, row[done:]]), insertions)


def with_aligned_insertions(
    rows: Sequence[PlacedRow], scores: GivenScores, memory: Memory
) -> MultipleAlignment:
    """Gives the insertions columns of their own. Those at one place are aligned to each other."""
    longest: Counter[int] = Counter()
    for each in rows:
        for column, _, run in each.insertions:
            longest[column] = max(longest[column], len(run))
    width = len(rows[0].row) + longest.total()
    memory.require(_BYTES_PER_CELL * width * len(rows), "keeping insertions", "insertion memory")

    return whole_rows(rows, scores.scheme.alphabet, partial(align_insertions, scores, memory))
