"""One writer for each format of pairwise results."""

from aligncli.io.writers.base import Writer
from aligncli.io.writers.bed import BedWriter
from aligncli.io.writers.blast6 import Blast6Writer
from aligncli.io.writers.clustal import ClustalWriter
from aligncli.io.writers.fasta import FastaWriter
from aligncli.io.writers.hits import HitsWriter
from aligncli.io.writers.jsonl import JsonlWriter
from aligncli.io.writers.paf import PafWriter
from aligncli.io.writers.plain import PlainWriter
from aligncli.io.writers.sam import SamWriter
from aligncli.io.writers.tsv import TsvWriter

WRITERS: dict[str, type[Writer]] = {
    "plain": PlainWriter,
    "tsv": TsvWriter,
    "clustal": ClustalWriter,
    "fasta": FastaWriter,
    "sam": SamWriter,
    "paf": PafWriter,
    "jsonl": JsonlWriter,
}
SEARCH_WRITERS: dict[str, type[Writer]] = {
    **WRITERS,
    "plain": HitsWriter,
    "blast6": Blast6Writer,
    "bed": BedWriter,
}
