"""Makes flags of the options that a job declares, and a job of the flags that were given."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import click

from aligncli.cli.help import Flag
from aligncli.core.options import Option, Options
from aligncli.formats.files import write_text
from aligncli.formats.output import Output
from aligncli.jobs.base import Job, Scored
from aligncli.jobs.scoring import Scoring
from aligncli.scoring.matrices import matrix_names

Decorator = Callable[[Callable[..., None]], Callable[..., None]]
_Declared = dict[str, tuple[Any, Option]]  # the default and the declaration, by name
_Kind = TypeVar("_Kind", bound=Options)

# The options of `Scoring` that suit every kernel.
AFFINE_SCORING = ("match", "mismatch", "transition", "matrix", "gap", "gap_open", "gap_extend")


class _Parsed(click.ParamType[Any]):
    """A value that an option's own `parse` reads."""

    name = "value"

    def __init__(self, parse: Callable[[str], Any]) -> None:
        self._parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


def job_options(
    *jobs: type[Job],
    scoring: Collection[str] | None = None,
    defaults: Mapping[str, str] | None = None,
) -> Decorator:
    """Adds the flags of jobs, of their output, and those named of `Scoring` (by default all).

    `defaults` words those of `Scoring` that the job has its own values for.
    """
    declared = {name: each for job in jobs for name, each in _declared(job).items()}
    if any(issubclass(job, Scored) for job in jobs):
        declared |= _declared(Scoring, scoring)
    for name, default in (defaults or {}).items():
        meaning = f"{declared[name][1].meaning.partition('  [')[0]}  [{default}]"
        declared[name] = None, replace(declared[name][1], meaning=meaning)
    outputs = [name for job in jobs for name in job.outputs]
    declared |= _with_formats(_declared(Output, outputs), jobs)

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for name, (default, option) in reversed(declared.items()):
            if name == "matrix":
                command = _list_matrices_option(command)
            command = _flag(name, default, option)(command)
        return command

    return decorate


def given_options(values: Mapping[str, Any]) -> dict[str, Any]:
    """The options that the user gave. The dataclasses supply the defaults of the rest."""
    return {name: value for name, value in values.items() if value not in (None, ())}


def option_names(kind: type[Options]) -> set[str]:
    """The options that `build` takes for a kind."""
    names = set(_declared(kind))
    return names | option_names(Scoring) if issubclass(kind, Scored) else names


def build(kind: type[_Kind], values: Mapping[str, Any]) -> _Kind:
    """A job, a scoring or an output, from those of a command's values that are its own."""
    given = given_options(values)
    own = {name: given[name] for name in _declared(kind) if name in given}
    if issubclass(kind, Scored):
        own["scoring"] = build(Scoring, given)
    return kind(**own)


def _declared(kind: type[Options], names: Collection[str] | None = None) -> _Declared:
    return {
        name: (default, option)
        for name, default, option in kind.declarations()
        if name != "scoring" and (names is None or name in names)
    }


def _with_formats(declared: _Declared, jobs: Collection[type[Job]]) -> _Declared:
    """Which formats and columns there are is for the jobs to say."""
    formats = list({name: 0 for job in jobs for name in job.formats})
    columns = list({name: 0 for job in jobs for name in job.columns})
    if formats:
        meaning = (
            f"One of {', '.join(formats)}.  [default: by the extension of -o, else {formats[0]}]"
        )
        declared["format"] = None, replace(declared["format"][1], meaning=meaning, choices=formats)
    if columns:
        meaning = f"{declared['columns'][1].meaning} There are: {', '.join(columns)}."
        declared["columns"] = (), replace(declared["columns"][1], meaning=meaning)
    return declared


def _flag(name: str, default: Any, option: Option) -> Decorator:
    flags = option.flags or (f"--{name.replace('_', '-')}",)
    if "/" in flags[0]:  # a switch with a third state, in which the job decides
        return click.option(*flags, name, default=None, help=option.meaning)
    if isinstance(default, bool):
        return click.option(
            *flags, name, flag_value=not default, default=None, is_flag=True, help=option.meaning
        )
    shows_default = default and not option.shell_default
    return click.option(
        *flags,
        name,
        cls=Flag,
        type=_type_of(option),
        default=option.shell_default,
        multiple=option.repeats,
        metavar=option.metavar,
        help=f"{option.meaning}  [default: {default}]" if shows_default else option.meaning,
    )


def _type_of(option: Option) -> "click.ParamType[Any]":
    if option.choices:
        return click.Choice(list(option.choices), case_sensitive=False)
    if option.least is not None:
        return click.IntRange(option.least, option.most)
    if option.parse:
        return _Parsed(option.parse)
    return click.Path(readable=False) if option.is_path else click.STRING


def _list_matrices(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        write_text(None, ["".join(f"{name}\n" for name in matrix_names().values())])
        context.exit()


_list_matrices_option = click.option(
    "--list-matrices",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_list_matrices,
    help="List the named matrices and exit.",
)
