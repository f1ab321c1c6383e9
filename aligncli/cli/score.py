"""`aligncli score`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH
from aligncli.cli.help import Command
from aligncli.cli.options import build, job_options
from aligncli.core.options import TypedPath
from aligncli.formats.output import Output
from aligncli.jobs.score import Score

_EXAMPLES = (
    "score family.aln",
    "score pair.fa --matrix PAM250 --gap-open 10 --gap-extend 0.5 --columns score",
    "score family.aln --reference curated.sto",
)


@click.command("score", cls=Command, examples=_EXAMPLES, everyday="reference path format columns")
@click.argument("alignment", type=PATH)
@job_options(Score)
def score_command(alignment: str, **values: Any) -> None:
    """Give the sum-of-pairs score of a pairwise or multiple alignment, in aligned FASTA, a3m,
    CLUSTAL, Stockholm, PHYLIP, MSF or NEXUS format."""
    build(Score, values).run(TypedPath(alignment)).write(build(Output, values))
