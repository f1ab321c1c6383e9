"""Turns a command's arguments into the inputs of a job: paths, or with --literal sequences."""

import os

import click

from aligncli.core.errors import DataError, note
from aligncli.core.options import TypedPath
from aligncli.formats.readers.streams import refuse_blast_database
from aligncli.jobs.inputs import Letters

PATH = click.Path(readable=False)

literal_option = click.option(
    "-l", "--literal", is_flag=True, help="The arguments are the sequences themselves."
)


def as_input(argument: str, name: str, is_literal: bool, flag: str = "-l") -> "Letters | TypedPath":
    """Looks out for a sequence given as a path, and for a path given as a sequence."""
    if not is_literal:
        if argument.isalpha() and not os.path.exists(argument):
            refuse_blast_database(argument)
            raise DataError(f"{argument}: no such file; if this is the sequence itself, add {flag}")
        return TypedPath(argument)
    if not argument.isalpha() and os.path.isfile(argument):
        note(f"{argument} is a file, but with --literal its name is taken as the {name} sequence")
    return Letters(argument)


def query_and_target(
    query: str, target: str | None, is_literal: bool
) -> "list[Letters | TypedPath]":
    """The one or two inputs of a command."""
    given = {"query": query} if target is None else {"query": query, "target": target}
    return [as_input(argument, name, is_literal) for name, argument in given.items()]
