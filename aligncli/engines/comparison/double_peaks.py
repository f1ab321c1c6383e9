"""The double peaks of a Sanger trace, as after a heterozygous indel."""

import re
from dataclasses import replace

from aligncli import native
from aligncli.core.alphabets import DNA, hold_only
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.comparison import tuning

TWO_BASE_CODES = "".join(code for code, bases in DNA.ambiguity_codes.items() if len(bases) == 2)
_MIXED_BASE = re.compile(f"[{TWO_BASE_CODES}]")
_PLAIN = "ACGTN"


def folded(letters: str) -> str:
    """Bases in upper case, with T for U. Most genomes are so already, and are not copied."""
    return letters if hold_only([letters], _PLAIN) else DNA.fold(letters)


def without_double_peaks(record: Record, trimming: "native.Trimming") -> tuple[Record, Span | None]:
    """The record with its double peaks masked by N, and their span if it is worth reporting."""
    letters = folded(record.annotation.trace_letters or record.letters)
    if hold_only([letters], _PLAIN):
        return replace(record, letters=letters), None
    start, end = trimming.good_part(DNA.encode(letters), record.qualities.encode())
    doubled = _double_peaks(letters, start)
    if doubled:
        first, last = doubled
        # The two alleles stay out of phase to the end of the read, even where their bases agree.
        last = len(letters) if record.qualities or len(letters) - last < last - first else last
        letters = letters[:first] + "N" * (last - first) + letters[last:]
        is_just_a_poor_end = first >= end and 4 * (last - first) < len(letters)
        doubled = None if is_just_a_poor_end else (first, last)
    return replace(record, letters=letters), doubled


def _double_peaks(letters: str, start: int) -> Span | None:
    """The first span from `start` on with a high density of two-base ambiguity codes."""
    found, score, best, count, first, previous = None, 0, 0, 0, start, start
    for code in _MIXED_BASE.finditer(letters, start):
        score -= code.start() - previous
        if score <= 0:
            if found:
                break
            score, best, count, first = 0, 0, 0, code.start()
        score, count, previous = score + tuning.MIXED_BASE_WEIGHT, count + 1, code.end()
        if count >= tuning.LEAST_MIXED_BASES and score > best:
            found, best = (first, code.end()), score
    return found
