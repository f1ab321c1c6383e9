"""`aligncli search`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH, as_input, literal_option
from aligncli.cli.help import Command
from aligncli.cli.options import (
    AFFINE_SCORING,
    TABLE_OUTPUT,
    build,
    given_options,
    job_options,
    option_names,
)
from aligncli.cli.signals import report_lost_pages
from aligncli.core.errors import UsageError
from aligncli.formats.output import Output
from aligncli.jobs.occurrences import Occurrences
from aligncli.jobs.search import Search

_EXAMPLES = (
    "search proteins.fa uniprot.fa.gz --method fast --evalue 1e-5 --max-hits 10",
    "search genes.fa genome.fa -o hits.html",
    "search -k 2 primers.fa genome.fa -f bed",
)

_ONLY_WITH_K = (
    "--hamming, --all-ends, --best and their like are for occurrences; "
    "add -k with the number of edits to allow"
)
_NOT_WITH_K = (
    "-k counts edits, so it takes no scores, --method, --profile, --iterations, --database-size, "
    "limit on hits or -f blast6; leave out those, or -k"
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
@job_options(
    Search, Occurrences, scoring=AFFINE_SCORING, output=(*TABLE_OUTPUT, "alignment_out", "hits_out")
)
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
    has_foreign_option = not set(given) <= option_names(kind) | option_names(Output)
    named_format = output.named_format([*Search.formats, *Occurrences.formats])
    if has_foreign_option or named_format not in (None, *kind.formats):
        raise UsageError(_NOT_WITH_K if kind is Occurrences else _ONLY_WITH_K)
    job = build(kind, given)
    queries = as_input(query, "query", literal or literal_query, "-L")
    report_lost_pages(database)
    job.run(queries, as_input(database, "target", literal)).write(output)
