"""Building blocks for options, and the options that most commands have."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from aligncli.formats.files import check_outputs
from aligncli.formats.readers.regions import Region
from aligncli.runtime.memory import Memory, parse_size
from aligncli.engines.pairwise.aligner import SIGNS
from aligncli.engines.pairwise.scored import GLOBAL_MODES
from aligncli.runtime.threads import usable_cores
from aligncli.core.alphabets import ALPHABETS, Alphabet
from aligncli.scoring.numbers import parse_cost, parse_number

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

_OPTION_FILES = "aligncli.option_files"

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]


class Parsed(click.ParamType[Any]):
    """`parse` raises ValueError, with the reason, for a text that it cannot take."""

    name = "value"

    def __init__(self, parse: Callable[[str], Any]) -> None:
        self._parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except ValueError as error:
            self.fail(str(error), param, ctx)


class InputFile(click.ParamType[Any]):
    """An option that names an input. Its value is what `read` makes of the path."""

    name = "file"

    def __init__(self, read: Callable[[str], Any]) -> None:
        self._read = read

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if ctx is not None:
            ctx.meta.setdefault(_OPTION_FILES, []).append(value)
        return None if ctx and ctx.resilient_parsing else self._read(value)

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> "list[CompletionItem]":
        return click.Path().shell_complete(ctx, param, incomplete)


def check_paths(outputs: Sequence[str | None], inputs: Sequence[str]) -> None:
    """The files of `InputFile` options count among the inputs."""
    check_outputs(outputs, [*inputs, *click.get_current_context().meta.get(_OPTION_FILES, [])])


SCORE = Parsed(parse_number)
COST = Parsed(parse_cost)


def bundle(name: str, kind: Any, *options: Decorator) -> Decorator:
    """Adds the options, and hands them to the command as one object in the argument `name`."""

    def decorate(command: Callback) -> Callback:
        @wraps(command)
        def bundled(**values: Any) -> Any:
            members = {member: values.pop(member) for member in names}
            return command(**values, **{name: kind(**members)})

        decorated: Any = bundled
        known = len(getattr(command, "__click_params__", []))
        for option in reversed(options):
            decorated = option(decorated)
        names = [each.name for each in decorated.__click_params__[known:] if each.expose_value]
        return bundled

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
whole_header_option = click.option(
    "--whole-header", is_flag=True, help="A record's ID is its whole header, not the first word."
)
free_ends_option = click.option(
    "--free-ends",
    type=click.Choice(list(GLOBAL_MODES), case_sensitive=False),
    help="Whose overhanging ends cost nothing. target fits the query into the target.  "
    "[default: none; both with --preset emboss]",
)
memory_option = click.option(
    "--max-memory",
    "memory",
    type=Parsed(lambda text: Memory(parse_size(text))),
    default=Memory,
    metavar="SIZE",
    help="Work more leanly, or refuse, above a size such as 500M.  [default: 80% of the machine's]",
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
        type=click.Choice(list(SIGNS), case_sensitive=False),
        default=default,
        help=explanation,
    )


def region_option(name: str, whose: str) -> Decorator:
    return click.option(
        name,
        name.lstrip("-").replace("-", "_") + "s",
        multiple=True,
        callback=lambda _context, _option, texts: tuple(map(Region.parse, texts)),
        metavar="REGION",
        help=f"Take only this record of {whose}, or a part such as chr1:100-200. Can be repeated.",
    )
