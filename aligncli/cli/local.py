"""`aligncli local`"""

from decimal import Decimal

import click

from aligncli.jobs.pairs import Local
from aligncli.cli.inputs import Inputs
from aligncli.cli.options import SCORE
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
  aligncli local a.fa b.fa
  aligncli local queries.fa proteins.fa --columns query,target,score
  aligncli local gene.fa genome.fa.gz --strand both -o hit.aln
  aligncli local domain.fa protein.fa --top 5 --min-score 50
  aligncli local -l GCATTC GTCATTC --match 3 --mismatch -2 --gap 2 --table
"""


@click.command(
    "local",
    help=f"Align the best-matching parts (Smith-Waterman).\n\n{PAIRING_HELP}",
    epilog=_EXAMPLES,
)
@pair_inputs
@scoring_options
@click.option(
    "--top",
    type=click.IntRange(1),
    metavar="N",
    help="List the N best alignments of each pair that share no letter pair (Waterman-Eggert).",
)
@click.option(
    "--min-score", type=SCORE, metavar="S", help="List all such alignments that score at least S."
)
@extra_options
@work_options
@output_options(WRITERS, SCORED_COLUMNS)
def command(
    inputs: Inputs,
    scoring: ScoringOptions,
    top: int | None,
    min_score: Decimal | None,
    extras: Extras,
    work: WorkOptions,
    output: OutputOptions,
) -> None:
    job = Local(scoring, top=top, min_score=min_score)
    run_pairs(job, inputs, extras, work, output, (SCORED_COLUMNS, DEFAULT_SCORED_COLUMNS))
