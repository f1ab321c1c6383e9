"""For people: a summary, then wrapped blocks with coordinates and a match line."""

from collections.abc import Iterator, Sequence
from itertools import groupby, starmap

from aligncli.core.alignments import Alignment
from aligncli.formats.writers.base import Writer
from aligncli.formats.writers.steps import edit_steps
from aligncli.formats.writers.table import TableView
from aligncli.core.records import Record
from aligncli.scoring.numbers import all_digits, format_number

_UNITS = {"dna": "nt", "protein": "aa", "text": "characters"}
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


class PlainWriter(Writer):
    def body(self, alignments: Sequence[Alignment]) -> str:
        return "".join(section for each in alignments for section in self._sections(each))

    def _sections(self, alignment: Alignment) -> Iterator[str]:
        yield summary(self._facts(alignment))
        yield self.blocks(alignment)
        if self.style.steps:
            yield edit_steps(alignment, VISIBLE)
        if alignment.table:
            letters = (
                alignment.stranded_query.letters.translate(VISIBLE),
                alignment.target.letters.translate(VISIBLE),
            )
            sign = -1 if self.method.measure == "distance" else 1
            yield TableView(alignment, alignment.table, letters, sign, self.style.colour).text()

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
        if method.measure == "length":
            kind = method.name.split()[-1].capitalize()
            facts[kind] = alignment.subsequence.translate(VISIBLE)
        if alignment.count is not None:
            facts["Optima"] = all_digits(alignment.count)
        return facts | self.shares(alignment)

    @staticmethod
    def shares(alignment: Alignment) -> dict[str, str]:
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
        return f"{record.name} ({record.full_length} {_UNITS[self.method.alphabet.name]}{remark})"

    def blocks(self, alignment: Alignment) -> str:
        return "".join(self._block_lines(alignment))

    def _block_lines(self, alignment: Alignment) -> Iterator[str]:
        query_row = alignment.query_row.translate(VISIBLE)
        target_row = alignment.target_row.translate(VISIBLE)
        transcript = alignment.transcript
        marks = self._marks(alignment, transcript)
        names = alignment.query.name, alignment.target.name
        name_width = max(map(len, names))
        digits = len(str(max(alignment.query_span[1], alignment.target_span[1])))
        margin = " " * (name_width + digits + 2)

        direction = -1 if alignment.strand == "-" else 1
        query_last = alignment.query_span[1] + 1 if direction < 0 else alignment.query_span[0]
        target_last = alignment.target_span[0]

        def line(name: str, letters: str, colours: str, before: int, last: int, step: int) -> str:
            first = before if last == before else before + step
            painted = self._paint(letters, colours)
            return f"{name:{name_width}} {first:{digits}} {painted} {last}\n"

        for start in range(0, len(transcript), self.style.width):
            part = slice(start, start + self.style.width)
            steps = transcript[part]
            query_before, target_before = query_last, target_last
            query_last += direction * (len(steps) - steps.count("I"))
            target_last += len(steps) - steps.count("D")
            yield line(names[0], query_row[part], marks[part], query_before, query_last, direction)
            yield f"{margin}{marks[part]}".rstrip() + "\n"
            yield line(names[1], target_row[part], marks[part], target_before, target_last, 1)
            if self.method.measure == "distance":
                yield f"{margin}{steps}\n"
            yield "\n"

    def _marks(self, alignment: Alignment, transcript: str) -> str:
        scores, fold = self.method.pair_scores, self.method.alphabet.fold
        columns = zip(
            transcript, fold(alignment.query_row), fold(alignment.target_row), strict=True
        )

        def mark(step: str, query: str, target: str) -> str:
            if (query, target) in self.method.neutral:
                return "?"
            is_similar = step == "R" and scores and scores.score(query, target) > 0
            return ":" if is_similar else _MARKS[step]

        return "".join(starmap(mark, columns))

    def _paint(self, letters: str, marks: str) -> str:
        if not self.style.colour:
            return letters
        runs = groupby(zip(marks, letters, strict=True), key=lambda column: column[0])
        painted = (
            f"\x1b[{_COLOURS[mark]}m{''.join(letter for _, letter in run)}" for mark, run in runs
        )
        return "".join(painted) + "\x1b[0m"
