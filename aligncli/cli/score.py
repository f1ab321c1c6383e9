"""`aligncli score`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH
from aligncli.cli.options import build, job_options
from aligncli.core.options import TypedPath
from aligncli.formats.output import Output
from aligncli.jobs.score import Score

_EXAMPLES = """\b
Examples:
  aligncli score family.aln
  aligncli score pair.fa --matrix PAM250 --gap-open 10 --gap-extend 0.5 --columns score
  aligncli msa family.fa | aligncli score - --reference curated.sto
"""


@click.command("score", epilog=_EXAMPLES)
@click.argument("alignment", type=PATH)
@job_options(Score, output=("path", "format", "columns", "header", "identities_out"))
def score_command(alignment: str, **values: Any) -> None:
    """Give the sum-of-pairs score of a pairwise or multiple alignment, in aligned FASTA, a3m,
    CLUSTAL, Stockholm, PHYLIP, MSF or NEXUS format."""
    build(Score, values).run(TypedPath(alignment)).write(build(Output, values))
