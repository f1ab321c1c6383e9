"""Find the dna records that lie on the other strand from the rest."""

from collections.abc import Sequence
from math import log

from aligncli.records import Record, reverse_complement
from aligncli.scoring.alphabets import DNA

# So many lengths of words describe a family; more would only add chance matches.
_REMEMBERED_LENGTHS = 50


def reversed_records(records: Sequence[Record]) -> list[int]:
    """Their indexes. The first record keeps its direction.

    From the longest down, each takes the strand that shares more words with those before it.
    """
    order = sorted(range(len(records)), key=lambda index: -len(records[index].letters))
    longest = max(len(records[order[0]].letters), 1)
    size = round(log(longest, 4)) + 4
    known: set[str] = set()
    flips = [False] * len(records)
    for index in order:
        letters = DNA.fold(records[index].letters)
        forward, backward = _words(letters, size), _words(reverse_complement(letters), size)
        flips[index] = len(backward & known) > len(forward & known)
        if len(known) < _REMEMBERED_LENGTHS * longest:
            known |= backward if flips[index] else forward
    return [index for index, flip in enumerate(flips) if flip != flips[0]]


def _words(letters: str, size: int) -> set[str]:
    return {letters[start : start + size] for start in range(len(letters) - size + 1)}
