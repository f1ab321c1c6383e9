"""The way that an alignment takes through the DP table, and the one walk along it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Literal, NamedTuple

from aligncli import native

# CIGAR's operations: a match, a mismatch, a letter of the query alone, one of the target alone, and
# a letter of an intron. An intron lies on the target, but has no columns and is no gap.
Step = Literal["=", "X", "I", "D", "N"]

# How a path ends in a cell: it starts there, pairs two letters, or takes a CIGAR I or D.
START, PAIR, DOWN, RIGHT = KINDS = range(4)

_CIGAR_RUN = re.compile(r"(\d+)(\D)")
_DELETION, _INTRON = (re.compile(rf"(?<!\d)(\d+){step}") for step in "DN")


class Run(NamedTuple):
    """Equal steps in a row, with their slices of the query and the target."""

    step: Step
    query_start: int
    query_end: int
    target_start: int
    target_end: int
    column: int  # of the alignment, before which the run starts
    width: int  # in columns


class Path(NamedTuple):
    """A way through the DP table, in slice positions of the letters on the aligned strand."""

    query_start: int
    query_end: int
    target_start: int
    target_end: int
    cigar: str
    matches: int
    mismatches: int
    gaps: int
    gap_opens: int

    @property
    def length(self) -> int:
        """The number of columns."""
        return self.matches + self.mismatches + self.gaps

    @property
    def edits(self) -> int:
        """The number of columns that are not matches."""
        return self.mismatches + self.gaps

    @property
    def steps(self) -> str:
        """The CIGAR without its numbers, with one character for each step."""
        return "".join([step * int(count) for count, step in _CIGAR_RUN.findall(self.cigar)])

    def runs(self) -> Iterator[Run]:
        """Walks from the start to the end."""
        query, target, column = self.query_start, self.target_start, 0
        for digits, step in _CIGAR_RUN.findall(self.cigar):
            count = int(digits)
            query_end = query if step in "DN" else query + count
            target_end = target if step == "I" else target + count
            width = 0 if step == "N" else count
            yield _as_run((step, query, query_end, target, target_end, column, width))
            query, target, column = query_end, target_end, column + width

    def blocks(self) -> Iterator[Run]:
        """The runs, with the letter pairs between two gaps as one of "=". They are far fewer."""
        return self._replace(cigar=native.paired_cigar(self.cigar)).runs()

    def exons(self) -> list["Path"]:
        """The parts that its introns divide it into."""
        return self._between(_INTRON.finditer(self.cigar))

    def between_deletions(self, least: int) -> list["Path"]:
        """The parts that deletions of at least so many letters divide it into."""
        found = _DELETION.finditer(self.cigar) if self.gaps >= least else ()
        return self._between(each for each in found if int(each[1]) >= least)

    def _between(self, cuts: Iterable[re.Match[str]]) -> list["Path"]:
        parts, done, query, target = [], 0, self.query_start, self.target_start
        for cut in cuts:
            parts.append(path_of_cigar(self.cigar[done : cut.start()], query, target))
            done, query, target = cut.end(), parts[-1].query_end, parts[-1].target_end + int(cut[1])
        return [*parts, path_of_cigar(self.cigar[done:], query, target) if parts else self]

    def parts(self, spans: Sequence[tuple[int, int]]) -> list["Path"]:
        """The path within each of some slices of the target, which are in order.

        An insertion at the edge of a slice stays with the letters before it.
        """
        runs: list[list[str]] = [[] for _ in spans]
        rows, number = dict[int, int](), 0  # where each part starts on the query
        for step, query, _, start, end, _, width in self.runs():
            while number < len(spans) and spans[number][1] < start + (step != "I"):
                number += 1
            for index in range(number, len(spans)):
                first, last = spans[index]
                low, high = max(first, start), min(last, end)
                if low < high or (step == "I" and (first < start or start == self.target_start)):
                    rows.setdefault(index, query if step in "DN" else query + low - start)
                    runs[index].append(f"{width if step == 'I' else high - low}{step}")
                if last >= end:
                    break
        return [
            path_of_cigar("".join(runs[index]), rows.get(index, 0), first)
            for index, (first, _) in enumerate(spans)
        ]


# These take all the fields as one tuple, as the kernels give them, and spare a call of `__new__`.
as_path, _as_run = partial(tuple.__new__, Path), partial(tuple.__new__, Run)
NO_PATH = Path(0, 0, 0, 0, "", 0, 0, 0, 0)


def path_of_cigar(cigar: str, query_start: int = 0, target_start: int = 0) -> Path:
    """The path of a CIGAR, from this cell on."""
    lengths = dict.fromkeys("=XIDN", 0)
    for digits, step in _CIGAR_RUN.findall(cigar):
        lengths[step] += int(digits)
    matches, mismatches, downs, rights, skipped = lengths.values()
    query_end = query_start + matches + mismatches + downs
    target_end = target_start + matches + mismatches + rights + skipped
    counts = matches, mismatches, downs + rights, cigar.count("I") + cigar.count("D")
    return Path(query_start, query_end, target_start, target_end, cigar, *counts)


def path_of_steps(steps: str, query_start: int = 0, target_start: int = 0) -> Path:
    """The path that takes these steps, from this cell on."""
    cigar = "".join(f"{len(list(run))}{step}" for step, run in groupby(steps))
    return path_of_cigar(cigar, query_start, target_start)
