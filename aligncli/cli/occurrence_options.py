"""The options of `search` that ask for every occurrence."""

import click

from aligncli.cli.options import bundle
from aligncli.engines.occurrences.options import OccurrenceOptions

occurrence_options = bundle(
    "occurrences",
    OccurrenceOptions,
    click.option(
        "-k",
        "--max-distance",
        "edits",
        type=click.IntRange(min=0),
        metavar="K",
        help="List every place where the whole query occurs within K edits. 0 is exact matching.",
    ),
    click.option("--hamming", is_flag=True, help="With -k: allow mismatches, but no gaps."),
    click.option("--circular", is_flag=True, help="With -k: each target is a circle."),
    click.option(
        "--all-ends", is_flag=True, help="With -k: a row for each end position, not for each site."
    ),
    click.option("--best", is_flag=True, help="With -k: only each query's closest hits."),
    click.option(
        "--ambiguous-text",
        is_flag=True,
        help="With -k: N and other ambiguity codes in the database match what they stand for.",
    ),
)
