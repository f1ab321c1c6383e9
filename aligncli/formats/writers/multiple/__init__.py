"""One writer for each format of a multiple alignment."""

from collections.abc import Callable, Iterator

from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.formats.writers.base import Style
from aligncli.formats.writers.multiple import standard
from aligncli.formats.writers.multiple.views import html, plain

MULTIPLE_WRITERS: dict[str, Callable[[MultipleAlignment, Style], Iterator[str]]] = {
    "clustal": standard.clustal,
    "plain": plain,
    "fasta": standard.fasta,
    "tsv": standard.tsv,
    "jsonl": standard.jsonl,
    "stockholm": standard.stockholm,
    "phylip": standard.phylip,
    "nexus": standard.nexus,
    "a3m": standard.a3m,
    "html": html,
}
CONFIDENCE_FORMATS = ("stockholm", "html")  # which carry the confidence of each column
ROW_FORMATS = ("fasta", "tsv", "jsonl")  # in which each row's text stands alone
