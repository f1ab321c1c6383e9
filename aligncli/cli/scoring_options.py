"""The options that make a scoring scheme."""

import click

from aligncli.cli.options import COST, SCORE, bundle
from aligncli.scoring.scheme import ScoringOptions

scoring_options = bundle(
    "scoring",
    ScoringOptions,
    click.option("--match", type=SCORE, metavar="M", help="Score of equal letters.  [dna: 2]"),
    click.option(
        "--mismatch", type=SCORE, metavar="X", help="Score of others, with its sign.  [dna: -3]"
    ),
    click.option("--matrix", metavar="NAME", help="A substitution matrix.  [protein: BLOSUM62]"),
    click.option("--gap", type=COST, metavar="G", help="A gap of length k costs kG."),
    click.option(
        "--gap-open",
        type=COST,
        metavar="O",
        help="A gap of length k costs O + (k-1)E.  [dna: 7, protein: 12]",
    ),
    click.option("--gap-extend", type=COST, metavar="E", help="[dna: 2, protein: 1]"),
)
