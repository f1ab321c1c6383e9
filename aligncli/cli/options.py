"""Building blocks for options, and the options that most commands have."""

from collections.abc import Callable
from dataclasses import fields
from decimal import Decimal
from functools import wraps
from typing import Any

import click

from aligncli.pairwise.aligner import STRANDS
from aligncli.pairwise.scored import GLOBAL_MODES
from aligncli.running import usable_cores
from aligncli.scoring.alphabets import ALPHABETS, Alphabet
from aligncli.scoring.numbers import parse_number

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]


class _Score(click.ParamType[Decimal]):
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return parse_number(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


class _Cost(_Score):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        cost = super().convert(value, param, ctx)
        if cost < 0:
            self.fail(f"this is a cost, so it cannot be negative; write {-cost}", param, ctx)
        return cost


SCORE = _Score()
COST = _Cost()


def bundle(name: str, kind: Any, *options: Decorator) -> Decorator:
    """Adds the options, and hands them to the command as one dataclass in the argument `name`."""

    def decorate(command: Callback) -> Callback:
        @wraps(command)
        def bundled(**values: Any) -> Any:
            members = {
                each.name: values.pop(each.name) for each in fields(kind) if each.name in values
            }
            return command(**values, **{name: kind(**members)})

        decorated: Callback = bundled
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def _named_alphabet(_: click.Context, __: click.Parameter, name: str) -> Alphabet | None:
    return ALPHABETS.get(name)


alphabet_option = click.option(
    "--alphabet",
    type=click.Choice(["auto", *ALPHABETS], case_sensitive=False),
    default="auto",
    callback=_named_alphabet,
    help="What the letters are. text compares any characters exactly.  [default: auto]",
)
literal_option = click.option(
    "-l", "--literal", is_flag=True, help="The arguments are the sequences themselves."
)
free_ends_option = click.option(
    "--free-ends",
    type=click.Choice(list(GLOBAL_MODES), case_sensitive=False),
    default="none",
    help="Whose overhanging ends cost nothing. target fits the query into the target.  "
    "[default: none]",
)
threads_option = click.option(
    "-j",
    "--threads",
    type=click.IntRange(1, 1024),
    default=usable_cores,
    metavar="N",
    help="Threads to use.  [default: all usable cores]",
)


def strand_option(default: str | None, explanation: str) -> Decorator:
    return click.option(
        "--strand",
        type=click.Choice(STRANDS, case_sensitive=False),
        default=default,
        help=explanation,
    )
