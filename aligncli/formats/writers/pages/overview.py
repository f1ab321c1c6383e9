"""The picture of a pair's identity along the target."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import pairwise

from aligncli.core.alignments import Alignment
from aligncli.core.genes import Product
from aligncli.core.paths import Path
from aligncli.formats.writers.pages.markup import axis, figure, ticks
from aligncli.runtime.shards import divide_up

_MOST_WINDOWS = 250
_LEAST_WINDOW = 10  # letters, unless that leaves fewer than as many windows
_CLOSE_IDENTITY = 90  # if no window is below this, the scale starts here
_LEAST_NOTCH = 4  # in percent of the height, so that one difference in a long window shows


def overview(alignment: Alignment, marks: str, unit: str) -> str:
    """Identity in windows, above the positions in both sequences. `marks` is the match line."""
    path, span = alignment.path, alignment.target_span
    length = span[1] - span[0]
    if not length:
        return ""
    window = max(divide_up(length, _MOST_WINDOWS), min(_LEAST_WINDOW, length // _LEAST_WINDOW))
    starts = range(0, length - window // 2, window)  # a short rest joins the last window
    edges = [column for column, _ in _places(alignment, starts[1:])]
    columns = [path.length, *edges, 0] if _runs_backwards(alignment) else [0, *edges, path.length]
    identities = [_identity(marks[min(both) : max(both)]) for both in pairwise(columns)]
    known = [identity for identity in identities if identity is not None]
    floor = _CLOSE_IDENTITY if min(known, default=0) >= _CLOSE_IDENTITY else 0
    same, unknown = "M0 100", ""
    for (start, end), identity in zip(pairwise([*starts, length]), identities, strict=True):
        width = end - start
        same += f"V{100 if identity is None else _notch(identity, floor)}h{width}"
        if identity is None:
            unknown += f"M{start} 0h{width}V100H{start}z"
    picture = (
        f'<span class="scale"><i>100%</i><i>{floor}%</i></span>'
        f'<svg viewBox="0 0 {length} 100" preserveAspectRatio="none" role="img" '
        f'aria-label="identity along the target"><path class="different" d="M0 0H{length}V100H0z"/>'
        f'<path class="same" d="{same}V100z"/><path class="unknown" d="{unknown}"/></svg>\n'
    )
    axes = axis("Target", span)
    if path.query_end > path.query_start:
        axes += axis("Query", span, _query_positions(alignment))
    blank = "intron or unknown" if len(alignment.exons) > 1 else "unknown"
    grain = f"in windows of {window:,} {unit}" if window > 1 else "letter by letter"
    return figure(
        picture + axes,
        f"Identity along the target, {grain}: "
        '<i class="same">same</i> <i class="different">different or gap</i>'
        + (f' <i class="unknown">{blank}</i>' if unknown else ""),
    )


def _identity(marks: str) -> float | None:
    """Of a window, or None if it is an intron, or mostly unknown and otherwise the same."""
    same, unknown = marks.count("|"), marks.count("?")
    known = len(marks) - unknown
    return None if not marks or same == known < unknown else 100 * same / known


def _notch(identity: float, floor: int) -> int:
    """How far below the top of the picture a window's bar ends."""
    depth = round(100 * (100 - identity) / (100 - floor))
    return max(depth, _LEAST_NOTCH) if identity < 100 else 0


def _query_positions(alignment: Alignment) -> Iterator[int]:
    """The query's letter at each tick of the target, or its next one where it has a gap."""
    path, span = alignment.path, alignment.target_span
    for _, row in _places(alignment, (tick - 1 - span[0] for tick in ticks(span))):
        letter = min(row, path.query_end - 1)
        yield alignment.query.span(letter, letter + 1)[1]


def _runs_backwards(alignment: Alignment) -> bool:
    return alignment.target_frame < 0


def _places(alignment: Alignment, offsets: Iterable[int]) -> Iterable[tuple[int, int]]:
    """The column, and the place in the query, of letters of the aligned target, in rising order."""
    path, gene = alignment.path, alignment.target
    if not isinstance(gene, Product):
        return _along(path, offsets)
    # Each base stands for the next residue, in the direction of the gene.
    sign, left = -1 if _runs_backwards(alignment) else 1, alignment.target_span[0] + 1
    residues = range(path.target_start, path.target_end - 1)
    found = [
        bisect_left(residues, sign * (left + offset), key=lambda at: sign * gene.position(at))
        for offset in offsets
    ]
    return list(_along(path, found[::sign]))[::sign]


def _along(path: Path, offsets: Iterable[int]) -> Iterator[tuple[int, int]]:
    runs = path.runs()
    run = next(runs)
    for offset in offsets:
        while run.target_end <= path.target_start + offset:
            run = next(runs)
        within = min(path.target_start + offset - run.target_start, run.width)
        yield run.column + within, min(run.query_start + within, run.query_end)
