"""One writer for each format of pairwise results."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TypeVar

from aligncli.formats.writers.base import Writer

_Kind = TypeVar("_Kind")


class LazyWriters(Mapping[str, _Kind]):
    """The writers of some formats. A run needs only one, so each is imported when it is chosen."""

    def __init__(self, **places: str) -> None:
        self._places = places  # the module in this package, and the class or function

    def __getitem__(self, name: str) -> _Kind:
        module, kind = self._places[name].rsplit(".", 1)
        writer: _Kind = getattr(import_module(f"{__name__}.{module}"), kind)
        return writer

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __or__(self, other: "LazyWriters[_Kind]") -> "LazyWriters[_Kind]":
        return LazyWriters(**self._places | other._places)


Writers = LazyWriters[type[Writer]]
WRITERS = Writers(
    plain="plain.PlainWriter",
    tsv="tsv.TsvWriter",
    clustal="clustal.ClustalWriter",
    fasta="fasta.FastaWriter",
    sam="sam.SamWriter",
    paf="paf.PafWriter",
    jsonl="jsonl.JsonlWriter",
    html="pages.pairs.PairsReport",
)
SPLICED_WRITERS = WRITERS | Writers(bed="bed.ExonBedWriter", gff3="gff.ExonGffWriter")
_SEARCH_WRITERS = WRITERS | Writers(
    plain="hits.HitsWriter", bed="bed.BedWriter", gff3="gff.GffWriter"
)
SIMILARITY_WRITERS = _SEARCH_WRITERS | Writers(
    html="pages.hits.SimilarityReport", blast6="blast6.Blast6Writer"
)
OCCURRENCE_WRITERS = _SEARCH_WRITERS | Writers(html="pages.hits.OccurrenceReport")
