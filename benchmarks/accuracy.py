"""Q and TC of multiple alignments, computed apart from aligncli's own `score`."""

import io
from collections import Counter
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
    sections = (section.partition("\n") for section in f"\n{output.read_text()}".split("\n#")[1:])
    return [accuracy(rows_of(Path(path).read_text()), rows_of(text)) for path, _, text in sections]
