"""Makes flags of the options that a job declares, and a job of the flags that were given."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import click

from aligncli.cli.help import Flag, printing_flag
from aligncli.core.options import Option, Options, TypedPath
from aligncli.formats.output import Output
from aligncli.jobs.base import Job, Scored
from aligncli.jobs.scoring import Scoring

_Declared = dict[str, tuple[Any, Option]]  # the default and the declaration, by name
_Kind = TypeVar("_Kind", bound=Options)
_LIST_MATRICES = printing_flag(
    "--list-matrices", Scoring.matrix_names, "List the named matrices and exit."
)


def flags_of(*jobs: type[Job]) -> list[click.Option]:
    """The flags of jobs, with those of their scoring and their output."""
    declared = {name: each for job in jobs for name, each in _declared(job).items()}
    if issubclass(first := jobs[0], Scored):
        declared |= _declared(Scoring, first.scoring_options)
        for name, default in first.scoring_defaults.items():
            meaning = f"{declared[name][1].meaning.partition('  [')[0]}  [{default}]"
            declared[name] = None, replace(declared[name][1], meaning=meaning)
    outputs = [name for job in jobs for name in job.outputs]
    declared |= _with_formats(_declared(Output, outputs), jobs)
    flags = [_flag(name, *each) for name, each in declared.items()]
    return [*flags, _LIST_MATRICES] if "matrix" in declared else flags


def build(kind: type[_Kind], given: Mapping[str, Any]) -> _Kind:
    """A job, a scoring or an output, from those of the given options that are its own."""
    own = {
        name: list(map(TypedPath, given[name]))
        if option.is_path and option.repeats
        else given[name]
        for name, (_, option) in _declared(kind).items()
        if name in given
    }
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


def _flag(name: str, default: Any, option: Option) -> click.Option:
    flags = option.flags or (f"--{name.replace('_', '-')}",)
    if "/" in flags[0]:  # a switch with a third state, in which the job decides
        return click.Option([*flags, name], default=None, help=option.meaning)
    if isinstance(default, bool):
        return click.Option(
            [*flags, name], flag_value=not default, default=None, is_flag=True, help=option.meaning
        )
    shows_default = default and not option.shell_default
    return Flag(
        [*flags, name],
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
    return click.Path(readable=False) if option.is_path else click.STRING  # which the job parses
