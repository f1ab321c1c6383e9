"""`aligncli msa`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH, as_input, literal_option
from aligncli.cli.help import Command
from aligncli.cli.options import AFFINE_SCORING, ROW_OUTPUT, build, job_options
from aligncli.formats.output import Output
from aligncli.jobs.msa import Msa

_OTHER_FILES = "tree_out", "distances_out", "identities_out", "insertions_out"
_EXAMPLES = (
    "msa globins.fa",
    "msa genes.fa --adjust-direction -o genes.html --tree-out genes.nwk",
    "msa genomes.fa --reference reference.fa --keep-length -o aligned.fa",
)


@click.command(
    "msa",
    cls=Command,
    examples=_EXAMPLES,
    everyday="path format adjust_direction codon add reference keep_length",
)
@click.argument("sequences", nargs=-1, required=True, type=PATH)
@literal_option
@job_options(Msa, scoring=AFFINE_SCORING, output=(*ROW_OUTPUT, *_OTHER_FILES))
def msa_command(sequences: tuple[str, ...], literal: bool, **values: Any) -> None:
    """Align the protein, DNA or RNA sequences of one or more files.

    The scoring options apply to the fast and exact methods. The defaults shown are those of exact;
    fast has tuned ones of its own.
    """
    job = build(Msa, values)
    inputs = [as_input(each, f"seq{number}", literal) for number, each in enumerate(sequences, 1)]
    job.run(*inputs).write(build(Output, values))
