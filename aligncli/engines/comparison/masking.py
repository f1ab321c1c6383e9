"""Takes out of a sample's findings the ranges that the user does not trust."""

from collections.abc import Mapping, Sequence

from aligncli.core.circles import split_span
from aligncli.core.views import Span
from aligncli.engines.comparison.pileup import Findings
from aligncli.engines.comparison.spans import gaps, shared

Masks = Mapping[int, Sequence[Span]]  # a union of slices, by the target's number


def unmasked(spans: Sequence[Span], mask: Sequence[Span], length: int) -> list[Span]:
    """The positions of a target that are in the slices, and not in its mask."""
    return gaps([*gaps(spans, 0, length), *mask], 0, length)


def is_hidden(start: int, end: int, mask: Sequence[Span], length: int) -> bool:
    """Whether all of a change lies in a mask. An insertion needs the bases on both its sides."""
    span = (start, end) if start < end else (max(start - 1, 0), min(end + 1, length))
    return all(shared(mask, low, high) == high - low for low, high in split_span(*span, length))


def masked(findings: Findings, masks: Masks, lengths: Sequence[int]) -> Findings:
    """The findings with nothing covered or called in the masks."""
    calls, covered = dict(findings.calls), dict(findings.covered)
    for number in masks.keys() & covered.keys():
        mask, length = masks[number], lengths[number]
        covered[number] = unmasked(covered[number], mask, length)
        calls[number] = [
            each for each in calls[number] if not is_hidden(each.start, each.end, mask, length)
        ]
    return findings._replace(calls=calls, covered=covered)
