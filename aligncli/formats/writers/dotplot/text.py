"""A dot plot in characters, one for each pair of letters."""

from collections.abc import Iterator

from aligncli.engines.dotplot import Plot
from aligncli.formats.writers.base import VISIBLE

LONGEST = 200
_MARKS = {"": ".", "+": "\\", "-": "/", "+-": "X"}
_PATH_MARKS = {False: "o", True: "#"}


def text_lines(plot: Plot) -> Iterator[str]:
    """The lines of a plot: a legend, then a row of marks for each letter of the query."""
    query, target = (
        "".join(record.letters for record in axis.records).translate(VISIBLE)
        for axis in (plot.query, plot.target)
    )
    on_path = {
        (first[0] + step * (1 if last[0] >= first[0] else -1), first[1] + step)
        for first, last in zip(plot.path[::2], plot.path[1::2], strict=True)
        for step in range(last[1] - first[1] + 1)
    }
    legend = ["\\ same strand", "/ opposite strand", "X both"] if "-" in plot.grids else ["\\"]
    legend += ["# on the path", "o the path alone"] if plot.path else []
    yield f"{plot.query.name} down, {plot.target.name} across\n"
    yield f"Shared words of {plot.word_size}: {', '.join(legend)}\n\n"
    yield f"  {target}\n"
    for row, letter in enumerate(query):
        marks = []
        for column in range(len(target)):
            signs = "".join(sign for sign, grid in plot.grids.items() if grid[row, column])
            marks.append(_PATH_MARKS[bool(signs)] if (row, column) in on_path else _MARKS[signs])
        yield f"{letter} {''.join(marks)}\n"
