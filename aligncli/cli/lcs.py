"""`aligncli lcs`"""

import click

from aligncli.jobs.pairs import Lcs
from aligncli.cli.inputs import Inputs
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.pairs import (
    PAIRING_HELP,
    extra_options,
    pair_inputs,
    run_pairs,
)
from aligncli.cli.work_options import WorkOptions, work_options
from aligncli.formats.writers import WRITERS
from aligncli.formats.columns import columns_with
from aligncli.engines.pairwise.solvers import Extras

_COLUMNS = columns_with("score", "lcs", "count")
_EXAMPLES = """\b
Examples:
  aligncli lcs -l ATCTGATG TGCATAC --all
  aligncli lcs genome1.fa genome2.fa --substring --strand both
  aligncli lcs genes.fa --columns query,target,score
"""


@click.command(
    "lcs",
    help="Find a longest common subsequence.\n\n"
    f"The column score is its length, and lcs its letters. {PAIRING_HELP}",
    epilog=_EXAMPLES,
)
@pair_inputs
@click.option("--substring", is_flag=True, help="The letters must be next to each other in both.")
@extra_options
@work_options
@output_options(WRITERS, _COLUMNS)
def command(
    inputs: Inputs, substring: bool, extras: Extras, work: WorkOptions, output: OutputOptions
) -> None:
    places = ["qstart", "qend", "tstart", "tend"] if substring else []
    default_columns = ["query", "target", "score", *places, "lcs"]
    run_pairs(Lcs(substring=substring), inputs, extras, work, output, (_COLUMNS, default_columns))
