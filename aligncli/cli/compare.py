"""`aligncli compare`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH
from aligncli.cli.help import Command
from aligncli.cli.options import build, job_options
from aligncli.core.options import TypedPath
from aligncli.formats.output import Output
from aligncli.jobs.compare import Compare

_EXAMPLES = (
    "compare -r plasmid.gb clone1.ab1 clone2.ab1 -o clones.html",
    "compare -r plasmid.gb barcode*.fastq.gz --summary --consensus-out clones.fa",
    "compare -r virus.fa --annotation virus.gff3 genomes.fa --summary -f tsv",
)


@click.command(
    "compare",
    cls=Command,
    examples=_EXAMPLES,
    everyday="reference annotation circular samples summary path format columns",
)
@click.argument("files", metavar="SAMPLE...", nargs=-1, required=True, type=PATH)
@job_options(Compare)
def compare_command(files: tuple[str, ...], **values: Any) -> None:
    """Say how each sample differs from a reference, what that does to its genes, and which parts
    were not checked.

    A SAMPLE file holds DNA: genomes, contigs, segments, or reads as .ab1 or FASTQ. They may be on
    either strand, and start anywhere.
    """
    build(Compare, values).run(*map(TypedPath, files)).write(build(Output, values))
