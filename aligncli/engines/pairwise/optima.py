"""All the optimal paths of one pair: counting them, and listing them one by one."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from operator import itemgetter, neg
from typing import Protocol, TypeVar

from aligncli.core.alignments import KINDS, PAIR, Path, path_of_steps

_Node = TypeVar("_Node")


class Optima(Protocol):
    def count(self) -> int: ...

    def paths(self) -> Iterator[Path]: ...


@dataclass(frozen=True)
class Listed:
    found: Sequence[Path]

    def count(self) -> int:
        return len(self.found)

    def paths(self) -> Iterator[Path]:
        return iter(self.found)


def routes(root: _Node, onward: Callable[[_Node], Iterable[_Node]]) -> Iterator[list[_Node]]:
    """Each way from the root to a node that has none after it, depth first."""
    route, choices = [root], [iter(onward(root))]
    is_new = True
    while route:
        node = next(choices[-1], None)
        if node is not None:
            route.append(node)
            choices.append(iter(onward(node)))
        else:
            if is_new:
                yield route
            route.pop()
            choices.pop()
        is_new = node is not None


@dataclass(frozen=True)
class PathGraph:
    """The edges that `native/general/walk.hpp` describes, from the ends to the starts."""

    edges: bytes
    query: bytes
    target: bytes

    def count(self) -> int:
        numbers = memoryview(self.edges).cast("q")
        ways = {numbers[0]: 1}
        for later, edges in groupby(zip(numbers[::2], numbers[1::2], strict=True), itemgetter(0)):
            count = ways.pop(later)
            for _, earlier in edges:
                ways[earlier] = ways.get(earlier, 0) + count
        return sum(ways.values())

    def paths(self) -> Iterator[Path]:
        numbers = memoryview(self.edges).cast("q")
        laters, earliers = numbers[::2], numbers[1::2]

        def before(node: int) -> Iterable[int]:
            first = end = bisect_left(laters, -node, key=neg)
            while end < len(laters) and laters[end] == node:
                end += 1
            return earliers[first:end]

        return (self._path(route[:0:-1]) for route in routes(laters[0], before))

    def _path(self, nodes: list[int]) -> Path:
        cells = [divmod(node // len(KINDS), len(self.query) + 1)[::-1] for node in nodes]
        steps = []
        for node, ((row, column), after) in zip(nodes[1:], pairwise(cells), strict=True):
            if node % len(KINDS) == PAIR:
                steps.append("=" if self.query[row] == self.target[column] else "X")
            else:
                steps.append("I" * (after[0] - row) + "D" * (after[1] - column))
        return path_of_steps("".join(steps), *cells[0])
