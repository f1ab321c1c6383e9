"""For people: a summary, then wrapped rows with coordinates and a match line."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import accumulate, groupby
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA
from aligncli.core.genes import Product
from aligncli.core.records import Record
from aligncli.core.views import Span
from aligncli.engines.pairwise.neutral import NeutralColumns
from aligncli.formats.writers.base import VISIBLE as VISIBLE
from aligncli.formats.writers.base import Writer, counted
from aligncli.formats.writers.table import TableView, edit_steps
from aligncli.scoring.numbers import all_digits, format_number, rounded_share

_MOST_PLACES = 10
_MARKS = {"M": "|", "R": ".", "I": " ", "D": " "}
_PLAIN_MARKS, _MISMATCHES = str.maketrans(_MARKS), re.compile("R+")
_COLOURS = {"|": "32", ":": "33", ".": "31", "?": "37", " ": "36"}

Line = tuple[str, int, int]  # a part of a row, and the positions of its first and last letter


class RowBlock(NamedTuple):
    """As many columns of an alignment as fit in a line."""

    query: Line
    target: Line
    marks: str
    steps: str  # of the transcript
    intron: str = ""  # that follows it, in words


def position_digits(alignment: Alignment) -> int:
    """The width that the positions at the start of its lines need."""
    return len(str(max(alignment.query_span[1], alignment.target_span[1])))


def summary(facts: dict[str, str]) -> str:
    """Aligned lines for the facts that are not empty, then a blank one."""
    margin = max(10, max(map(len, facts)) + 2)
    return "".join(f"{name + ':':{margin}}{fact}\n" for name, fact in facts.items() if fact) + "\n"


def _share(count: int, total: int) -> str:
    return f"{count}/{total} ({rounded_share(100 * count / max(total, 1), 1):.1f}%)"


def _ends(record: Record, start: int, end: int) -> tuple[int, int]:
    """The positions of a line's first and last letter. With none, both are the letter before."""
    low, high = record.span(start, end)
    if record.view.strand == "-":
        return (high if high > low else low + 1), low + 1
    return (low + 1 if high > low else high), high


class _Intron(NamedTuple):
    """An intron, which ends a line."""

    column: int  # that follows it
    skipped: int  # letters of the target's record. A gene's residues have none
    span: Span
    sites: str

    def in_words(self, strand: str) -> str:
        """Its length, place and splice sites, which are read on the transcript's strand."""
        (start, end), sites = self.span, f"{self.sites[:2]}-{self.sites[2:]}"
        remark = " on the minus strand" if strand == "-" else ""
        return f"intron of {end - start} nt at {start + 1}-{end}, {sites}{remark}"


def _introns(alignment: Alignment) -> Iterator[_Intron]:
    """A codon that an intron splits is shown before it."""
    target, path = alignment.target, alignment.path
    if not isinstance(target, Product):
        for run in path.blocks() if "N" in path.cigar else ():
            if run.step == "N":
                span, skipped = target.span(*run[3:5]), run.target_end - run.target_start
                yield _Intron(run.column, skipped, span, alignment.splice_sites(run))
        return
    columns = [at for at, step in enumerate(path.steps) if step != "I"]
    offsets = accumulate(high - low for low, high in target.exons.spans)
    for offset, span, sites in zip(offsets, target.exons.introns, target.sites, strict=False):
        before = bisect_left(range(path.target_start, path.target_end), offset, key=target.offset)
        yield _Intron(columns[before - 1] + 1 if before else 0, 0, span, sites)


def gene_facts(alignment: Alignment) -> dict[str, str]:
    """What a summary says of a gene's exons and of its state."""
    facts, verdict, target = {}, alignment.verdict, alignment.target
    if (sign := alignment.transcript_strand) and (count := len(alignment.exons)):
        strand = f", on the target's {'plus' if sign == '+' else 'minus'} strand"
        facts["Exons"] = f"{count}{strand if count > 1 or alignment.target_frame else ''}"
    if isinstance(target, Product) and alignment.path.length:
        places = 0, len(target.as_given.letters) - 3
        ends = zip(("start", "stop"), (target.has_start, target.has_stop), places, strict=True)
        facts["Codons"] = ", ".join(
            f"{name} at {target.exons.position(at)}" if has else f"no {name}"
            for name, has, at in ends
        )
    if verdict:
        faults = {"frameshift": verdict.frameshifts, "inner stop": verdict.stops}
        listed = [
            f"{counted(len(own), name)} at {', '.join(map(str, own[:_MOST_PLACES]))}"
            + ", ..." * (len(own) > _MOST_PLACES)
            for name, own in faults.items()
            if own
        ]
        facts |= {"Status": "; ".join([verdict.status, *listed]), "Ties": ", ".join(verdict.ties)}
    return facts


class PlainWriter(Writer):
    """Writes pairwise alignments for people to read."""

    shows_count = True

    def _lines(self, alignment: Alignment) -> Iterator[str]:
        """The summary and the rows, then the steps and the table if they are wanted."""
        yield summary(self.facts(alignment))
        yield from self.wrapped_rows(alignment)
        if self.style.steps:
            yield edit_steps(alignment)
        if alignment.table:
            yield TableView(alignment, self.method, self.style.colour).text()

    def facts(self, alignment: Alignment) -> dict[str, str]:
        """What the summary of a pair says."""
        method = self.method
        minus = ", minus strand" if alignment.query.view.strand == "-" else ""
        code = f", genetic code {method.genetic_code}" if method.genetic_code else ""
        facts = {
            "Query": self.describe(alignment.query, minus),
            "Target": self.describe(alignment.target),
            "Method": f"{method.name}, {method.alphabet.name}{code}",
            "Costs" if method.measure == "distance" else "Scoring": method.scoring,
            method.measure.capitalize(): format_number(alignment.score),
        }
        if method.common_part:
            facts[method.common_part.capitalize()] = alignment.subsequence.translate(VISIBLE)
        if alignment.count is not None:
            facts["Optima"] = all_digits(alignment.count)
        facts |= gene_facts(alignment) | self.shares(alignment)
        if method.shows_covers and alignment.path.length:
            covers = (
                rounded_share(each, 1) for each in (alignment.query_cover, alignment.target_cover)
            )
            facts["Cover"] = "{:.1f}% of the query, {:.1f}% of the target".format(*covers)
        return facts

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

    def marks(self, alignment: Alignment) -> str:
        """The match line, with a mark for each column."""
        steps, rows = alignment.transcript, (alignment.query_row, alignment.target_row)
        if self._neutral_columns.may_occur_in([Record("", row.replace("-", "")) for row in rows]):
            return "".join(map(self._mark, steps, *rows))

        def of_mismatches(run: re.Match[str]) -> str:
            start, end = run.span()
            return "".join(map(self._mark, run[0], rows[0][start:end], rows[1][start:end]))

        return _MISMATCHES.sub(of_mismatches, steps).translate(_PLAIN_MARKS)

    def blocks(self, alignment: Alignment, marks: str) -> Iterator[RowBlock]:
        """The alignment and its match line, cut to the width of a line."""
        query_row = alignment.query_row.translate(VISIBLE)
        target_row = alignment.target_row.translate(VISIBLE)
        transcript = alignment.transcript
        row, column = alignment.path.query_start, alignment.path.target_start
        first, behind = 0, None
        is_plus = alignment.target.view.strand == "+"
        for intron in [*_introns(alignment), None]:
            end = intron.column if intron else len(transcript)
            for start in range(first, end, self.style.width):
                part = slice(start, min(start + self.style.width, end))
                steps, words = transcript[part], ""
                next_row = row + len(steps) - steps.count("I")
                next_column = column + len(steps) - steps.count("D")
                query = query_row[part], *_ends(alignment.query, row, next_row)
                left, right = _ends(alignment.target, column, next_column)
                # A line ends where its exon does, also within a codon.
                if behind and start == first:
                    left = behind.span[1] + 1 if is_plus else behind.span[0]
                if intron and part.stop == end:
                    right = intron.span[0] if is_plus else intron.span[1] + 1
                    words = intron.in_words(alignment.transcript_strand)
                yield RowBlock(query, (target_row[part], left, right), marks[part], steps, words)
                row, column = next_row, next_column
            first, behind, column = end, intron, column + (intron.skipped if intron else 0)

    def wrapped_rows(self, alignment: Alignment) -> Iterator[str]:
        """The lines of the two rows, with their positions and the match line between them."""
        names = alignment.query.name, alignment.target.name
        name_width, digits = max(map(len, names)), position_digits(alignment)
        margin = " " * (name_width + digits + 2)

        one, other = (name.ljust(name_width) for name in names)
        paint, shows_steps = self._paint, self.method.measure == "distance"
        for query, target, marks, steps, intron in self.blocks(alignment, self.marks(alignment)):
            yield (
                f"{one} {query[1]:{digits}} {paint(query[0], marks)} {query[2]}\n"
                f"{(margin + marks).rstrip()}\n"
                f"{other} {target[1]:{digits}} {paint(target[0], marks)} {target[2]}\n"
            )
            if shows_steps:
                yield f"{margin}{steps}\n"
            yield f"\n{margin}{intron}\n\n" if intron else "\n"

    @cached_property
    def _neutral_columns(self) -> NeutralColumns:
        return NeutralColumns(self.method.scheme)

    @cached_property
    def _mark(self) -> Callable[[str, str, str], str]:
        """Gives the match line's mark for a step and its two letters, which it remembers."""
        scheme, fold = self.method.scheme, self.method.alphabet.fold

        @cache
        def mark(step: str, query: str, target: str) -> str:
            if (fold(query), fold(target)) in scheme.neutral:
                return "?"
            is_similar = step == "R" and scheme.is_positive(fold(query), fold(target))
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
