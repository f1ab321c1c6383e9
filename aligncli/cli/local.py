"""`aligncli local`"""

from decimal import Decimal

import click

from aligncli.cli import scored
from aligncli.cli.options import SCORE
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.pairs import PAIRING_HELP, PairOptions, extra_options, pair_options
from aligncli.cli.scoring_options import scoring_options
from aligncli.errors import UsageError
from aligncli.io.writers import WRITERS
from aligncli.pairwise.answers import BestFew, Extras
from aligncli.pairwise.scored import LOCAL_MODE, ScoredAligner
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
@pair_options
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
@output_options(WRITERS, scored.COLUMNS)
def command(
    inputs: PairOptions,
    scoring: ScoringOptions,
    top: int | None,
    min_score: Decimal | None,
    extras: Extras,
    output: OutputOptions,
) -> None:
    is_list = (top, min_score) != (None, None)
    if is_list and (extras != Extras() or "count" in output.named_columns):
        raise UsageError("--top and --min-score do not go with --all, --table or the column count")
    run, scheme, job = scored.start(inputs, scoring, extras, output, "local")
    if is_list:
        run.write(job, BestFew(scheme, top, min_score, run.request))
    else:
        run.finish(job, ScoredAligner(scheme, LOCAL_MODE, run.request))
