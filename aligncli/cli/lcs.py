"""`aligncli lcs`"""

import click

from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.pairs import PAIRING_HELP, PairCommand, PairOptions, extra_options, pair_options
from aligncli.io.writers import WRITERS
from aligncli.io.writers.base import Job
from aligncli.io.writers.columns import columns_with
from aligncli.pairwise.answers import Extras
from aligncli.pairwise.subsequences import SubsequenceAligner
from aligncli.pairwise.substrings import SubstringAligner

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
@pair_options
@click.option("--substring", is_flag=True, help="The letters must be next to each other in both.")
@extra_options
@output_options(WRITERS, _COLUMNS)
def command(inputs: PairOptions, substring: bool, extras: Extras, output: OutputOptions) -> None:
    places = ["qstart", "qend", "tstart", "tend"] if substring else []
    default_columns = ["query", "target", "score", *places, "lcs"]
    run = PairCommand.start(inputs, extras, output, (_COLUMNS, default_columns))
    alphabet = run.unscored_alphabet()
    job = Job(f"longest common {'substring' if substring else 'subsequence'}", alphabet, "length")
    run.finish(job, (SubstringAligner if substring else SubsequenceAligner)(alphabet, run.request))
