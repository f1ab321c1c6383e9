"""`aligncli global`"""

import click

from aligncli.jobs.pairs import Global
from aligncli.cli.inputs import Inputs
from aligncli.cli.options import free_ends_option
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.pairs import (
    DEFAULT_SCORED_COLUMNS,
    PAIRING_HELP,
    SCORED_COLUMNS,
    extra_options,
    pair_inputs,
    run_pairs,
)
from aligncli.cli.scoring_options import scoring_options
from aligncli.cli.work_options import WorkOptions, work_options
from aligncli.formats.writers import WRITERS
from aligncli.engines.pairwise.solvers import Extras
from aligncli.scoring.scheme import ScoringOptions

_EXAMPLES = """\b
Examples:
  aligncli global a.fa b.fa
  aligncli global genes.fa --columns query,target,score,identity
  aligncli global reads.fa amplicon.fa --free-ends target --strand both
  aligncli global -l HEAGAWGHEE PAWHEAE --matrix BLOSUM50 --gap 8 --all
  aligncli global cdna.fa gene.fa --gap-log 12,2 --free-ends target
"""


@click.command(
    "global",
    help=f"Align whole sequences (Needleman-Wunsch, Gotoh).\n\n{PAIRING_HELP}",
    epilog=_EXAMPLES,
)
@pair_inputs
@scoring_options
@free_ends_option
@extra_options
@work_options
@output_options(WRITERS, SCORED_COLUMNS)
def command(
    inputs: Inputs,
    scoring: ScoringOptions,
    free_ends: str | None,
    extras: Extras,
    work: WorkOptions,
    output: OutputOptions,
) -> None:
    job = Global(scoring, free_ends=free_ends)
    run_pairs(job, inputs, extras, work, output, (SCORED_COLUMNS, DEFAULT_SCORED_COLUMNS))
