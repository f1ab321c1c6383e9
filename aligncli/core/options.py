"""An option is one field of a dataclass, which holds its default, its check and its meaning.

Python programs set the field, and the command line makes a flag of it.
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
    repeats: bool = False  # whether it holds any number of texts
    shell_default: Callable[[], Any] | None = None  # where the command line's is another

    def checked(self, name: str, value: Any) -> Any:
        """The value as the field keeps it. Raises UsageError if it will not do."""
        if self.choices and value not in self.choices:
            listed = ", ".join(map(repr, self.choices))
            raise UsageError(f"{name} must be one of {listed}, not {value!r}")
        if self.repeats:
            return (value,) if isinstance(value, str) else tuple(value)
        if self.least is not None and not (isinstance(value, int) and value >= self.least):
            raise UsageError(f"{name} must be a whole number from {self.least}, not {value!r}")
        if self.most is not None and value > self.most:
            raise UsageError(f"{name} can be at most {self.most}, not {value!r}")
        try:
            return self.parse(value) if self.parse else value
        except ValueError as error:
            raise UsageError(f"{name}: {error}") from error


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
            if values[name] is not default:
                values[name] = declared.checked(name, values[name])
                given.append((name, values[name]))
        values["_given"] = tuple(given)

    @classmethod
    @cache
    def declarations(cls) -> list[tuple[str, Any, Option]]:
        """The name, the default and the declaration of each option."""
        declared = (each for each in fields(cls) if "option" in each.metadata)
        return [(each.name, each.default, each.metadata["option"]) for each in declared]

    @property
    def paths(self) -> list[str]:
        """The files that the options name."""
        values = (getattr(self, name) for name, _, each in self.declarations() if each.is_path)
        return [os.fspath(value) for value in values if isinstance(value, str | os.PathLike)]


@dataclass(frozen=True)
class TypedPath:
    """A path that keeps its spelling for messages, where pathlib would tidy it."""

    text: FilePath

    def __fspath__(self) -> str:
        return os.fspath(self.text)
