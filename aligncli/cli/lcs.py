"""`aligncli lcs`"""

from functools import partial

import click

from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.pairs import PAIRING_HELP, PairCommand, PairOptions, pair_options
from aligncli.io.writers import WRITERS
from aligncli.io.writers.base import Job
from aligncli.io.writers.columns import columns_with
from aligncli.pairwise.edits import SubsequenceAligner

_COLUMNS = columns_with("score", "lcs")
_EXAMPLES = """\b
Examples:
  aligncli lcs -l ATCTGATG TGCATAC
  aligncli lcs genes.fa --columns query,target,score
"""


@click.command(
    "lcs",
    help="Find a longest common subsequence.\n\n"
    f"The column score is its length, and lcs its letters. {PAIRING_HELP}",
    epilog=_EXAMPLES,
)
@pair_options
@output_options(WRITERS, _COLUMNS)
def command(inputs: PairOptions, output: OutputOptions) -> None:
    run = PairCommand.start(inputs, output, _COLUMNS, ["query", "target", "score", "lcs"])
    alphabet = run.unscored_alphabet()
    job = Job("longest common subsequence", alphabet, "length")
    run.finish(job, partial(SubsequenceAligner, alphabet))
