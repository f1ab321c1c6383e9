"""One writer for each format of pairwise results."""

from aligncli.io.writers.base import Writer
from aligncli.io.writers.clustal import ClustalWriter
from aligncli.io.writers.fasta import FastaWriter
from aligncli.io.writers.plain import PlainWriter
from aligncli.io.writers.tsv import TsvWriter

WRITERS: dict[str, type[Writer]] = {
    "plain": PlainWriter,
    "tsv": TsvWriter,
    "clustal": ClustalWriter,
    "fasta": FastaWriter,
}
