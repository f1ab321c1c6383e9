"""Guide trees in Newick format."""

import io
import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import Any

from aligncli.errors import DataError, note
from aligncli.io.streams import display_name, read_lines
from aligncli.msa.tree import GuideTree, Merge

_LONGEST_BRANCH = 1e100
_NEEDS_QUOTES = re.compile(r"[\s()\[\]':;,\"]")


def newick(tree: GuideTree, names: Sequence[str]) -> Iterator[str]:
    waiting: list[int | str] = [";\n", tree.root]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            yield item
        elif item < tree.leaf_count:
            name = names[item]
            yield "'" + name.replace("'", "''") + "'" if _NEEDS_QUOTES.search(name) else name
        else:
            left, right, left_length, right_length = tree.merges[item - tree.leaf_count]
            waiting += [f":{right_length:.5f})", right, f":{left_length:.5f},", left, "("]


def read_tree(path: str, names: Sequence[str]) -> GuideTree:
    """Leaves that are not among `names` are pruned, and forks of more than two are resolved."""
    file_name = display_name(path)
    numbers = {name: number for number, name in enumerate(names)}
    if len(numbers) < len(names):
        repeated = Counter(names).most_common(1)[0][0]
        raise DataError(f"{file_name}: a tree needs unique IDs, but {repeated} is repeated")
    known, counts = set(names), Counter(name.lower() for name in names)
    by_lower_case = {name.lower(): name for name in names if counts[name.lower()] == 1}
    clades = [_parse(path)]
    for clade in clades:  # grows, so that every clade comes before its children
        clades += clade.clades
    merges: list[Merge] = []
    nodes: dict[int, tuple[int, float]] = {}  # a clade's node, and the length of its branch
    strangers = []
    for clade in reversed(clades):
        children = [nodes[id(child)] for child in clade.clades if id(child) in nodes]
        if not clade.clades:
            name = _known_spelling(clade.name or "", known, by_lower_case)
            if name in numbers:
                children = [(numbers.pop(name), 0)]
            elif name in known:
                raise DataError(f"{file_name}: the leaf {name} is repeated")
            else:
                strangers.append(name)
        if not abs(clade.branch_length or 0) < _LONGEST_BRANCH:
            raise DataError(f"{file_name}: {clade.branch_length} cannot be a branch's length")
        if children:
            node, length = children[0]
            for other, other_length in children[1:]:
                merges.append(Merge(node, other, length, other_length))
                node, length = len(names) + len(merges) - 1, 0
            nodes[id(clade)] = node, length + (clade.branch_length or 0)
    if numbers:
        raise DataError(f"{file_name}: the tree has no leaf for the record {next(iter(numbers))}")
    if strangers:
        note(f"{file_name}: leaves with no record are left out, such as {strangers[0]!r}")
    return GuideTree(merges)


def _known_spelling(name: str, known: Container[str], by_lower_case: dict[str, str]) -> str:
    """Some programs write an ID's underscores as spaces, or change its case."""
    if name in known:
        return name
    return by_lower_case.get(name.replace(" ", "_").lower(), name)


def _parse(path: str) -> Any:
    from Bio.Phylo import NewickIO

    text = "".join(line.strip() for line in read_lines(path))
    try:
        trees = list(NewickIO.parse(io.StringIO(text)))
    except (NewickIO.NewickError, ValueError) as error:
        raise DataError(f"{display_name(path)}: this is not a Newick tree: {error}") from error
    if len(trees) != 1:
        raise DataError(f"{display_name(path)}: there are {len(trees)} trees in it, not one")
    return trees[0].root
