"""The workings behind one alignment, for people: its DP table, and its edits in words."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from aligncli.core.alignments import Alignment
from aligncli.core.paths import DOWN, KINDS, PAIR, RIGHT, START
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import VISIBLE
from aligncli.scoring.gaps import AffineGaps, LetterGaps
from aligncli.scoring.numbers import format_number

_KIND_OF_STEP = {"=": PAIR, "X": PAIR, "I": DOWN, "D": RIGHT}
_ARROWS = {PAIR: "↖", DOWN: "↑", RIGHT: "←"}
_SYMBOLS = "SMXY"
_TITLES = {
    PAIR: "M: the path ends with a pair of letters",
    DOWN: "X: it ends with a query letter against a gap",
    RIGHT: "Y: it ends with a target letter against a gap",
}

_Entry = tuple[str, int | None]  # the arrows of a cell, and its score


class TableView:
    """Draws the DP table of one alignment. The query runs down and the target across."""

    def __init__(self, alignment: Alignment, method: MethodDescription, colour: bool) -> None:
        self._cells, self._scheme = alignment.table or [], method.scheme
        self._sign, self._colour = method.sign, colour
        self._query = alignment.query.letters.translate(VISIBLE)
        self._target = alignment.target.letters.translate(VISIBLE)
        self._path = {(alignment.path.query_start, alignment.path.target_start): PAIR}
        for run in alignment.path.runs():
            for count in range(1, run.width + 1):
                row = min(run.query_start + count, run.query_end)
                column = min(run.target_start + count, run.target_end)
                self._path[row, column] = _KIND_OF_STEP[run.step]

    def text(self) -> str:
        """A legend, then one grid, or one for each layer if a gap's cost depends on its past."""
        gaps = self._scheme.gaps
        is_linear = isinstance(gaps, AffineGaps) and gaps.open == gaps.extend
        if is_linear or isinstance(gaps, LetterGaps):
            legend = "Arrows point to where a value comes from. [ ] marks the path.\n\n"
            return legend + self._grid(self._best, KINDS)
        legend = (
            "Each arrow is followed by the layers that the value comes from; S is a start.\n"
            "A number before a layer is the length of a gap. [ ] marks the path.\n\n"
        )
        return legend + "".join(
            f"{title}\n\n{self._grid(partial(self._layer, kind), [kind])}"
            for kind, title in _TITLES.items()
        )

    def _best(self, row: int, column: int) -> _Entry:
        layers = self._cells[row][column]
        best = _highest(layers)
        if layers[START] == best:
            return "", best
        return "".join(arrow for kind, arrow in _ARROWS.items() if layers[kind] == best), best

    def _layer(self, kind: int, row: int, column: int) -> _Entry:
        score = self._cells[row][column][kind]
        if score is None:
            return "", self._cells[row][column][START] if kind == PAIR else None
        return f"{_ARROWS[kind]}{''.join(self._sources(row, column, kind))} ", score

    def _sources(self, row: int, column: int, kind: int) -> Iterator[str]:
        if kind == PAIR:
            layers = self._cells[row - 1][column - 1]
            yield from (_SYMBOLS[each] for each in KINDS if layers[each] == _highest(layers))
            return
        gaps, units = self._scheme.gaps, self._scheme.scale.units
        score = self._cells[row][column][kind] or 0
        longest = 1 if isinstance(gaps, AffineGaps) else row if kind == DOWN else column
        for length in range(1, longest + 1):
            layers = self._cells[row - length * (kind == DOWN)][column - length * (kind == RIGHT)]
            wanted = {each: score + units(gaps.cost(length)) for each in KINDS if each != kind}
            if isinstance(gaps, AffineGaps):
                wanted[kind] = score + units(gaps.extend)
            if found := [_SYMBOLS[each] for each in sorted(wanted) if layers[each] == wanted[each]]:
                yield from [str(length), *found] if length > 1 else found
                return

    def _grid(self, entry: Callable[[int, int], _Entry], kinds: Sequence[int]) -> str:
        rows = [[f"{letter} " for letter in "  " + self._target]]
        for row, letter in enumerate(" " + self._query):
            rows.append([letter])
            for column in range(len(self._target) + 1):
                arrows, score = entry(row, column)
                number = "." if score is None else self._number(score)
                is_marked = self._path.get((row, column)) in kinds
                rows[-1].append(f"[{arrows}{number}]" if is_marked else f"{arrows}{number} ")
        width = max(len(text) for row in rows for text in row[1:]) + 1
        lines = (row[0][0] + "".join(self._padded(text, width) for text in row[1:]) for row in rows)
        return "".join(line.rstrip() + "\n" for line in lines) + "\n"

    def _number(self, score: int) -> str:
        return format_number(self._scheme.scale.number(self._sign * score))

    def _padded(self, text: str, width: int) -> str:
        shown = f"\x1b[1;32m{text}\x1b[0m" if self._colour and text[-1] == "]" else text
        return " " * (width - len(text)) + shown


def _highest(layers: Sequence[int | None]) -> int:
    return max(score for score in layers if score is not None)


def edit_steps(alignment: Alignment) -> str:
    """The edits as numbered lines."""
    rows = [("start", alignment.query_part), *_steps(alignment)]
    digits, width = len(str(len(rows) - 1)), max(len(words) for words, _ in rows)
    lines = (
        f"{number:{digits}}  {words:{width}}  {text}".translate(VISIBLE).rstrip() + "\n"
        for number, (words, text) in enumerate(rows)
    )
    return "".join(lines) + "\n"


def _steps(alignment: Alignment) -> Iterator[tuple[str, str]]:
    """Places count from 1 in the string as it stands."""
    before = alignment.query.view.before if alignment.strand == "+" else 0
    done, rest = "", alignment.query_part
    columns = zip(alignment.transcript, alignment.query_row, alignment.target_row, strict=True)
    for step, old, new in columns:
        place = before + len(done) + 1
        if step != "D":
            done += old if step == "M" else new
        if step != "I":
            rest = rest[1:]
        if step != "M":
            words = {"R": f"replace {old} with {new}", "I": f"insert {new}", "D": f"delete {old}"}
            yield f"{words[step]} at {place}", done + rest
