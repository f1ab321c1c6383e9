"""The Manhattan tourist problem: the heaviest path from a grid's top left to its bottom right."""

from decimal import Decimal
from itertools import product
from typing import NamedTuple

# In the order of the file. Ties go to the later move.
MOVES = {"down": (1, 0), "right": (0, 1), "diagonal": (1, 1)}

Weights = list[list[Decimal]]


class Grid(NamedTuple):
    """The streets of the problem: its size in blocks, and the weight of each edge."""

    rows: int
    columns: int
    edges: dict[str, Weights]  # by move, then by the crossing where it starts


def heaviest_path(grid: Grid) -> tuple[Decimal, list[str]]:
    """The weight of the heaviest path, and its moves."""
    best = {(0, 0): (Decimal(0), "")}
    for row, column in product(range(grid.rows + 1), range(grid.columns + 1)):
        for move, weights in grid.edges.items():
            source = row - MOVES[move][0], column - MOVES[move][1]
            if source in best:
                weight = best[source][0] + weights[source[0]][source[1]]
                if (row, column) not in best or weight >= best[row, column][0]:
                    best[row, column] = weight, move
    moves, (row, column) = [], (grid.rows, grid.columns)
    while move := best[row, column][1]:
        moves.append(move)
        row, column = row - MOVES[move][0], column - MOVES[move][1]
    return best[grid.rows, grid.columns][0], moves[::-1]
