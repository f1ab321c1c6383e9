"""`aligncli editdist`"""

import click

from aligncli.jobs.pairs import EditDistance
from aligncli.cli.inputs import Inputs
from aligncli.cli.options import COST, InputFile, bundle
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
from aligncli.scoring.ambiguity import AMBIGUITY_RULES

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
@pair_inputs
@bundle(
    "job",
    EditDistance,
    *(
        click.option(
            f"--{edit}", type=COST, default="1", metavar="COST", help=f"To {edit} a letter.  [1]"
        )
        for edit in ("insert", "delete", "replace")
    ),
    click.option(
        "--costs",
        type=InputFile(str),
        metavar="FILE",
        help="Costs by letter, laid out as a matrix. Row - inserts, and column - deletes.",
    ),
    click.option(
        "--hamming", is_flag=True, help="Count differing positions; lengths must be equal."
    ),
    click.option(
        "--max-distance", type=COST, metavar="D", help="Leave out pairs that are further apart."
    ),
    click.option(
        "--ambiguous",
        type=click.Choice(AMBIGUITY_RULES, case_sensitive=False),
        default="literal",
        help="neutral needs no edit between N or another IUPAC code and a base that it may stand "
        "for.  [default: literal]",
    ),
)
@extra_options
@click.option("--steps", is_flag=True, help="Print the edits in words, with the string after each.")
@work_options
@output_options(WRITERS, _COLUMNS)
def command(
    inputs: Inputs,
    job: EditDistance,
    extras: Extras,
    steps: bool,
    work: WorkOptions,
    output: OutputOptions,
) -> None:
    default_columns = ["query", "target", "distance", *(["transcript"] if extras.lists_all else [])]
    run_pairs(job, inputs, extras, work, output, (_COLUMNS, default_columns), steps)
