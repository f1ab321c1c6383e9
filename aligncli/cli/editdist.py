"""`aligncli editdist`"""

from decimal import Decimal
from functools import partial

import click

from aligncli.cli.options import COST, bundle
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.pairs import PAIRING_HELP, PairCommand, PairOptions, pair_options
from aligncli.errors import UsageError
from aligncli.io.writers import WRITERS
from aligncli.io.writers.base import Job
from aligncli.io.writers.columns import columns_with
from aligncli.pairwise.edits import EditAligner, EditCosts, HammingAligner

_COLUMNS = columns_with("distance")
_EXAMPLES = """\b
Examples:
  aligncli editdist -l kitten sitting
  aligncli editdist barcodes.fa --max-distance 2 -f tsv
  aligncli editdist a.fa b.fa --zip --columns query,distance,transcript
  aligncli editdist -l ATATATA TATATAT --hamming
"""


@click.command(
    "editdist",
    help="Count the edits that turn a query into a target (Levenshtein).\n\n"
    f"The transcript reads M for match, R replace, I insert and D delete. {PAIRING_HELP}",
    short_help="Count the edits between sequences (Levenshtein, Hamming).",
    epilog=_EXAMPLES,
)
@pair_options
@bundle(
    "costs",
    EditCosts,
    *(
        click.option(
            f"--{edit}", type=COST, default="1", metavar="COST", help=f"To {edit} a letter.  [1]"
        )
        for edit in ("insert", "delete", "replace")
    ),
)
@click.option("--hamming", is_flag=True, help="Count differing positions; lengths must be equal.")
@click.option(
    "--max-distance", type=COST, metavar="D", help="Leave out pairs that are further apart."
)
@output_options(WRITERS, _COLUMNS)
def command(
    inputs: PairOptions,
    costs: EditCosts,
    hamming: bool,
    max_distance: Decimal | None,
    output: OutputOptions,
) -> None:
    if hamming and costs != EditCosts():
        raise UsageError("--hamming only counts positions; leave out --insert, --delete, --replace")
    run = PairCommand.start(inputs, output, _COLUMNS, ["query", "target", "distance"])
    alphabet = run.unscored_alphabet()
    if hamming:
        job = Job("Hamming distance", alphabet, "distance")
        run.finish(job, partial(HammingAligner, alphabet, max_distance))
    else:
        job = Job("edit distance", alphabet, "distance", str(costs))
        run.finish(job, partial(EditAligner, alphabet, costs, max_distance))
