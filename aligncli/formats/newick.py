"""Trees in Newick format."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from aligncli.core.errors import DataError, note
from aligncli.core.trees import GuideTree, Merge
from aligncli.formats.readers.streams import display_name, read_lines

PHYLOGENY_DIGITS = ".8f"  # enough for one SNP in a genome
_LONGEST_BRANCH = 1e100
_NEEDS_QUOTES = re.compile(r"[\s()\[\]':;,\"]")
_SHOWN = 30  # characters of the text, in a message
# One that is never closed runs to the end and is kept, to be refused.
_QUOTE_OR_COMMENT = re.compile(r"\[[^\]]*\]|(?P<quote>'[^']*'?|\[.*)")
# A name and a branch length, either of which may be missing, and the mark that follows them.
_NODE = re.compile(
    r"""(?: \s* '(?P<quoted>(?:[^']|'')*)' \s* | (?P<bare>[^()\[\]':;,]*) )
    (?: : \s* (?: (?P<length>[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?) \s* )? )?
    (?P<mark>[(),;]|\Z)""",
    re.VERBOSE,
)


def newick(
    tree: GuideTree, names: Sequence[str], labels: Mapping[int, int] = {}, digits: str = ".5f"
) -> Iterator[str]:
    """The Newick text of a tree, in pieces. The labels are those of inner nodes."""
    return _spelt(tree, names, labels, [";\n", tree.root], digits)


def unrooted_newick(
    tree: GuideTree, names: Sequence[str], labels: Mapping[int, int]
) -> Iterator[str]:
    """The same with three branches at the top."""
    digits = PHYLOGENY_DIGITS
    waiting: list[int | str] = [";\n", tree.root] if tree.merges else [");\n", 0, "("]
    if tree.leaf_count > 2:
        top = tree.merges[-1]
        outer, inner = sorted(top[:2])
        left, right, left_length, right_length = tree.merges[inner - tree.leaf_count]
        ending = f":{top.left_length + top.right_length:{digits}});\n"
        left_end, right_end = f":{left_length:{digits}},", f":{right_length:{digits}},"
        waiting = [ending, outer, right_end, right, left_end, left, "("]
    return _spelt(tree, names, labels, waiting, digits)


def _spelt(
    tree: GuideTree,
    names: Sequence[str],
    labels: Mapping[int, int],
    waiting: list[int | str],
    digits: str,
) -> Iterator[str]:
    """`waiting` holds nodes and text, the last to be written first."""
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            yield item
        elif item < tree.leaf_count:
            name = names[item]
            yield "'" + name.replace("'", "''") + "'" if _NEEDS_QUOTES.search(name) else name
        else:
            left, right, left_length, right_length = tree.merges[item - tree.leaf_count]
            ending = f":{right_length:{digits}}){labels.get(item, '')}"
            waiting += [ending, right, f":{left_length:{digits}},", left, "("]


def read_tree(path: str, names: Sequence[str], text: str | None = None) -> GuideTree:
    """Reads a guide tree for the records with these names, from a file or from its text.

    Leaves that are not among `names` are pruned, and forks of more than two are resolved.
    """
    file_name = display_name(path)
    numbers = {name: number for number, name in enumerate(names)}
    if len(numbers) < len(names):
        repeated = Counter(names).most_common(1)[0][0]
        raise DataError(f"{file_name}: a tree needs unique IDs, but {repeated} is repeated")
    known, counts = set(names), Counter(name.lower() for name in names)
    by_lower_case = {name.lower(): name for name in names if counts[name.lower()] == 1}
    # A line may be wrapped anywhere, also within a name or a number.
    text = "".join(map(str.strip, read_lines(path) if text is None else text.splitlines()))
    if not text:
        raise DataError(f"{file_name}: there is no tree in it")
    try:
        clades = list(_clades(_QUOTE_OR_COMMENT.sub(r"\g<quote>", text).strip()))
    except ValueError as error:
        raise DataError(f"{file_name}: this is not a Newick tree: {error}") from error
    merges: list[Merge] = []
    # By depth, the nodes whose parent is still to come, each with the length of its branch.
    waiting = defaultdict[int, list[tuple[int, float]]](list)
    unknown_leaves = []
    for depth, name, branch_length in clades:
        children = waiting.pop(depth + 1, [])
        if name is not None:
            if name not in known:  # some programs write underscores as spaces, or change the case
                name = by_lower_case.get(name.replace(" ", "_").lower(), name)
            if name in numbers:
                children = [(numbers.pop(name), 0)]
            elif name in known:
                raise DataError(f"{file_name}: the leaf {name} is repeated")
            else:
                unknown_leaves.append(name)
        if not abs(branch_length) < _LONGEST_BRANCH:
            raise DataError(f"{file_name}: {branch_length} cannot be a branch's length")
        if children:
            node, length = children[0]
            for other, other_length in children[1:]:
                merges.append(Merge(node, other, length, other_length))
                node, length = len(names) + len(merges) - 1, 0
            waiting[depth].append((node, length + branch_length))
    if numbers:
        raise DataError(f"{file_name}: the tree has no leaf for the record {next(iter(numbers))}")
    if unknown_leaves:
        note(f"{file_name}: leaves with no record are left out, such as {unknown_leaves[0]!r}")
    return GuideTree(merges)


def _clades(text: str) -> Iterator[tuple[int, str | None, float]]:
    """Each clade after its children: its depth, its name if it is a leaf, and its branch length.

    Raises ValueError, with the place and the reason. Biopython's parser skips what it does not
    know, and so misreads names and lengths.
    """
    depth, is_leaf, position = 0, True, 0
    while node := _NODE.match(text, position):
        mark, position = node["mark"], node.end()
        if mark == "(":
            if not is_leaf or node[0].strip() != mark:
                raise ValueError(f"a comma is missing in {node[0][-_SHOWN:]!r}")
            depth += 1
            continue
        quoted = node["quoted"]
        name = node["bare"].strip() if quoted is None else quoted.replace("''", "'")
        yield depth, name if is_leaf else None, float(node["length"] or 0)
        is_leaf = mark != ")"
        if mark == ")":
            if not depth:
                raise ValueError(f"nothing opens the bracket in {text[:position][-_SHOWN:]!r}")
            depth -= 1
        elif mark != ",":
            if depth:
                raise ValueError(f"it ends at {text[:position][-_SHOWN:]!r} with a bracket open")
            if rest := text[position:][:_SHOWN]:
                raise ValueError(f"{rest!r} follows the semicolon, and only one tree is allowed")
            yield -1, None, 0  # the outermost brackets may be left out
            return
    raise ValueError(f"a name or a branch length is wrong at {text[position:][:_SHOWN]!r}")
