"""The part of a record that can be trusted: without poor ends, double peaks or outer N."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from aligncli.core.alphabets import DNA, hold_only
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning

PHRED_OFFSET = 33
TWO_BASE_CODES = "".join(code for code, bases in DNA.ambiguity_codes.items() if len(bases) == 2)
MIXED_BASE = re.compile(f"[{TWO_BASE_CODES}]")
_PLAIN = "ACGTN"


class Read(NamedTuple):
    """A record as it is compared."""

    record: Record  # in upper case, with N in place of double peaks
    good: Span  # the slice that is placed
    double_peaks: Span | None = None


def folded(letters: str) -> str:
    """Bases in upper case, with T for U. Most genomes are so already, and are not copied."""
    return letters if hold_only([letters], _PLAIN) else DNA.fold(letters)


def prepared(record: Record, min_quality: int) -> Read:
    """Finds the good part of a record."""
    letters = folded(record.annotation.trace_letters or record.letters)
    start, end = 0, len(letters)
    if record.qualities and min_quality:
        gains = (quality - PHRED_OFFSET - min_quality for quality in record.qualities.encode())
        start, end = _best_stretch(min(gain, tuning.MOST_QUALITY_GAIN) for gain in gains)
    doubled = None if hold_only([letters], _PLAIN) else _double_peaks(letters, start)
    if doubled:
        first, last = doubled
        # A second allele runs on to the end of a read, though its peaks coincide here and there.
        last = len(letters) if record.qualities or len(letters) - last < last - first else last
        letters = letters[:first] + "N" * (last - first) + letters[last:]
        is_just_a_poor_end = first >= end and 4 * (last - first) < len(letters)
        doubled = None if is_just_a_poor_end else (first, last)
    end = start + len(letters[start:end].rstrip("N"))
    start = end - len(letters[start:end].lstrip("N"))
    return Read(replace(record, letters=letters), (start, end), doubled)


def _best_stretch(gains: Iterable[int]) -> Span:
    """The longest of the slices with the highest sum."""
    best, total, start = (0, 0, 0), 0, 0
    for end, gain in enumerate(gains, 1):
        total += gain
        if total < 0:
            total, start = 0, end
        elif (total, end - start) > best[:2]:
            best = total, end - start, start
    return best[2], best[2] + best[1]


def _double_peaks(letters: str, start: int) -> Span | None:
    """The first stretch from `start` on that is thick with mixed bases."""
    found, score, best, count, first, previous = None, 0, 0, 0, start, start
    for code in MIXED_BASE.finditer(letters, start):
        score -= code.start() - previous
        if score <= 0:
            if found:
                break
            score, best, count, first = 0, 0, 0, code.start()
        score, count, previous = score + tuning.MIXED_BASE_WEIGHT, count + 1, code.end()
        if count >= tuning.LEAST_MIXED_BASES and score > best:
            found, best = (first, code.end()), score
    return found
