"""Checks that any suite can use to compare our output with the peer's."""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from benchmarks.job import BenchmarkError, Verdict


def rows(path: Path) -> Iterator[list[str]]:
    with path.open() as handle:
        for line in handle:
            yield line.rstrip("\n").split("\t")


def equal_rows(ours: Path, peer: Path, columns: int | None = None) -> Verdict:
    """Both tables have the same rows in the same order, in all or their first few columns."""
    count = 0
    for count, (our_row, peer_row) in enumerate(zip_longest(rows(ours), rows(peer)), 1):
        if our_row is None or peer_row is None or our_row[:columns] != peer_row[:columns]:
            raise BenchmarkError(f"row {count} differs: ours is {our_row}, the peer's {peer_row}")
    if not count:
        raise BenchmarkError("neither command printed a result")
    return Verdict(f"{count:,} equal")
