"""`aligncli textbook`."""

import os
from typing import Any

import click

from aligncli.cli.arguments import PATH, literal_option
from aligncli.cli.help import Command, examples_text
from aligncli.cli.options import build, job_options
from aligncli.core.options import TypedPath
from aligncli.formats.output import Output
from aligncli.jobs.inputs import Letters
from aligncli.jobs.textbook import Bwt, Suffixes, Tourist

_EXAMPLES = (
    "textbook tourist grid.txt",
    "textbook suffixes BANANA --tree",
    "textbook bwt BANANA",
)


@click.group("textbook", epilog=examples_text(_EXAMPLES))
def textbook_command() -> None:
    """Work through classroom algorithms."""


@textbook_command.command(
    cls=Command,
    short_help="The heaviest path through a grid.",
    examples=["textbook tourist grid.txt", "textbook tourist grid.txt -o path.txt"],
)
@click.argument("grid", type=PATH)
@job_options(Tourist)
def tourist(grid: str, **values: Any) -> None:
    """Find the heaviest path through a Manhattan grid. Prints its weight, then its moves.

    GRID has Rosalind's layout: a line 'n m', n lines of m+1 down weights, a line '-', and n+1 lines
    of m right weights. A second '-' and n lines of m diagonal weights may follow.
    """
    Tourist().run(grid).write(build(Output, values))


@textbook_command.command(
    cls=Command, examples=["textbook suffixes BANANA", "textbook suffixes BANANA --tree"]
)
@click.argument("text")
@literal_option
@job_options(Suffixes)
def suffixes(text: str, literal: bool, **values: Any) -> None:
    """Print the suffix array and LCP array. TEXT is the text itself, or a file with one record."""
    build(Suffixes, values).run(_text_or_path(text, literal)).write(build(Output, values))


@textbook_command.command(
    cls=Command, examples=["textbook bwt BANANA", "textbook bwt --inverse 'ANNB$AA'"]
)
@click.argument("text")
@literal_option
@job_options(Bwt)
def bwt(text: str, literal: bool, **values: Any) -> None:
    """Print the Burrows-Wheeler transform. TEXT is the text itself, or a file with one record."""
    build(Bwt, values).run(_text_or_path(text, literal)).write(build(Output, values))


def _text_or_path(given: str, literal: bool) -> Letters | TypedPath:
    looks_like_path = given == "-" or os.path.exists(given) or {".", os.sep} & set(given)
    return TypedPath(given) if looks_like_path and not literal else Letters(given)
