"""Q and TC of multiple alignments, computed apart from aligncli's own `score`."""

import io
from collections import Counter
from collections.abc import Iterator
from math import comb
from pathlib import Path
from statistics import mean

from Bio.SeqIO.FastaIO import SimpleFastaParser

from benchmarks.job import BenchmarkError

Rows = dict[str, str]


def rows_of(text: str) -> Rows:
    """The rows of aligned FASTA, by name."""
    records = SimpleFastaParser(io.StringIO(text))
    return {title.split()[0]: row.replace(".", "-") for title, row in records}


def accuracy(reference: Rows, test: Rows) -> tuple[float, float]:
    """Q and TC of one alignment. Only the reference's upper-case letters count."""
    if len(set(map(len, test.values()))) != 1:
        raise BenchmarkError("the rows differ in length")
    columns: dict[int, list[int]] = {}
    for name, row in reference.items():
        if test.get(name, "").replace("-", "").upper() != row.replace("-", "").upper():
            raise BenchmarkError(f"the row of {name} does not spell its sequence")
        placed = (at for at, letter in enumerate(test[name]) if letter != "-")
        trusted = ((at, letter) for at, letter in enumerate(row) if letter != "-")
        for column, (at, letter) in zip(placed, trusted, strict=True):
            if letter.isupper():
                columns.setdefault(at, []).append(column)
    core = [column for column in columns.values() if len(column) > 1]
    found = sum(size * (size - 1) for column in core for size in Counter(column).values())
    pairs = sum(len(column) * (len(column) - 1) for column in core)
    return found / pairs, mean(len(set(column)) == 1 for column in core)


def accuracies(output: Path) -> list[tuple[float, float]]:
    """Q and TC of each alignment that `families` printed."""
    return [accuracy(reference, rows_of(text)) for reference, text in printed_families(output)]


def printed_families(output: Path) -> Iterator[tuple[Rows, str]]:
    """The reference of each family, and what its aligner printed."""
    for section in f"\n{output.read_text()}".split("\n#")[1:]:
        path, _, text = section.partition("\n")
        yield rows_of(Path(path).read_text()), text


def judged_pairs(reference: Rows, test: Rows) -> list[tuple[int, int]]:
    """For each column of the test, how many of its pairs are right, and how many can be judged.

    The reference says where an upper-case letter belongs, so one such letter decides a pair.
    """
    columns: list[list[int | None]] = [[] for _ in next(iter(test.values()))]
    for name, row in reference.items():
        placed = (at for at, letter in enumerate(test[name]) if letter != "-")
        trusted = (
            at if letter.isupper() else None for at, letter in enumerate(row) if letter != "-"
        )
        for column, place in zip(placed, trusted, strict=True):
            columns[column].append(place)
    counts = []
    for column in columns:
        sizes = Counter(column)
        unjudged = comb(sizes.pop(None, 0), 2)
        counts.append(
            (sum(comb(size, 2) for size in sizes.values()), comb(len(column), 2) - unjudged)
        )
    return counts
