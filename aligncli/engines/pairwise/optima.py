"""All the optimal paths of one pair: counting them, and listing them one by one."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from operator import eq, neg
from typing import TypeVar

from aligncli.core.paths import KINDS, PAIR, Path, path_of_steps

# The number of optimal paths, and the paths. These need no kernel, and may be too many to hold.
Optima = tuple[int, Iterable[Path]]
_Node = TypeVar("_Node")
_PAIR_STEPS = bytes.maketrans(bytes([False, True]), b"X=")


def routes(root: _Node, onward: Callable[[_Node], Iterable[_Node]]) -> Iterator[list[_Node]]:
    """Each path from the root to a node with no successor, depth first."""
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


@dataclass(eq=False, repr=False)
class PathGraph:
    """Optimal paths as the edges of `native/general/walk.hpp`, from the ends to the starts."""

    edges: bytes
    query: bytes
    target: bytes

    def __iter__(self) -> Iterator[Path]:
        """The paths, each made only when it is asked for."""
        numbers = memoryview(self.edges).cast("q")
        laters, earliers = numbers[::2], numbers[1::2]

        def before(node: int) -> Iterable[int]:
            first, end = bisect_left(laters, -node, key=neg), bisect_right(laters, -node, key=neg)
            return earliers[first:end]

        for _, *backwards in routes(laters[0], before):
            yield self._path(backwards[::-1])

    def _path(self, nodes: list[int]) -> Path:
        places = (divmod(node // len(KINDS), len(self.query) + 1) for node in nodes)
        cells = [(row, column) for column, row in places]
        steps = []
        for node, ((row, column), after) in zip(nodes[1:], pairwise(cells), strict=True):
            if node % len(KINDS) == PAIR:
                are_equal = map(eq, self.query[row : after[0]], self.target[column : after[1]])
                steps.append(bytes(are_equal).translate(_PAIR_STEPS).decode())
            else:
                steps.append("I" * (after[0] - row) + "D" * (after[1] - column))
        return path_of_steps("".join(steps), *cells[0])
