"""`aligncli search`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH, as_input, literal_option
from aligncli.cli.help import Command
from aligncli.cli.options import (
    AFFINE_SCORING,
    build,
    given_options,
    job_options,
    option_names,
)
from aligncli.cli.signals import report_lost_pages
from aligncli.core.options import conflicting, lacking
from aligncli.formats.output import Output
from aligncli.jobs.occurrences import Occurrences
from aligncli.jobs.search import Search

_EXAMPLES = (
    "search proteins.fa uniprot.fa.gz --method fast --evalue 1e-5 --max-hits 10",
    "search genes.fa genome.fa -o hits.html",
    "search -k 2 primers.fa genome.fa -f bed",
)


@click.command(
    "search",
    cls=Command,
    examples=_EXAMPLES,
    everyday="edits literal_query evalue max_hits path format columns",
)
@click.argument("query", type=PATH)
@click.argument("database", type=PATH)
@literal_option
@click.option("-L", "--literal-query", is_flag=True, help="Only QUERY is the sequence itself.")
@job_options(Search, Occurrences, scoring=AFFINE_SCORING)
def search_command(
    query: str, database: str, literal: bool, literal_query: bool, **values: Any
) -> None:
    """Find the sequences that are like each query, best first. With -k, find every place where
    the whole query occurs within K edits.

    DATABASE is a sequence file of any size, or what `aligncli index` made of one. DNA against
    protein is translated in six frames.
    """
    given, output = given_options(values), build(Output, values)
    kind = Occurrences if "edits" in given else Search
    own = option_names(kind) | set(kind.outputs)
    for name in (name for name in given if name not in own):
        raise conflicting(name, "edits") if kind is Occurrences else lacking(name, "edits")
    if (named_format := output.named_format(Search.formats)) not in (None, *kind.formats):
        raise conflicting(f"format={named_format}", "edits")
    job = build(kind, given)
    queries = as_input(query, "query", literal or literal_query, "-L")
    report_lost_pages(database)
    job.run(queries, as_input(database, "target", literal)).write(output)
