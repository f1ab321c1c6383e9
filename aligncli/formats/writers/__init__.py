"""One writer for each format of pairwise results."""

from aligncli.formats.writers.base import Writer
from aligncli.formats.writers.bed import BedWriter
from aligncli.formats.writers.blast6 import Blast6Writer
from aligncli.formats.writers.clustal import ClustalWriter
from aligncli.formats.writers.fasta import FastaWriter
from aligncli.formats.writers.hits import HitsWriter
from aligncli.formats.writers.jsonl import JsonlWriter
from aligncli.formats.writers.paf import PafWriter
from aligncli.formats.writers.plain import PlainWriter
from aligncli.formats.writers.sam import SamWriter
from aligncli.formats.writers.tsv import TsvWriter
from aligncli.formats.writers.vcf import VcfWriter

WRITERS: dict[str, type[Writer]] = {
    "plain": PlainWriter,
    "tsv": TsvWriter,
    "clustal": ClustalWriter,
    "fasta": FastaWriter,
    "sam": SamWriter,
    "paf": PafWriter,
    "jsonl": JsonlWriter,
}
SCORED_WRITERS = WRITERS | {"vcf": VcfWriter}
SIMILARITY_WRITERS = WRITERS | {"plain": HitsWriter, "blast6": Blast6Writer}
OCCURRENCE_WRITERS = WRITERS | {"plain": HitsWriter, "bed": BedWriter}
