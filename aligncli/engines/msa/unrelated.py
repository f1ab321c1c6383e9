"""Keeps DNA that is not homologous out of shared columns, where it would read as mutations."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import compress
from math import log

from aligncli import native
from aligncli.core.views import Span
from aligncli.engines.msa import tuning
from aligncli.engines.msa.insertions import FittedRow, with_insertions
from aligncli.engines.msa.rows import GAP, GAP_BYTE

Align = Callable[[list[bytes]], list[bytes]]  # takes different sequences, shortest first


def fitting_no_row(
    stretches: Iterable[Span], row: bytes, consensus: bytes, fixed: Sequence[bytes]
) -> list[Span]:
    """Of the stretches in which a row is unlike the consensus, those that no fixed row explains."""
    return [
        (start, end)
        for start, end in stretches
        if not any(
            _fit(row[start:end], other)
            for other in {each[start:end] for each in fixed} - {consensus[start:end]}
        )
    ]


def _fit(row: bytes, other: bytes, identity: float = tuning.RELATED_IDENTITY) -> bool:
    matches = sum(one == two != GAP for one, two in zip(row, other, strict=True))
    return matches >= identity * (len(row) - row.count(GAP))


def _are_mostly_close(rows: list[bytes], votes: list[int], consensus: bytes) -> bool:
    is_close = (_fit(row, consensus, tuning.CLOSE_IDENTITY) for row in rows)
    return sum(compress(votes, is_close)) > tuning.MOST_ROWS * sum(votes)


def with_unrelated_apart(
    rows: list[bytes], votes: list[int], fixed: int, unknown: bytes, align: Align
) -> tuple[list[bytes], list[int]]:
    """Gives such stretches columns of their own, and lists their rows. The first rows are fixed.

    `votes` are those of the first rows for the consensus.
    """
    consensus = native.ColumnCounts(rows[: len(votes)], votes).consensus(unknown)
    # A whole row is set apart only from a single reference, or from close relatives.
    is_close = cache(lambda: fixed == 1 or _are_mostly_close(rows, votes, consensus))
    found = {}
    for number, each in enumerate(rows[fixed:], fixed):
        unlike = native.unrelated_stretches(each, consensus)
        if unlike == [(0, len(each))] and not is_close():
            continue
        if stretches := fitting_no_row(unlike, each, consensus, rows[:fixed]):
            found[number] = stretches
    if not found:
        return rows, []
    # Rows that share an inversion should share its columns, though their SNPs shift its edges.
    places: dict[int, int] = {}
    for start in sorted({start for stretches in found.values() for start, _ in stretches}):
        latest = next(reversed(places.values()), None)
        is_near = latest is not None and start - latest <= tuning.SAME_PLACE
        places[start] = latest if latest is not None and is_near else start
    fitted = list(map(FittedRow, rows))
    for number, stretches in found.items():
        row, insertions, done = bytearray(rows[number]), [], 0
        for start, end in stretches:
            start, done = max(places[start], done), end
            insertions.append((start, rows[number][start:end].replace(GAP_BYTE, b"")))
            row[start:end] = GAP_BYTE * (end - start)
        fitted[number] = FittedRow(bytes(row), insertions)
    return native.without_empty_columns(with_insertions(fitted, align)), list(found)


def in_related_groups(align: Align, runs: list[bytes]) -> list[bytes]:
    """Aligns the insertions at one place. A long one shares columns only with its relatives."""
    if len(runs[-1]) < tuning.SHORTEST_UNRELATED:
        return align(runs)
    size = round(log(len(runs[-1]), 4)) + tuning.EXTRA_BASES
    short: list[bytes] = []
    groups: list[tuple[set[bytes], list[bytes]]] = []
    for run in reversed(runs):
        kmers = {run[start : start + size] for start in range(len(run) - size + 1)}
        best = max(groups, key=lambda group: len(kmers & group[0]), default=None)
        if best and len(kmers & best[0]) > tuning.RELATED_KMERS * len(kmers):
            best[1].insert(0, run)
        elif len(run) < tuning.SHORTEST_UNRELATED:
            short.insert(0, run)
        else:
            groups.append((kmers, [run]))
    row_of, width = dict[bytes, bytes](), 0
    for members in filter(None, [*(members for _, members in groups), short]):
        aligned = align(members) if len(members) > 1 else members
        row_of.update(zip(members, (GAP_BYTE * width + row for row in aligned), strict=True))
        width += len(aligned[0])
    return [row_of[run].ljust(width, GAP_BYTE) for run in runs]
