"""`aligncli dotplot`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH, literal_option, query_and_target
from aligncli.cli.help import Command
from aligncli.cli.options import build, job_options
from aligncli.formats.output import Output
from aligncli.jobs.dotplot import Dotplot

_EXAMPLES = (
    "dotplot genome1.fa genome2.fa -o genomes.png",
    "dotplot cdna.fa gene.fa --word-size 12 --path -o gene.svg",
    "dotplot -l GATTACAGATTACA --word-size 3",
)


@click.command(
    "dotplot",
    cls=Command,
    examples=_EXAMPLES,
    everyday="path format word_size global_path local_path",
)
@click.argument("query", type=PATH)
@click.argument("target", type=PATH, required=False)
@literal_option
@job_options(Dotplot)
def dotplot_command(query: str, target: str | None, literal: bool, **values: Any) -> None:
    """Put a dot wherever the query and the target share a k-mer. One input is set against itself.

    The records of a file lie end to end. The pictures need the plot extra.
    """
    results = build(Dotplot, values).run(*query_and_target(query, target, literal))
    results.write(build(Output, values))
