"""A sample as a row in the columns of the reference."""

from collections.abc import Iterable, Sequence

from aligncli.core.alphabets import DNA, hold_only
from aligncli.core.circles import split_span
from aligncli.core.comparisons import MIXED, PASS
from aligncli.core.records import Record
from aligncli.engines.comparison.masking import Masks
from aligncli.engines.comparison.pileup import VERDICTS, Findings
from aligncli.engines.comparison.spans import gaps

_BASES = frozenset("ACGT")
# Any base fits an ambiguity code of the reference, so which one a sample has is not known.
_WITHOUT_CODES = str.maketrans(dict.fromkeys(DNA.ambiguity_codes, "N"))


def painted(letters: str, runs: Iterable[tuple[int, int, str]]) -> str:
    """The letters, with each slice in turn filled with one."""
    row = bytearray(letters, "ascii")
    for start, end, letter in runs:
        for low, high in split_span(start, end, len(row)):
            row[low:high] = letter.encode() * (high - low)
    return row.decode()


def aligned_row(targets: Sequence[Record], findings: Findings, masks: Masks) -> str:
    """The targets end to end, with N for all that the sample does not surely show."""
    pieces = []
    for number, target in enumerate(targets):
        length = len(target.letters)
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
        pieces.append(painted(target.letters, (*sure, *unsure)))
    row = "".join(pieces)
    return row if hold_only([row], "ACGTN-") else row.translate(_WITHOUT_CODES)
