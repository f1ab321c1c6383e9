"""Grids for the Manhattan tourist problem."""

from aligncli.core.errors import DataError
from aligncli.engines.textbook.tourist import MOVES, Grid
from aligncli.formats.readers.scoring_files import words_by_line
from aligncli.formats.readers.streams import display_name
from aligncli.scoring.numbers import number_at


def read_grid(path: str) -> Grid:
    """Reads a grid in Rosalind's form: its size, then blocks of weights with '-' lines between."""
    name = display_name(path)
    numbered = list(words_by_line(path))
    place, size = numbered[0] if numbered else (name, [])
    if len(size) != 2 or not all(word.isdecimal() and len(word) < 8 for word in size):
        raise DataError(f"{place}: the file must start with the grid's size, such as '4 4'")
    rows, columns = map(int, size)
    blocks: list[list[tuple[str, list[str]]]] = [[]]
    for line in numbered[1:]:
        if line[1] == ["-"]:
            blocks.append([])
        else:
            blocks[-1].append(line)
    if len(blocks) not in (2, 3):
        raise DataError(
            f"{name}: give the down, right and perhaps diagonal weights, with '-' lines between"
        )
    edges = {}
    for (move, (down, right)), block in zip(MOVES.items(), blocks, strict=False):
        height, width = rows + 1 - down, columns + 1 - right
        for place, words in block:
            if (count := len(words)) != width:
                raise DataError(f"{place}: a line of {move} weights needs {width}, not {count}")
        edges[move] = [[number_at(word, place) for word in words] for place, words in block]
        if width and len(block) != height:
            raise DataError(f"{name}: the {move} weights need {height} lines, not {len(block)}")
    return Grid(rows, columns, edges)
