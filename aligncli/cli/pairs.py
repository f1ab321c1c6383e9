"""What the four pairwise commands share: their options, and the run from there to the output."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace

import click

from aligncli.jobs.pairs import PairJob
from aligncli.cli.inputs import INPUT_OPTIONS, Inputs
from aligncli.cli.options import bundle, strand_option
from aligncli.cli.output_options import OutputOptions
from aligncli.cli.work_options import WorkOptions
from aligncli.core.errors import UsageError
from aligncli.formats.files import write_text
from aligncli.formats.writers import WRITERS
from aligncli.formats.columns import columns_with
from aligncli.engines.pairwise.solvers import Extras
from aligncli.engines.pairwise.pairing import Layout, align_pairs
from aligncli.core.records import references_of

PAIRING_HELP = (
    "With two files, every query meets every target; with one, each record meets every later one. "
    "'-' is standard input."
)
SCORED_COLUMNS = columns_with("score", "count")
DEFAULT_SCORED_COLUMNS = [
    *("query", "target", "score", "identity", "length", "mismatches", "gaps"),
    *("strand", "qstart", "qend", "tstart", "tend", "cigar"),
]

pair_inputs = bundle(
    "inputs",
    Inputs,
    click.argument("query", type=click.Path(readable=False)),
    click.argument("target", type=click.Path(readable=False), required=False),
    *INPUT_OPTIONS,
    click.option("--zip", "zipped", is_flag=True, help="Pair record i with record i."),
    strand_option("plus", "The strand of a dna query; both takes the better.  [default: plus]"),
)
extra_options = bundle(
    "extras",
    Extras,
    click.option("--all", "lists_all", is_flag=True, help="List every optimal answer."),
    click.option("--limit", type=click.IntRange(1), metavar="N", help="At most N for each pair."),
    click.option("--table", "shows_table", is_flag=True, help="Print the DP table with its path."),
)


def run_pairs(
    job: PairJob,
    inputs: Inputs,
    extras: Extras,
    work: WorkOptions,
    output: OutputOptions,
    columns: tuple[Sequence[str], Sequence[str]],
    steps: bool = False,
) -> None:
    """`columns` holds those that the command has, and those that it prints by default."""
    job = replace(job, **inputs.settings, **work.settings)
    available, default = columns
    if job.strand != "plus" and "strand" not in default:
        default = [*default, "strand"]
    chosen, style = output.choose_format(WRITERS), work.styled(output.style(available, default))
    if chosen != "plain" and (extras.shows_table or steps):
        raise UsageError(f"--table and --steps are for plain output, not {chosen}; use -f plain")
    if inputs.literal and inputs.target is None:
        raise UsageError("--literal needs two sequences")
    counts = "count" in style.columns or (extras.lists_all and chosen == "plain")
    sources = inputs.open(output.path, job._implied_alphabet)
    request = job._request(output.needs_path(chosen, default))
    method, solver = job._plan(sources, request, replace(extras, counts=counts))
    writer = WRITERS[chosen](method, replace(style, steps=steps))
    with work.connected() as cluster:
        shard = work.shard_for(WRITERS[chosen])
        layout = Layout(inputs.zipped, writer.needs_references, shard, cluster)
        targets, found = align_pairs(sources, method.alphabet, solver, request, layout)
        references = references_of(targets, bool(inputs.target_regions))
        with closing(found):
            write_text(output.path, writer.text(found, references))
