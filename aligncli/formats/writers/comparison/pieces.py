"""The alignments behind comparisons, as PAF and SAM."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.records import references_of
from aligncli.engines.comparison.placing import SCHEME
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import Writer, without_spaces
from aligncli.formats.writers.comparison import Setting
from aligncli.formats.writers.paf import PafWriter
from aligncli.formats.writers.sam import SamWriter

_METHOD = MethodDescription("compare", SCHEME, has_pieces=True)


class Pieces(NamedTuple):
    """The alignments of one sample, as they come."""

    read_group: str  # its name, unless it is a single record
    batches: Iterable[Iterable[Alignment]]


def pieces_text(
    chosen: str, samples: Iterable[Pieces], read_groups: Sequence[str], setting: Setting
) -> Iterator[str]:
    """A line for each piece. In SAM, all but a record's best one are supplementary."""
    style, references = setting.style, list(references_of(setting.targets, False))
    groups = "".join(f"@RG\tID:{name}\tSM:{name}\n" for name in map(without_spaces, read_groups))

    def writer(read_group: str) -> Writer:
        if chosen == "paf":
            return PafWriter(_METHOD, style)
        return SamWriter(
            _METHOD, style, groups, f"\tRG:Z:{without_spaces(read_group)}" * bool(read_group)
        )

    for read_group, batches in samples:
        yield from writer(read_group).text(map(_within_targets, batches), references)
        style = replace(style, header=False)
    yield from writer("").text([], references)


def _within_targets(alignments: Iterable[Alignment]) -> list[Alignment]:
    parts = [part for each in alignments for part in each.split_at_origin()]
    for part in parts:
        part.score = part.path.matches
    return parts
