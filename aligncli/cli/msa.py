"""`aligncli msa`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH, as_input, literal_option
from aligncli.cli.help import Command
from aligncli.cli.options import AFFINE_SCORING, build, job_options
from aligncli.engines.msa import tuning
from aligncli.formats.output import Output
from aligncli.jobs.msa import Msa

_PROTEIN, _DNA = (tuning.TUNINGS[name] for name in ("protein", "dna"))
_DEFAULTS = {
    "match": f"DNA: {tuning.DNA_MATCH:g}",
    "mismatch": f"DNA: {tuning.DNA_TRANSVERSION:g}",
    "transition": f"DNA: {tuning.DNA_TRANSITION:g}, or with other scores that of a mismatch",
    "matrix": f"protein: {tuning.PROTEIN_MATRIX}",
    "gap_open": f"DNA: {_DNA.gap_open:g}, protein: {_PROTEIN.gap_open:g}",
    "gap_extend": f"DNA: {_DNA.gap_extend:g}, protein: {_PROTEIN.gap_extend:g}",
}
_EXAMPLES = (
    "msa globins.fa",
    "msa genes.fa -o genes.html --tree-out genes.nwk",
    "msa genomes.fa --reference reference.fa --keep-length -o aligned.fa",
)


@click.command(
    "msa",
    cls=Command,
    examples=_EXAMPLES,
    everyday="path format codon add reference keep_length tree_out",
)
@click.argument("sequences", nargs=-1, required=True, type=PATH)
@literal_option
@job_options(Msa, scoring=AFFINE_SCORING, defaults=_DEFAULTS)
def msa_command(sequences: tuple[str, ...], literal: bool, **values: Any) -> None:
    """Align the protein, DNA or RNA sequences of one or more files.

    Every method takes the scoring options. The defaults of exact are those of global.
    """
    job = build(Msa, values)
    inputs = [as_input(each, f"seq{number}", literal) for number, each in enumerate(sequences, 1)]
    job.run(*inputs).write(build(Output, values))
