"""The report on pairs: for each its summary, an overview, its differences and its alignment."""

from collections.abc import Iterable
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA
from aligncli.engines.pairwise.differences import difference_names
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import Style, counted
from aligncli.formats.writers.pages import markup
from aligncli.formats.writers.pages.markup import LONGEST_NAME, notice, text
from aligncli.formats.writers.pages.overview import overview
from aligncli.formats.writers.pages.report import MOST_ALIGNMENT_TEXT, Allowance, Report
from aligncli.formats.writers.pages.rows import KEY, Paragraph, columns_in, paragraphs, rows

_MOST_SECTIONS = 100
_MOST_ROWS = 2000
_MOST_DIFFERENCE_TEXT = 500_000  # characters
_LONGEST_INSERTION = 30
_LARGEST_UNFOLDED = 100_000  # characters of an alignment
_COLUMNS = "identity", "length", "mismatches", "gaps", "strand", "qstart", "qend", "tstart", "tend"
_ALL_DIFFERENCES = "--columns differences"


class _Pair(NamedTuple):
    """What is kept of an alignment. Its lists shrink if later pairs need the space."""

    title: str
    summary: str
    differences: list[str]
    difference_count: int
    paragraphs: list[Paragraph]
    length: int


class PairsReport(Report):
    """Writes pairwise alignments as a page."""

    def __init__(self, method: MethodDescription, style: Style) -> None:
        super().__init__(method, style)
        self._differences: Allowance[str] = Allowance(_MOST_DIFFERENCE_TEXT, len)
        self._paragraphs = Allowance(MOST_ALIGNMENT_TEXT, Paragraph.size)

    def _contents(self, alignments: Iterable[Alignment]) -> tuple[str, str, Iterable[str]]:
        measure = "distance" if self.method.measure == "distance" else "score"
        columns = ["query", "target", measure, *_COLUMNS]
        pairs, table_rows, total = [], [], 0
        for total, alignment in enumerate(alignments, start=1):
            if total <= _MOST_SECTIONS:
                pairs.append(self._pair(alignment))
            if total <= _MOST_ROWS:
                start = markup.row_start(total, f"pair{total}" if total <= len(pairs) else None)
                row = markup.values(alignment, self.method, columns)
                table_rows.append((start, markup.cells(row)))
        if not pairs:
            return "No alignments", "<p>This run found no pair to report.</p>", []
        if total == 1:
            return pairs[0].title, "", [f"<section>{_details(pairs[0], True)}</section>\n"]
        header = notice("Rows of the table", len(table_rows), total, "-f tsv")
        header += notice("Alignments below the table", len(pairs), total, "-f plain")
        sections = (
            f'<section id="pair{number}"><h2>{number}. {pair.title}</h2>\n'
            f"{_details(pair, False)}</section>\n"
            for number, pair in enumerate(pairs, start=1)
        )
        table = f"<section>{markup.table('Alignments', columns, table_rows)}</section>\n"
        return counted(total, "alignment"), header, [table, *sections]

    def _pair(self, alignment: Alignment) -> _Pair:
        alphabet = self.method.alphabet
        facts = self.facts(alignment)
        facts["Query"] = f"{facts['Query']} {alignment.query.description}".rstrip()
        facts["Target"] = f"{facts['Target']} {alignment.target.description}".rstrip()
        summary = markup.fact_list(facts)
        if part := self.method.common_part:
            letters = len(facts[part.capitalize()])
            shown = min(letters, markup.LONGEST_FACT)
            summary += notice(f"Letters of the {part}", shown, letters, "-f plain")
        names = list(difference_names(alignment, alphabet, self.method.scheme.neutral))
        query, target = (
            text(side.name, LONGEST_NAME) for side in (alignment.query, alignment.target)
        )
        marks = self.marks(alignment)
        return _Pair(
            f"{query} against {target}",
            summary
            + overview(alignment, marks, (DNA if alignment.target_frame else alphabet).unit),
            self._differences.keep(map(self._difference, names)),
            len(names),
            self._paragraphs.keep(paragraphs(alignment, self.blocks(alignment, marks))),
            alignment.path.length,
        )

    def _difference(self, name: str) -> str:
        place, _, letters = name.partition("ins")
        if len(letters) > _LONGEST_INSERTION:
            size = f"{len(letters):,} {self.method.alphabet.unit}"
            shortened = text(f"{place}ins{letters[:_LONGEST_INSERTION]}… ({size})")
            return f'<li title="{_ALL_DIFFERENCES} has all its letters">{shortened}</li>'
        return f"<li>{text(name)}</li>"


def _details(pair: _Pair, is_alone: bool) -> str:
    if not pair.length:
        return pair.summary
    differences = "<h3>No differences</h3>\n"
    if pair.difference_count:
        differences = (
            f"<h3>{counted(pair.difference_count, 'difference')} "
            "<small>of the query from the target, at the target's positions</small></h3>\n"
            + notice("Differences", len(pair.differences), pair.difference_count, _ALL_DIFFERENCES)
            + f'<ul class="differences">{"".join(pair.differences)}</ul>\n'
        )
    alignment = rows(pair.paragraphs, pair.length)
    is_cut = columns_in(pair.paragraphs) < pair.length
    is_open = is_alone and len(alignment) <= _LARGEST_UNFOLDED
    return (
        f'{pair.summary}{differences}<details class="alignment"{" open" * is_open}>'
        f"<summary><b>Alignment</b> <small>of {counted(pair.length, 'column')}"
        f"{', cut short' if is_cut else ''}</small></summary>\n{KEY}{alignment}</details>\n"
    )
