"""The options of a search for similar sequences."""

import click

from aligncli.cli.options import SCORE, bundle
from aligncli.engines.similarity.options import DEFAULT_EVALUE, METHODS, SimilarityOptions

similarity_options = bundle(
    "similarity",
    SimilarityOptions,
    click.option(
        "--method",
        type=click.Choice(METHODS, case_sensitive=False),
        help="sw is exhaustive; blast extends shared words.  [dna: blast, protein: sw]",
    ),
    click.option(
        "--word-size",
        type=int,
        metavar="W",
        help="The length of blast's seeds.  [dna: 11, protein: 3]",
    ),
    click.option(
        "--no-mask",
        "masking",
        is_flag=True,
        callback=lambda _context, _option, given: not given,
        help="Let blast seed in the low-complexity parts of queries too.",
    ),
    click.option(
        "--no-composition",
        "composition",
        is_flag=True,
        callback=lambda _context, _option, given: not given,
        help="Do not correct E-values for biased composition and tandem repeats.",
    ),
    click.option(
        "--evalue",
        type=float,
        metavar="E",
        help=f"Report hits with at most this E-value.  [default: {DEFAULT_EVALUE}]",
    ),
    click.option(
        "--min-score", type=SCORE, metavar="S", help="Report hits with at least this score."
    ),
    click.option(
        "--max-hits",
        type=click.IntRange(1),
        metavar="N",
        help="Report the N best hits of each query.  [default: all]",
    ),
)
