"""The task of an engine whose threads need only one value each."""

from dataclasses import dataclass
from typing import Generic, TypeVar

_Item = TypeVar("_Item")


@dataclass
class Work(Generic[_Item]):
    """What one thread works on, and its cost in the unit of the progress bar."""

    item: _Item
    cost: int
