"""`aligncli index`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH
from aligncli.cli.help import Command
from aligncli.cli.options import build, job_options
from aligncli.cli.signals import report_lost_pages
from aligncli.core.options import TypedPath
from aligncli.formats.output import Output
from aligncli.jobs.index import Index

_EXAMPLES = (
    "index genome.fa.gz -o genome.idx",
    "index --similarity-only proteins.fa -o proteins.idx",
    "search -k 3 --best reads.fq genome.idx -o reads.sam",
)


@click.command("index", cls=Command, examples=_EXAMPLES)
@click.argument("reference", type=PATH)
@job_options(Index)
def index_command(reference: str, **values: Any) -> None:
    """Build an index of a sequence file, which `aligncli search` takes as its database.

    It holds the names and the sequences too, and gives the same results as the file.
    """
    report_lost_pages(reference)
    build(Index, values).run(TypedPath(reference)).write(build(Output, values))
