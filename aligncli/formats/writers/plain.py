"""For people: a summary, then wrapped rows with coordinates and a match line."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import groupby

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA
from aligncli.core.records import Record
from aligncli.formats.writers.base import Writer
from aligncli.formats.writers.steps import edit_steps
from aligncli.formats.writers.table import TableView
from aligncli.scoring.numbers import all_digits, format_number

_MARKS = {"M": "|", "R": ".", "I": " ", "D": " "}
_COLOURS = {"|": "32", ":": "33", ".": "31", "?": "37", " ": "36"}
# Control characters would break the columns, so text shows their Unicode pictures.
VISIBLE = {code: 0x2400 + code for code in range(32)}


def summary(facts: dict[str, str]) -> str:
    """Aligned lines for the facts that are not empty, then a blank one."""
    margin = max(10, max(map(len, facts)) + 2)
    return "".join(f"{name + ':':{margin}}{fact}\n" for name, fact in facts.items() if fact) + "\n"


def _share(count: int, total: int) -> str:
    return f"{count}/{total} ({count / max(total, 1):.1%})"


def _ends(record: Record, start: int, end: int) -> tuple[int, int]:
    """The positions of a line's first and last letter. With none, both are the letter before."""
    low, high = record.span(start, end)
    if record.view.strand == "-":
        return (high if high > low else low + 1), low + 1
    return (low + 1 if high > low else high), high


class PlainWriter(Writer):
    """Writes pairwise alignments for people to read."""

    def body(self, alignments: Sequence[Alignment]) -> str:
        """Each alignment's summary and rows, then its steps and table if they are wanted."""
        return "".join(section for each in alignments for section in self._sections(each))

    def _sections(self, alignment: Alignment) -> Iterator[str]:
        yield summary(self._facts(alignment))
        yield from self.wrapped_rows(alignment)
        if self.style.steps:
            yield edit_steps(alignment, VISIBLE)
        if alignment.table:
            yield TableView(alignment, self.method, VISIBLE, self.style.colour).text()

    def _facts(self, alignment: Alignment) -> dict[str, str]:
        method = self.method
        minus = ", minus strand" if alignment.strand == "-" else ""
        facts = {
            "Query": self.describe(alignment.query, minus),
            "Target": self.describe(alignment.target),
            "Method": f"{method.name}, {method.alphabet.name}",
            "Costs" if method.measure == "distance" else "Scoring": method.scoring,
            method.measure.capitalize(): format_number(alignment.score),
        }
        if method.common_part:
            facts[method.common_part.capitalize()] = alignment.subsequence.translate(VISIBLE)
        if alignment.count is not None:
            facts["Optima"] = all_digits(alignment.count)
        return facts | self.shares(alignment)

    @staticmethod
    def shares(alignment: Alignment) -> dict[str, str]:
        """The summary's facts on identity, gaps and unknown letters."""
        path = alignment.path
        if not path.length:
            return {"Alignment": "empty"}
        shares = {
            "Identity": _share(alignment.matches, path.length - alignment.ambiguous),
            "Gaps": _share(path.gaps, path.length),
        }
        if alignment.ambiguous:
            shares["Unknown"] = f"{_share(alignment.ambiguous, path.length)}, marked ?"
        return shares

    def describe(self, record: Record, remark: str = "") -> str:
        """A record's name and length."""
        unit = (DNA if record.view.step > 1 else self.method.alphabet).unit
        return f"{record.name} ({record.full_length} {unit}{remark})"

    def wrapped_rows(self, alignment: Alignment) -> Iterator[str]:
        """The lines of the two rows, with their positions and the match line between them."""
        query_row = alignment.query_row.translate(VISIBLE)
        target_row = alignment.target_row.translate(VISIBLE)
        transcript = alignment.transcript
        marks = "".join(map(self._mark, transcript, alignment.query_row, alignment.target_row))
        names = alignment.query.name, alignment.target.name
        name_width = max(map(len, names))
        digits = len(str(max(alignment.query_span[1], alignment.target_span[1])))
        margin = " " * (name_width + digits + 2)

        def line(record: Record, start: int, end: int, part: slice, row: str) -> str:
            first, last = _ends(record, start, end)
            painted = self._paint(row[part], marks[part])
            return f"{record.name:{name_width}} {first:{digits}} {painted} {last}\n"

        row, column = alignment.path.query_start, alignment.path.target_start
        for start in range(0, len(transcript), self.style.width):
            part = slice(start, start + self.style.width)
            steps = transcript[part]
            next_row = row + len(steps) - steps.count("I")
            next_column = column + len(steps) - steps.count("D")
            yield line(alignment.query, row, next_row, part, query_row)
            yield f"{margin}{marks[part]}".rstrip() + "\n"
            yield line(alignment.target, column, next_column, part, target_row)
            row, column = next_row, next_column
            if self.method.measure == "distance":
                yield f"{margin}{steps}\n"
            yield "\n"

    @cached_property
    def _mark(self) -> Callable[[str, str, str], str]:
        """Gives the match line's mark for a step and its two letters, which it remembers."""
        scheme, fold = self.method.scheme, self.method.alphabet.fold

        @cache
        def mark(step: str, query: str, target: str) -> str:
            if (fold(query), fold(target)) in scheme.neutral:
                return "?"
            is_similar = step == "R" and scheme.score(fold(query), fold(target)) > 0
            return ":" if is_similar else _MARKS[step]

        return mark

    def _paint(self, letters: str, marks: str) -> str:
        if not self.style.colour:
            return letters
        runs = groupby(zip(marks, letters, strict=True), key=lambda column: column[0])
        painted = (
            f"\x1b[{_COLOURS[mark]}m{''.join(letter for _, letter in run)}" for mark, run in runs
        )
        return "".join(painted) + "\x1b[0m"
