"""Gives a tree a new root. Its branches and their lengths stay."""

from aligncli.core.trees import GuideTree, Merge

_Branches = list[dict[int, float]]  # for each node, the way to each neighbour


def at_leaf(tree: GuideTree, leaf: int) -> GuideTree:
    """The tree with its root in the middle of one leaf's branch."""
    if not tree.merges:
        return tree
    branches = _unrooted(tree)
    [(neighbour, length)] = branches[leaf].items()
    return _rooted(branches, leaf, neighbour, length / 2)


def at_midpoint(tree: GuideTree) -> GuideTree:
    """The tree with its root halfway between the two leaves that are farthest apart."""
    if not tree.merges:
        return tree
    branches, leaves = _unrooted(tree), range(tree.leaf_count)
    _, depths = _hung_from(branches, 0)
    first = max(leaves, key=depths.__getitem__)
    parents, depths = _hung_from(branches, first)
    node = max((leaf for leaf in leaves if leaf != first), key=depths.__getitem__)
    half = depths[node] / 2
    while depths[parents[node]] > half:
        node = parents[node]
    return _rooted(branches, node, parents[node], depths[node] - half)


def _unrooted(tree: GuideTree) -> _Branches:
    branches: _Branches = [{} for _ in range(tree.root)]
    *inner, top = tree.merges
    for node, (left, right, left_length, right_length) in enumerate(inner, tree.leaf_count):
        for child, length in (left, left_length), (right, right_length):
            branches[node][child] = branches[child][node] = max(length, 0)
    length = max(top.left_length + top.right_length, 0)
    branches[top.left][top.right] = branches[top.right][top.left] = length
    return branches


def _hung_from(branches: _Branches, top: int) -> tuple[dict[int, int], dict[int, float]]:
    """The parent of each node, with parents before their children, and its way from the top."""
    parents, depths, waiting = {top: top}, {top: 0.0}, [top]
    for node in waiting:
        for child, length in branches[node].items():
            if child not in parents:
                parents[child], depths[child] = node, depths[node] + length
                waiting.append(child)
    return parents, depths


def _rooted(branches: _Branches, node: int, other: int, way: float) -> GuideTree:
    """The root lies so far from one node towards another. Each smaller child comes first."""
    root, leaf_count = len(branches), len(branches) // 2 + 1
    rest = max(branches[node].pop(other) - way, 0)
    del branches[other][node]
    branches.append({node: way, other: rest})
    parents, _ = _hung_from(branches, root)
    numbers, sizes, merges = list(range(root + 1)), [1] * (root + 1), list[Merge]()
    for top in (each for each in reversed(parents) if each >= leaf_count):
        children = (each for each in branches[top] if each != parents[top])
        left, right = sorted(children, key=sizes.__getitem__)
        numbers[top], sizes[top] = leaf_count + len(merges), sizes[left] + sizes[right]
        merges.append(
            Merge(numbers[left], numbers[right], branches[top][left], branches[top][right])
        )
    return GuideTree(merges)
