"""A tree as a figure in SVG, PDF or PNG, with its scale and its supports."""

from collections.abc import Mapping, Sequence
from math import floor, log10

from matplotlib.collections import LineCollection

from aligncli.core.trees import GuideTree
from aligncli.formats.writers.pictures import Sheet, label_of, width_of, with_own_settings

# In points. With its names, the tree then fits the width of a page.
_TREE_WIDTH, _LEAF_HEIGHT, _FONT_SIZE, _SMALL_FONT_SIZE, _MARGIN = 340.0, 11.0, 8.0, 6.0, 8.0
_GREY = "#555555"


def _round_length(most: float) -> float:
    """The longest of 1, 2 and 5 times a power of ten that is not above this."""
    power: float = 10.0 ** floor(log10(most))
    return max(digit * power for digit in (1, 2, 5) if digit == 1 or digit * power <= most)


@with_own_settings
def tree_figure(
    tree: GuideTree,
    names: Sequence[str],
    supports: Mapping[int, int],
    unit: str,
    caption: str,
    file_format: str,
) -> bytes:
    """The bytes of the file. `unit` is that of the branch lengths."""
    inner = list(enumerate(tree.merges, tree.leaf_count))
    depths, heights = [0.0] * (tree.root + 1), [0.0] * (tree.root + 1)
    for node, (left, right, left_length, right_length) in reversed(inner):
        depths[left], depths[right] = depths[node] + left_length, depths[node] + right_length
    scale = _TREE_WIDTH / (max(depths) or 1)
    across = [scale * depth for depth in depths]
    sheet, lines, right_edge = Sheet(), [], width_of(caption, _SMALL_FONT_SIZE)
    for place, leaf in enumerate(tree.leaves()):
        heights[leaf], name = -place * _LEAF_HEIGHT, label_of(names[leaf])
        sheet.text(across[leaf] + 3, heights[leaf], name, _FONT_SIZE, va="center")
        right_edge = max(right_edge, across[leaf] + 3 + width_of(name, _FONT_SIZE))
    for node, (left, right, *_) in inner:
        heights[node] = (heights[left] + heights[right]) / 2
        corners = (left, left), (node, left), (node, right), (right, right)
        lines.append([(across[x], heights[y]) for x, y in corners])
    for top, merge in inner:
        for node in supports.keys() & merge[:2]:
            label, x, y = str(supports[node]), across[node], heights[node]
            if x - across[top] > width_of(label, _SMALL_FONT_SIZE) + 3:
                sheet.text(x - 1.5, y + 1.5, label, _SMALL_FONT_SIZE, ha="right", color=_GREY)
            else:  # its branch is too short, so it stands in the fork
                sheet.text(x + 1.5, y, label, _SMALL_FONT_SIZE, va="center", color=_GREY)
    bottom = -(tree.leaf_count + 0.5) * _LEAF_HEIGHT
    if max(depths):
        length = _round_length(max(depths) / 4)
        lines.append([(0, bottom), (scale * length, bottom)])
        words = f"{length:.10f}".rstrip("0").rstrip(".") + f" {unit}"
        sheet.text(scale * length + 4, bottom, words, _FONT_SIZE, va="center")
    sheet.text(0, bottom - 14, caption, _SMALL_FONT_SIZE, color=_GREY)
    sheet.axes.add_collection(
        LineCollection(lines, colors="black", linewidths=0.7, joinstyle="miter")
    )
    return sheet.saved(-_MARGIN, right_edge + _MARGIN, bottom - 14 - _MARGIN, _MARGIN, file_format)
