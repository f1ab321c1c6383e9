"""Progressive alignment: profile against profile up a tree, and the rows on the way down."""

from collections.abc import Callable
from math import isqrt

from aligncli import native
from aligncli.core.errors import DataError
from aligncli.core.trees import GuideTree
from aligncli.engines.msa import tuning
from aligncli.engines.msa.scores import GivenScores, profile_costs
from aligncli.engines.work import Work
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import run_in_order

TRACE_BYTES = 1 << 26
_CHECKPOINT_BYTES_PER_COLUMN = 8
_MOST_CELLS = 10**11
_SUBTREES_PER_THREAD = 4

ProfileOf = Callable[[int], "native.ColumnCounts"]  # a leaf of the guide tree


class Joiner:
    """Aligns two profiles. Of long ones, it fills only the cells that anchors leave in doubt."""

    def __init__(self, scores: GivenScores, row_count: int) -> None:
        self.costs = profile_costs(scores, row_count)
        self.unknown = scores.scheme.alphabet.unknown_code

    def gap_patterns(
        self,
        left: "native.ColumnCounts",
        right: "native.ColumnCounts",
        monitor: "native.Monitor",
        consensus: tuple[bytes, bytes] | None = None,
    ) -> tuple[bytes, bytes]:
        """For each profile, a row that shows its columns and its gaps in their alignment.

        `consensus` spares finding their consensus rows. The monitor advances by one.
        """
        # The kernel's time grows with the variety in the first profile's columns.
        if left.weight > right.weight:
            return self.gap_patterns(right, left, monitor, consensus and consensus[::-1])[::-1]
        boxes: list[native._Box] = []
        cells = left.width * right.width
        if max(left.width, right.width) > tuning.LONG_PROFILE:
            first, second = consensus or (each.consensus(self.unknown) for each in (left, right))
            boxes = native.unsettled_boxes(first, second, self.unknown, monitor)
            cells = max(map(_cells_in, boxes))
        if cells > _MOST_CELLS:
            raise DataError(
                f"sequences of about {left.width:,} and {right.width:,} letters have too little in "
                "common, in the same order, to be aligned at that length; check their direction, "
                "or align shorter regions"
            )
        # Beyond the usual size, the trace and the checkpoints take equal memory.
        trace_bytes = max(TRACE_BYTES, isqrt(cells * right.width * _CHECKPOINT_BYTES_PER_COLUMN))
        return native.align_profiles(left, right, self.costs, boxes, trace_bytes, monitor)


def _cells_in(box: "native._Box") -> int:
    row, column, end_row, end_column, band = box
    return sum(most - least for least, most in band) or (end_row - row) * (end_column - column)


def merge_groups(
    groups: list[list[bytes]],
    tree: GuideTree,
    scores: GivenScores,
    threads: int,
    profile_of: ProfileOf,
) -> list[bytes]:
    """Aligns groups of rows along the tree, and gives the rows of all of them in their order.

    A group is a leaf, and its columns stay together. `profile_of` makes its profile.
    """
    count, joiner = len(groups), Joiner(scores, sum(map(len, groups)))
    profiles: dict[int, native.ColumnCounts] = {}
    patterns: dict[int, bytes] = {}  # of each node within its parent

    def take_profile(node: int) -> "native.ColumnCounts":
        return profiles.pop(node) if node >= count else profile_of(node)

    def merge_nodes(task: Work[list[int]], monitor: "native.Monitor") -> None:
        for node in task.item:
            left, right = tree.children(node)
            one, other = take_profile(left), take_profile(right)
            patterns[left], patterns[right] = joiner.gap_patterns(one, other, monitor)
            profiles[node] = native.merge_profiles(one, patterns[left], other, patterns[right])

    for stage in _stages(tree, threads):
        tasks = [Work(nodes, len(nodes)) for nodes in stage]
        progress = Progress(sum(task.cost for task in tasks), "merges")
        list(run_in_order(merge_nodes, tasks, threads, progress))

    patterns[tree.root] = bytes(take_profile(tree.root).width)
    for node in range(tree.root, count - 1, -1):
        whole = patterns.pop(node)
        for child in tree.children(node):
            patterns[child] = native.spread_row(patterns[child], whole)
    rows = []
    for leaf, group in enumerate(groups):
        pattern = patterns.pop(leaf)
        rows += [native.spread_row(row, pattern) for row in group]
    return rows


def _stages(tree: GuideTree, threads: int) -> list[list[list[int]]]:
    """Small subtrees, which are independent, and then the trunk that joins them."""
    small = tree.leaf_count // (_SUBTREES_PER_THREAD * threads) if threads > 1 else 0
    trunk = tree.inner_nodes(above=max(small, 1))
    tasks: list[list[int]] = []
    for top in (child for node in trunk for child in tree.children(node)):
        if 1 < tree.sizes[top] <= small:
            if not tasks or len(tasks[-1]) >= small // 2:
                tasks.append([])
            tasks[-1].extend(tree.inner_nodes(top))
    return [tasks, [trunk]]
