"""`aligncli global`"""

import click

from aligncli.cli import scored
from aligncli.cli.options import free_ends_option
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.pairs import PAIRING_HELP, PairOptions, extra_options, pair_options
from aligncli.cli.scoring_options import scoring_options
from aligncli.io.writers import WRITERS
from aligncli.pairwise.answers import Extras
from aligncli.pairwise.scored import GLOBAL_MODES, ScoredAligner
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
@pair_options
@scoring_options
@free_ends_option
@extra_options
@output_options(WRITERS, scored.COLUMNS)
def command(
    inputs: PairOptions,
    scoring: ScoringOptions,
    free_ends: str | None,
    extras: Extras,
    output: OutputOptions,
) -> None:
    free_ends = free_ends or scoring.default_free_ends
    method = "global" if free_ends == "none" else f"global (free ends: {free_ends})"
    run, scheme, job = scored.start(inputs, scoring, extras, output, method)
    run.finish(job, ScoredAligner(scheme, GLOBAL_MODES[free_ends], run.request))
