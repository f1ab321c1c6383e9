"""An option is one field of a dataclass, which holds its default, its check and its meaning.

Python programs set the field, and the command line makes a flag of it. So a `UsageError` names an
option by its keyword in backticks, as in `top` or `method='sw'`, and `cli/` puts the flag there.
"""

import os
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, ClassVar, TypeAlias

from aligncli.core.errors import UsageError

FilePath: TypeAlias = str | os.PathLike[str]


@dataclass(eq=False, repr=False)
class Option:
    """What a field means, and which values it takes. A field that is True or False is a switch."""

    meaning: str
    metavar: str | None = None  # what the meaning calls the value
    flags: tuple[str, ...] = ()  # if they are not just the field's name
    choices: Collection[str] = ()
    least: int | None = None  # makes it a whole number
    most: int | None = None
    # Takes text or a Python value, and raises ValueError with the reason.
    parse: Callable[[Any], Any] | None = None
    is_path: bool = False
    repeats: bool = False  # whether it holds any number of texts, or may hold a list of paths
    shell_default: Callable[[], Any] | None = None  # where the command line's is another
    # Conditions on other options, with spaces between them. `top` holds if that option is not at
    # its default, `format=tsv,jsonl` if it has one of these values, and `add|reference` if either
    # holds. An option that is at its own default needs and excludes nothing.
    needs: str = ""
    excludes: str = ""

    def checked(self, name: str, value: Any) -> Any:
        """The value as the field keeps it. Raises UsageError if it will not do."""
        if self.choices and value not in self.choices:
            listed = ", ".join(map(repr, self.choices))
            raise UsageError(f"`{name}` must be one of {listed}, not {value!r}")
        if self.repeats and not self.is_path:
            return (value,) if isinstance(value, str) else tuple(value)
        if self.least is not None:
            if not (hasattr(value, "__index__") and value >= self.least):
                raise UsageError(
                    f"`{name}` must be a whole number from {self.least}, not {value!r}"
                )
            value = int(value)  # it may be NumPy's
        if self.most is not None and value > self.most:
            raise UsageError(f"`{name}` can be at most {self.most}, not {value!r}")
        try:
            return self.parse(value) if self.parse else value
        except ValueError as error:
            raise UsageError(f"`{name}`: {error}") from error


def parse_percentage(given: str | float) -> float:
    """A number from 0 to 100. Raises ValueError, with the reason."""
    if not 0 <= float(given) <= 100:
        raise ValueError(f"{given} is no percentage; write it from 0 to 100")
    return float(given)


def option(default: Any, meaning: str, metavar: str | None = None, **rules: Any) -> Any:
    """Declares a field of an `Options` class. `rules` are the other members of `Option`."""
    return field(default=default, metadata={"option": Option(meaning, metavar, **rules)})


@dataclass(frozen=True)
class Options:
    """A set of options that checks itself when it is made."""

    # The names and values of the options that were set. It is far quicker to compare than all are.
    _given: ClassVar[tuple[tuple[str, Any], ...]]

    def __post_init__(self) -> None:
        values, given = vars(self), []
        for name, default, declared in self.declarations():
            if (value := values[name]) is not default:
                if isinstance(default, bool):
                    value = bool(value)
                values[name] = value = default if value is None else declared.checked(name, value)
                # To compare a whole set of options with its default would be slow.
                if default is None or isinstance(value, Options) or value != default:
                    given.append((name, value))
        values["_given"] = tuple(given)
        if given and self._may_clash(*dict(given)):
            check_together(self)

    @classmethod
    @cache
    def declarations(cls) -> list[tuple[str, Any, Option]]:
        """The name, the default and the declaration of each option."""
        declared = (each for each in fields(cls) if "option" in each.metadata)
        return [(each.name, each.default, each.metadata["option"]) for each in declared]

    @classmethod
    @cache
    def _may_clash(cls, *names: str) -> bool:
        """Spares most jobs the check, as a program may make one for each pair that it aligns."""
        own = [declared for name, _, declared in cls.declarations() if name in names]
        excluded = (term.partition("=")[0] for each in own for term in each.excludes.split())
        return any(each.needs for each in own) or not set(names).isdisjoint(excluded)

    @property
    def given(self) -> dict[str, Any]:
        """The options that are not at their defaults."""
        return dict(self._given)

    @property
    def paths(self) -> list[str]:
        """The files that the options name, with those of any options within them."""
        paths = []
        for name, _, declared in self.declarations():
            if isinstance(value := vars(self)[name], Options):
                paths += value.paths
            elif declared.is_path and isinstance(value, str | os.PathLike):
                paths.append(os.fspath(value))
            elif declared.is_path:
                paths += map(os.fspath, several_paths(value))
        return paths


def several_paths(given: object) -> list["os.PathLike[str]"]:
    """The paths of an option that was given a list of them. A list of str holds sequences."""
    listed = given if isinstance(given, list | tuple) else ()
    return list(listed) if all(isinstance(each, os.PathLike) for each in listed) else []


def check_together(*sets: Options, **settled: str) -> None:
    """Refuses an option that lacks what it needs, or meets what it excludes.

    A condition on an option of another set, or on a value that has yet to be `settled`, waits for
    a later call: a job checks itself when it is made, and again with its output and the format.
    """
    values = {name: value for each in sets for name, value in vars(each).items()} | settled
    given = {name for each in sets for name in each.given}

    def is_open(term: str) -> bool:
        name, _, choices = term.partition("=")
        return name not in values or (bool(choices) and values[name] is None)

    def met(term: str) -> str | None:
        """The part of a term that holds."""
        name, _, choices = term.partition("=")
        if not choices:
            return name if name in given else None
        own = values[name] if isinstance(values.get(name), tuple) else [values.get(name)]
        return next((f"{name}={each}" for each in choices.split(",") if each in own), None)

    for name, _, declared in (one for each in sets for one in each.declarations()):
        if name not in given:
            continue
        for terms in (need.split("|") for need in declared.needs.split()):
            if not any(is_open(term) or met(term) for term in terms):
                other, _, choices = terms[0].partition("=")
                raise lacking(name, *terms, instead=values[other] if choices else "")
        for term in filter(None, map(met, declared.excludes.split())):
            raise conflicting(name, term)


def lacking(option: str, *others: str, instead: str = "") -> UsageError:
    """The error for an option that needs one of the others. Each is written as in `needs`."""
    needed = " or ".join(map(_in_words, others)) + f", not {instead}" * bool(instead)
    return UsageError(f"{_in_words(option)} needs {needed}")


def conflicting(option: str, other: str) -> UsageError:
    """The error for two options that exclude each other."""
    return UsageError(f"{_in_words(option)} does not go with {_in_words(other)}; leave one out")


def _in_words(term: str) -> str:
    name, _, choices = term.partition("=")
    return " or ".join(f"`{name}={each!r}`" if each else f"`{name}`" for each in choices.split(","))


@dataclass(frozen=True)
class TypedPath:
    """A path that keeps its spelling for messages, where pathlib would tidy it."""

    text: FilePath

    def __fspath__(self) -> str:
        return os.fspath(self.text)
