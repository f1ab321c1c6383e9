"""A sample as a row in the columns of the reference."""

from collections.abc import Sequence

from aligncli.core.circles import split_span
from aligncli.core.comparisons import MIXED, PASS
from aligncli.core.records import Record
from aligncli.engines.comparison.masking import Masks
from aligncli.engines.comparison.pileup import VERDICTS, Findings
from aligncli.engines.comparison.spans import gaps

_BASES = frozenset("ACGT")


def aligned_row(targets: Sequence[Record], findings: Findings, masks: Masks) -> str:
    """The targets end to end, with N for all that the sample does not surely show."""
    pieces = []
    for number, target in enumerate(targets):
        row, length = bytearray(target.letters, "ascii"), len(target.letters)
        sure = [(*span, "N") for span in gaps(findings.covered.get(number, ()), 0, length)]
        unsure = [(*span, "N") for span in masks.get(number, ())]
        for start, end, letters, verdict, support, depth, is_major in findings.calls.get(
            number, ()
        ):
            if VERDICTS[verdict] == PASS and (
                not letters or (letters in _BASES and end == start + 1)
            ):
                sure.append((start, end, letters or "-"))
            elif VERDICTS[verdict] in (PASS, MIXED) or is_major or 3 * support >= depth:
                unsure.append((start, end, "N"))
        for start, end, letter in (*sure, *unsure):
            for low, high in split_span(start, end, length):
                row[low:high] = letter.encode() * (high - low)
        pieces.append(row.decode())
    return "".join(pieces)
