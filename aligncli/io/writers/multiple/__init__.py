"""One writer for each format of a multiple alignment."""

from collections.abc import Callable, Iterator

from aligncli.io.writers.base import Style
from aligncli.io.writers.multiple import standard
from aligncli.io.writers.multiple.page import html
from aligncli.io.writers.multiple.plain import plain
from aligncli.multiple_alignment import MultipleAlignment

MULTIPLE_WRITERS: dict[str, Callable[[MultipleAlignment, Style], Iterator[str]]] = {
    "clustal": standard.clustal,
    "plain": plain,
    "fasta": standard.fasta,
    "tsv": standard.tsv,
    "jsonl": standard.jsonl,
    "stockholm": standard.stockholm,
    "phylip": standard.phylip,
    "html": html,
}
