"""The formats of `compare`. Each is a function from the comparisons and their setting to text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from aligncli.core.comparisons import Comparison
from aligncli.core.records import Record
from aligncli.formats.writers import LazyWriters
from aligncli.formats.writers.base import Style


class Setting(NamedTuple):
    """What the samples are compared with, and how the user wants that shown."""

    reference: str  # its file
    targets: Sequence[Record]
    style: Style
    is_summary: bool


COMPARISON_WRITERS = LazyWriters[Callable[[Iterable[Comparison], Setting], Iterator[str]]](
    plain="comparison.plain.plain",
    tsv="comparison.tables.tsv",
    jsonl="comparison.tables.jsonl",
    vcf="comparison.vcf.vcf",
    html="pages.comparison.html",
)
PIECE_FORMATS = "paf", "sam"  # which hold the alignments, and not the comparisons
