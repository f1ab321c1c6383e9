"""Makes many records or results at once, several times quicker than one by one."""

from collections.abc import Iterable
from dataclasses import MISSING, fields
from functools import cache
from typing import TypeVar, cast

from aligncli import native

_Instance = TypeVar("_Instance")


def from_columns(kind: type[_Instance], *columns: Iterable[object]) -> list[_Instance]:
    """The same as `list(map(kind, *columns))`, for a dataclass with slots and plain defaults."""
    names, defaults = _fields_of(cast(type, kind), len(columns))
    return native.instances(kind, names, [tuple(column) for column in columns], defaults)


@cache
def _fields_of(kind: type, given: int) -> tuple[list[str], tuple[object, ...]]:
    """The names of all fields, and the defaults of those that are not given."""
    defaults = tuple(field.default for field in fields(kind)[given:])
    if MISSING in defaults or hasattr(kind, "__post_init__"):
        raise TypeError(f"{given} columns and plain defaults do not make a {kind.__name__}")
    return [field.name for field in fields(kind)], defaults
