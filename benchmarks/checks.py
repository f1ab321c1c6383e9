"""Checks that any suite can use to compare our output with the peer's."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from benchmarks.job import BenchmarkError, Verdict


def rows(path: Path) -> Iterator[list[str]]:
    """The cells of each line of a tab-separated file."""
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


def equal_alignments(ours: Path, peer: Path) -> Verdict:
    """The scores are equal and our CIGARs earn them. The peers break ties in other ways."""
    rescored(ours, peer)
    return equal_rows(ours, peer, columns=3)


def rescored(ours: Path, _: Path) -> Verdict:
    """Checks that each CIGAR earns the score beside it."""
    for query, target, score, cigar in rows(ours):
        if cigar_score(cigar) != int(score):
            raise BenchmarkError(f"{query} and {target}: {cigar} does not score {score}")
    return Verdict(f"score {int(score):,}")


def cigar_score(cigar: str) -> int:
    """The score of a CIGAR under the DNA defaults: 2/-3, with gaps 7/2."""
    opening = {"=": 0, "X": 0, "I": -5, "D": -5}
    letter = {"=": 2, "X": -3, "I": -2, "D": -2}
    runs = re.findall(r"(\d+)([=XID])", cigar)
    return sum(opening[kind] + int(length) * letter[kind] for length, kind in runs)
