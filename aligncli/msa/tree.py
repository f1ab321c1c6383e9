"""A rooted binary tree over the sequences, in the order in which its groups are merged."""

from dataclasses import dataclass
from typing import NamedTuple


class Merge(NamedTuple):
    left: int
    right: int
    left_length: float = 0
    right_length: float = 0


@dataclass(frozen=True)
class GuideTree:
    """With n sequences, nodes 0 to n - 1 are the leaves, and merge k makes node n + k."""

    merges: list[Merge]

    @property
    def leaf_count(self) -> int:
        return len(self.merges) + 1

    def leaves(self) -> list[int]:
        """From left to right. Trees can be as deep as they are wide, so this does not recurse."""
        order, waiting = [], [2 * len(self.merges)]
        while waiting:
            node = waiting.pop()
            if node < self.leaf_count:
                order.append(node)
            else:
                merge = self.merges[node - self.leaf_count]
                waiting += [merge.right, merge.left]
        return order
