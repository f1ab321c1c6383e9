"""Align one short pair in each call from Python: python -m benchmarks.calls FUNCTION

The pairs are unrelated 100-mers. Each call gives a score and a CIGAR, and aligncli makes a new job
for each, as the simplest program would. There are enough calls to outweigh the start-up.
"""

import sys
from collections.abc import Callable
from random import Random

PAIRS, LENGTH, ROUNDS = 500, 100, 400

Call = Callable[[str, str], tuple[float, str]]


def aligncli_global() -> Call:
    """`Global().align`, with the DNA defaults."""
    from aligncli import Global

    def call(query: str, target: str) -> tuple[float, str]:
        found = Global().align(query, target)
        return found.score, found.cigar

    return call


def parasail_global() -> Call:
    """The same alignment by parasail."""
    import parasail

    matrix = parasail.matrix_create("ACGT", 2, -3)

    def call(query: str, target: str) -> tuple[float, str]:
        found = parasail.nw_trace_striped_16(query, target, 7, 2, matrix)
        return found.score, found.cigar.decode.decode()

    return call


def aligncli_edits() -> Call:
    """`EditDistance().align`."""
    from aligncli import EditDistance

    def call(query: str, target: str) -> tuple[float, str]:
        found = EditDistance().align(query, target)
        return found.score, found.cigar

    return call


def edlib_edits() -> Call:
    """The same distance and a path by edlib."""
    import edlib

    def call(query: str, target: str) -> tuple[float, str]:
        found = edlib.align(query, target, task="path")
        return found["editDistance"], found["cigar"]

    return call


def main(function: str) -> None:
    """Aligns every pair in each round, and prints the rows of the last."""
    call, random = globals()[function](), Random(1)
    sequences = ["".join(random.choices("ACGT", k=LENGTH)) for _ in range(2 * PAIRS)]
    for _ in range(ROUNDS):
        results = list(map(call, sequences[:PAIRS], sequences[PAIRS:]))
    for number, (score, cigar) in enumerate(results):
        print(f"query{number}\ttarget{number}\t{score}\t{cigar}")


if __name__ == "__main__":
    main(*sys.argv[1:])
