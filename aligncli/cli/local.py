"""`aligncli local`"""

import click

from aligncli.cli import scored
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.pairs import PAIRING_HELP, PairOptions, pair_options
from aligncli.cli.scoring_options import scoring_options
from aligncli.io.writers import WRITERS
from aligncli.pairwise.scored import LOCAL_MODE
from aligncli.scoring.scheme import ScoringOptions

_EXAMPLES = """\b
Examples:
  aligncli local a.fa b.fa
  aligncli local queries.fa proteins.fa --columns query,target,score
  aligncli local gene.fa genome.fa.gz --strand both -o hit.aln
  aligncli local -l GCATTC GTCATTC --match 3 --mismatch -2 --gap 2
"""


@click.command(
    "local",
    help=f"Align the best-matching parts (Smith-Waterman).\n\n{PAIRING_HELP}",
    epilog=_EXAMPLES,
)
@pair_options
@scoring_options
@output_options(WRITERS, scored.COLUMNS)
def command(inputs: PairOptions, scoring: ScoringOptions, output: OutputOptions) -> None:
    scored.align(inputs, scoring, output, LOCAL_MODE, "local")
