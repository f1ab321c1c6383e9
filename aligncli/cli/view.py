"""`aligncli view`."""

from typing import Any

import click

from aligncli.cli.arguments import PATH
from aligncli.cli.help import Command
from aligncli.cli.options import build, job_options
from aligncli.core.options import TypedPath
from aligncli.formats.output import Output
from aligncli.jobs.view import View

_EXAMPLES = (
    "view family.aln --max-gaps 50 -o trimmed.phy",
    "view genomes.fa --variable --snps-out snps.tsv --tree-out tree.nwk -o sites.fa",
    "view family.aln --range 1-120 -o figure.pdf",
)


@click.command(
    "view",
    cls=Command,
    examples=_EXAMPLES,
    everyday="path format regions range max_gaps variable consensus snps_out tree_out",
)
@click.argument("alignment", type=PATH)
@job_options(View)
def view_command(alignment: str, **values: Any) -> None:
    """Convert, trim or draw an alignment, or take its consensus, SNP counts or tree. It is never
    realigned.

    Rows are chosen first, then the range, and then columns by their gaps. The tree and the tables
    are made before --variable drops any column.
    """
    build(View, values).run(TypedPath(alignment)).write(build(Output, values))
