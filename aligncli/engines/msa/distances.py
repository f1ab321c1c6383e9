"""Distances between unaligned sequences: indels^0.75 / LCS, which suits guide trees.

An unknown letter holds a place and differs from nothing, so masking letters adds no distance.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain
from math import sqrt
from typing import NamedTuple
from zlib import crc32

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.engines.msa import tuning
from aligncli.engines.msa.rows import packed
from aligncli.engines.work import Work
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import run_in_order

# A multiple of the lanes of every kernel set.
_BLOCK_ROWS = 16
_BRIEF_CELLS = 10**9
_MOST_CELLS = 10**11  # of all pairs, for the distances between the genomes themselves
_SITE = "CA"  # about as common in genomes of any GC content
_KINDS = 64
UNKNOWN_PIECE = bytes([_KINDS])


def near_copy_distance(shorter: int, longer: int) -> float:
    """The greatest distance at which sequences of these lengths count as near copies."""
    common = tuning.NEAR_COPY * shorter
    root = sqrt(sqrt(shorter + longer - 2 * common))
    return root * root * root / max(common, 1)


def distance_rows(sequences: list[bytes], unknown: bytes, threads: int) -> Iterator[list[float]]:
    """The distances between all the sequences, a row of the square matrix at a time."""
    return rows_in(distance_blocks(sequences, unknown, threads, earlier_only=False), len(sequences))


def rows_in(blocks: Iterable["native.DistanceRows"], count: int) -> Iterator[list[float]]:
    """The rows that `distance_blocks` gives for so many sequences."""
    for first, block in zip(range(0, count, _BLOCK_ROWS), blocks, strict=True):
        yield from map(block.row, range(min(_BLOCK_ROWS, count - first)))


def distance_blocks(
    sequences: list[bytes], unknown: bytes, threads: int, earlier_only: bool
) -> Iterator["native.DistanceRows"]:
    """Computes the distance matrix or its lower triangle, a few rows at a time."""
    lengths = list(map(len, sequences))
    batch = packed(sequences)
    before = [0, *accumulate(lengths)]
    blocks = []
    for first in range(0, len(sequences), _BLOCK_ROWS):
        rows = range(first, min(first + _BLOCK_ROWS, len(sequences)))
        cost = sum(lengths[row] * before[row if earlier_only else -1] for row in rows)
        blocks.append(Work(rows, cost))

    def measure(block: Work[range], monitor: "native.Monitor") -> "native.DistanceRows":
        first, end = block.item.start, block.item.stop
        return native.distance_rows(batch, unknown, first, end, earlier_only, monitor)

    progress = Progress(sum(block.cost for block in blocks))
    return run_in_order(measure, blocks, threads, progress, _BRIEF_CELLS)


def needs_fingerprints(sequences: list[bytes], alphabet: Alphabet) -> bool:
    """Whether these are so many or such long genomes that comparing them whole would be slow."""
    lengths = list(map(len, sequences))
    letters = sum(lengths)
    in_genomes = sum(each for each in lengths if each > tuning.SHORTEST_GENOME)
    return alphabet.has_strands and 2 * in_genomes > letters and letters**2 > 2 * _MOST_CELLS


def fingerprint(sequence: bytes, alphabet: Alphabet) -> bytes:
    """One letter for each piece of the DNA, cut at a short site as a restriction enzyme would.

    A mutation changes only its own piece, so the fingerprints of relatives are alike.
    """
    site, unknown = alphabet.encode(_SITE), re.escape(alphabet.unknown_code)
    stretches = re.split(b"(%b%b*)" % (unknown, unknown), sequence) if unknown else [sequence]
    letters = bytearray()
    for at in range(0, len(stretches), 2):
        pieces = stretches[at].split(site)
        if at > 0:  # the pieces that touch a run of N are unknown with it
            hidden = len(stretches[at - 1]) // tuning.LETTERS_PER_HIDDEN_PIECE
            letters += UNKNOWN_PIECE * (tuning.LEAST_HIDDEN_PIECES + hidden)
            del pieces[0]
        if at + 1 < len(stretches):
            del pieces[-1:]
        letters.extend([crc32(piece) % _KINDS for piece in pieces])
    return bytes(letters)


class Nearest(NamedTuple):
    """The members that are nearest to a sequence, and its distance from the first of them."""

    numbers: list[int]
    distance: float


def nearest_among(
    members: list[bytes], sequences: list[bytes], unknown: bytes, count: int, threads: int
) -> list[Nearest]:
    """For each sequence, so many members that are nearest to it."""

    def compare(batch: Work[list[bytes]], _: "native.Monitor") -> list[Nearest]:
        first, end = len(members), len(members) + len(batch.item)
        both = packed(members + batch.item)
        block = native.distance_rows(both, unknown, first, end, True, native.Monitor())
        found = []
        for row in (block.row(number)[:first] for number in range(len(batch.item))):
            least = min(row)
            ranked = sorted(range(first), key=row.__getitem__) if count > 1 else [row.index(least)]
            found.append(Nearest(ranked[:count], least))
        return found

    size = max(len(members) // 8, 16)  # a batch is also compared with itself, in vain
    parts = (sequences[start : start + size] for start in range(0, len(sequences), size))
    batches = (Work(part, len(part)) for part in parts)
    progress = Progress(len(sequences), "sequences")
    return list(chain.from_iterable(run_in_order(compare, batches, threads, progress)))
