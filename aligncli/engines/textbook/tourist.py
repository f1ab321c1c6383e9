"""The Manhattan tourist problem: the heaviest path from a grid's top left to its bottom right."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from aligncli.core.errors import DataError
from aligncli.scoring.numbers import number_at

# In the order of the file. Ties go to the later move.
_MOVES = {"down": (1, 0), "right": (0, 1), "diagonal": (1, 1)}

Weights = list[list[Decimal]]


class Grid(NamedTuple):
    rows: int
    columns: int
    edges: dict[str, Weights]  # by move, then by the crossing where it starts


def parse_grid(lines: Iterable[str], name: str) -> Grid:
    """Rosalind's layout: the size, then the blocks of weights with a line '-' between them."""
    numbered = [
        (f"{name}, line {number}", words)
        for number, line in enumerate(lines, start=1)
        if (words := line.partition("#")[0].split())
    ]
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
    for (move, (down, right)), block in zip(_MOVES.items(), blocks, strict=False):
        height, width = rows + 1 - down, columns + 1 - right
        edges[move] = [_weights(*line, width, move) for line in block]
        if width and len(block) != height:
            raise DataError(f"{name}: the {move} weights need {height} lines, not {len(block)}")
    return Grid(rows, columns, edges)


def _weights(place: str, words: list[str], width: int, move: str) -> list[Decimal]:
    if len(words) != width:
        raise DataError(f"{place}: a line of {move} weights needs {width}, not {len(words)}")
    return [number_at(word, place) for word in words]


def heaviest_path(grid: Grid) -> tuple[Decimal, list[str]]:
    best = {(0, 0): (Decimal(0), "")}
    for row, column in product(range(grid.rows + 1), range(grid.columns + 1)):
        for move, weights in grid.edges.items():
            source = row - _MOVES[move][0], column - _MOVES[move][1]
            if source in best:
                weight = best[source][0] + weights[source[0]][source[1]]
                if (row, column) not in best or weight >= best[row, column][0]:
                    best[row, column] = weight, move
    moves, (row, column) = [], (grid.rows, grid.columns)
    while move := best[row, column][1]:
        moves.append(move)
        row, column = row - _MOVES[move][0], column - _MOVES[move][1]
    return best[grid.rows, grid.columns][0], moves[::-1]
