"""One writer for each format of pairwise results."""

from collections import UserDict
from importlib import import_module
from typing import Any, Generic, TypeVar

from aligncli.formats.writers.base import Writer

_Kind = TypeVar("_Kind")


class LazyWriters(UserDict[str, Any], Generic[_Kind]):
    """The writers of some formats. A run needs only one, so each is imported when it is chosen."""

    def __getitem__(self, name: str) -> _Kind:
        module, kind = self.data[name].rsplit(".", 1)  # in this package
        writer: _Kind = getattr(import_module(f"{__name__}.{module}"), kind)
        return writer


WRITERS = LazyWriters[type[Writer]](
    plain="plain.PlainWriter",
    tsv="tsv.TsvWriter",
    clustal="clustal.ClustalWriter",
    fasta="fasta.FastaWriter",
    sam="sam.SamWriter",
    paf="paf.PafWriter",
    jsonl="tsv.JsonlWriter",
    html="pages.pairs.PairsReport",
)
SPLICED_WRITERS = WRITERS | {"bed": "bed.BedWriter", "gff3": "gff.GffWriter"}
OCCURRENCE_WRITERS = SPLICED_WRITERS | {"plain": "hits.HitsWriter", "html": "pages.hits.HitsReport"}
SIMILARITY_WRITERS = OCCURRENCE_WRITERS | {"blast6": "blast6.Blast6Writer"}
