"""`aligncli editdist`"""

from decimal import Decimal

import click

from aligncli.cli.options import COST, InputFile, bundle
from aligncli.cli.output_options import OutputOptions, output_options
from aligncli.cli.pairs import PAIRING_HELP, PairCommand, PairOptions, extra_options, pair_options
from aligncli.errors import UsageError
from aligncli.io.scoring_files import read_edit_costs
from aligncli.io.sequences import choose_alphabet
from aligncli.io.writers import WRITERS
from aligncli.io.writers.base import Job
from aligncli.io.writers.columns import columns_with
from aligncli.pairwise.answers import Extras
from aligncli.pairwise.edits import EditAligner, EditCosts, HammingAligner

_COLUMNS = columns_with("distance", "count")
_EXAMPLES = """\b
Examples:
  aligncli editdist -l kitten sitting --steps
  aligncli editdist barcodes.fa --max-distance 2 -f tsv
  aligncli editdist a.fa b.fa --zip --columns query,distance,transcript
  aligncli editdist -l ATATATA TATATAT --hamming
"""


@click.command(
    "editdist",
    help="Count the edits that turn a query into a target (Levenshtein).\n\n"
    f"The transcript reads M for match, R replace, I insert and D delete. {PAIRING_HELP}",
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
    click.option(
        "--costs",
        "by_letter",
        type=InputFile(read_edit_costs),
        metavar="FILE",
        help="Costs by letter, laid out as a matrix. Row - inserts, and column - deletes.",
    ),
)
@click.option("--hamming", is_flag=True, help="Count differing positions; lengths must be equal.")
@click.option(
    "--max-distance", type=COST, metavar="D", help="Leave out pairs that are further apart."
)
@extra_options
@click.option("--steps", is_flag=True, help="Print the edits in words, with the string after each.")
@output_options(WRITERS, _COLUMNS)
def command(
    inputs: PairOptions,
    costs: EditCosts,
    hamming: bool,
    max_distance: Decimal | None,
    extras: Extras,
    output: OutputOptions,
) -> None:
    if hamming and costs != EditCosts():
        raise UsageError("--hamming only counts positions; leave out the costs")
    default_columns = ["query", "target", "distance", *(["transcript"] if extras.lists_all else [])]
    implied = costs.by_letter.alphabet if costs.by_letter else None
    run = PairCommand.start(inputs, extras, output, (_COLUMNS, default_columns), implied)
    if implied:
        alphabet = choose_alphabet(run.sources, inputs.alphabet, implied)
    else:
        alphabet = run.unscored_alphabet()
    if hamming:
        job = Job("Hamming distance", alphabet, "distance")
        run.finish(job, HammingAligner(alphabet, max_distance, run.request))
    else:
        aligner = EditAligner(alphabet, costs, max_distance, run.request)
        run.finish(Job("edit distance", aligner.alphabet, "distance", str(costs)), aligner)
