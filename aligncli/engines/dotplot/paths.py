"""The best alignment, as a line to draw over the dots."""

from aligncli.core.errors import UsageError
from aligncli.engines.dotplot.kmers import Axis
from aligncli.engines.pairwise.aligner import Aligner
from aligncli.engines.pairwise.batches import side_by_side
from aligncli.runtime.threads import run_alone


def path_corners(query: Axis, target: Axis, aligner: Aligner) -> list[tuple[int, int]]:
    """The first and the last cell of each run of letter pairs."""
    if len(query.records) > 1 or len(target.records) > 1:
        raise UsageError("--path needs one record on each axis")
    pair = side_by_side(query.records, target.records)
    [best] = run_alone(lambda monitor: aligner.align(pair, monitor), query.length * target.length)
    corners, row, column = [], best.path.query_start, best.path.target_start
    for count, step in best.path.runs():
        if step in "=X":
            corners += [(row, column), (row + count - 1, column + count - 1)]
        row, column = row + count * (step != "D"), column + count * (step != "I")
    return [(best.query.span(row, row + 1)[0] - query.offset, at) for row, at in corners]
