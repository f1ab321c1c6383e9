"""A rooted binary tree over the sequences, in the order in which its groups are merged.

Trees can be as deep as they are wide, so nothing here recurses.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import NamedTuple

_LEAST_SHARE = 0.01
_CLOSE = 0.2  # of the height of the root


class Merge(NamedTuple):
    """An inner node: its two children, and the lengths of the branches to them."""

    left: int
    right: int
    left_length: float = 0
    right_length: float = 0


@dataclass(frozen=True)
class GuideTree:
    """The order in which a multiple alignment merges its sequences.

    With n sequences, nodes 0 to n - 1 are the leaves, and merge k makes node n + k.
    """

    merges: list[Merge]

    @property
    def leaf_count(self) -> int:
        """The number of sequences."""
        return len(self.merges) + 1

    @property
    def root(self) -> int:
        """The node that the last merge makes."""
        return 2 * len(self.merges)

    @cached_property
    def sizes(self) -> list[int]:
        """The number of leaves below each node."""
        sizes = [1] * self.leaf_count
        for merge in self.merges:
            sizes.append(sizes[merge.left] + sizes[merge.right])
        return sizes

    def children(self, node: int) -> tuple[int, int]:
        """The left and the right child of an inner node."""
        return self.merges[node - self.leaf_count][:2]

    def leaves(self, top: int | None = None) -> list[int]:
        """The leaves below `top`, or all of them, from left to right."""
        order, waiting = [], [self.root if top is None else top]
        while waiting:
            node = waiting.pop()
            if node < self.leaf_count:
                order.append(node)
            else:
                waiting += reversed(self.children(node))
        return order

    def inner_nodes(self, top: int | None = None, above: int = 1) -> list[int]:
        """The nodes with more than `above` leaves, each after its children.

        The larger child comes first, so that few merged groups wait at a time.
        """
        nodes, waiting = [], [self.root if top is None else top]
        while waiting:
            node = waiting.pop()
            if self.sizes[node] > above:
                nodes.append(node)
                waiting += sorted(self.children(node), key=self.sizes.__getitem__, reverse=True)
        return nodes[::-1]

    def _loose_nodes(self) -> list[int]:
        """The inner nodes, less those whose leaves are close relatives within this tree."""
        heights = [0.0] * self.leaf_count
        for left, right, left_length, right_length in self.merges:
            heights.append(max(heights[left] + left_length, heights[right] + right_length))
        return [node for node in self.inner_nodes() if heights[node] >= _CLOSE * heights[-1]]

    def parts_near_root(self, count: int) -> list[list[int]]:
        """The leaves below the branches of the largest groups, which are the least certain.

        No part splits close relatives, since distant ones would then decide how they align.
        """
        parents = sorted(self._loose_nodes(), key=self.sizes.__getitem__, reverse=True)
        nodes = [child for parent in parents for child in self.children(parent)]
        # The root's two children make the same cut.
        return [sorted(self.leaves(node)) for node in reversed(nodes[1 : 1 + count])]

    def weights(self) -> list[float]:
        """A weight for each leaf, so that near copies count less.

        Each branch is shared out among the leaves below it. The square root tempers that, since
        outliers are also the least reliably aligned.
        """
        shares = [0.0] * len(self.sizes)
        for node in range(self.root, self.leaf_count - 1, -1):
            left, right, left_length, right_length = self.merges[node - self.leaf_count]
            shares[left] = shares[node] + max(left_length, 0) / self.sizes[left]
            shares[right] = shares[node] + max(right_length, 0) / self.sizes[right]
        largest = max(shares) or 1
        return [sqrt(_LEAST_SHARE + share / largest) for share in shares[: self.leaf_count]]

    def grafted(self, groups: Sequence[Sequence[int]], twigs: Iterable["GuideTree"]) -> "GuideTree":
        """The tree with a twig in place of each leaf. A twig's leaves are numbered as its group."""
        count, merges = sum(map(len, groups)), list[Merge]()

        def copy(tree: GuideTree, leaves: Sequence[int]) -> int:
            nodes = list(leaves)
            for merge in tree.merges:
                nodes.append(count + len(merges))
                merges.append(merge._replace(left=nodes[merge.left], right=nodes[merge.right]))
            return nodes[-1]

        copy(self, list(map(copy, twigs, groups)))
        return GuideTree(merges)

    def with_late_leaves(self, count: int) -> "GuideTree":
        """The tree with so many more leaves, which join its root one by one."""
        first = self.leaf_count
        groups = [range(first), *([leaf] for leaf in range(first, first + count))]
        return _ladder(count + 1).grafted(groups, [self, *[_ladder(1)] * count])

    def restricted_to(self, kept: Sequence[int]) -> "GuideTree":
        """The tree whose leaf k is this one's leaf kept[k]."""
        numbers = {leaf: number for number, leaf in enumerate(kept)}
        # What is left of each node, and how far below the node that lies.
        remains = [(numbers.get(leaf), 0.0) for leaf in range(self.leaf_count)]
        merges: list[Merge] = []
        for merge in self.merges:
            (left, left_length), (right, right_length) = remains[merge.left], remains[merge.right]
            left_length += merge.left_length
            right_length += merge.right_length
            if left is None or right is None:
                remains.append((right, right_length) if left is None else (left, left_length))
            else:
                remains.append((len(kept) + len(merges), 0.0))
                merges.append(Merge(left, right, left_length, right_length))
        return GuideTree(merges)

    def widened_to(self, copies: Sequence[Sequence[int]]) -> "GuideTree":
        """The tree that has the leaves copies[k], with no length between them, for leaf k."""
        return self.grafted(copies, (_ladder(len(group)) for group in copies))


def _ladder(count: int) -> GuideTree:
    """The tree in which each of so many leaves joins all those before it."""
    tops = [0, *range(count, 2 * count - 2)]
    return GuideTree(list(map(Merge, tops, range(1, count))))
