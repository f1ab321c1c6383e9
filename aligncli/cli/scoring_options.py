"""The options that make a scoring scheme."""

import re

import click

from aligncli.cli.options import COST, SCORE, InputFile, Parsed, bundle
from aligncli.formats.files import write_text
from aligncli.formats.readers.scoring_files import load_matrix, read_gap_table
from aligncli.scoring.ambiguity import AMBIGUITY_RULES
from aligncli.scoring.gaps import LogGaps
from aligncli.scoring.matrices import matrix_names
from aligncli.scoring.numbers import parse_cost
from aligncli.scoring.scheme import PRESETS, ScoringOptions


def _parse_log_costs(text: str) -> LogGaps:
    if text.count(",") != 1:
        raise ValueError("give two costs with a comma between them, such as 4,1")
    return LogGaps(*map(parse_cost, text.split(",")))


def _list_matrices(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        names = sorted(matrix_names().values(), key=_with_numbers_in_order)
        write_text(None, ["".join(f"{name}\n" for name in names)])
        context.exit()


def _with_numbers_in_order(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(4), name)


_AFFINE = [
    click.option("--match", type=SCORE, metavar="M", help="Score of equal letters.  [dna: 2]"),
    click.option(
        "--mismatch", type=SCORE, metavar="X", help="Score of others, with its sign.  [dna: -3]"
    ),
    click.option("--transition", type=SCORE, metavar="S", help="Score of A/G and C/T in dna."),
    click.option(
        "--matrix",
        type=InputFile(load_matrix),
        metavar="NAME|FILE",
        help="A named matrix, or a file in NCBI's format.  [protein: BLOSUM62]",
    ),
    click.option(
        "--list-matrices",
        is_flag=True,
        is_eager=True,
        expose_value=False,
        callback=_list_matrices,
        help="List the named matrices and exit.",
    ),
    click.option("--gap", type=COST, metavar="G", help="A gap of length k costs kG."),
    click.option(
        "--gap-open",
        type=COST,
        metavar="O",
        help="A gap of length k costs O + (k-1)E.  [dna: 7, protein: 12]",
    ),
    click.option("--gap-extend", type=COST, metavar="E", help="[dna: 2, protein: 1]"),
]

affine_scoring_options = bundle("scoring", ScoringOptions, *_AFFINE)
scoring_options = bundle(
    "scoring",
    ScoringOptions,
    *_AFFINE,
    click.option(
        "--gap-log",
        type=Parsed(_parse_log_costs),
        metavar="A,B",
        help="A gap of length k costs A + B ln k.",
    ),
    click.option(
        "--gap-table",
        type=InputFile(read_gap_table),
        metavar="FILE",
        help="Line k holds the cost of length k. Past the end, the last step repeats.",
    ),
    click.option(
        "--preset",
        type=click.Choice(PRESETS, case_sensitive=False),
        help="Start from the defaults of EMBOSS needle and water.",
    ),
    click.option(
        "--ambiguous",
        type=click.Choice(AMBIGUITY_RULES, case_sensitive=False),
        help="neutral scores 0 for N or another IUPAC code against a base that it may stand for; "
        "literal takes it as a letter.  [default: neutral with the default DNA scores]",
    ),
)
