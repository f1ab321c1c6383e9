"""The report on a search: for each query a picture of its hits, their table and alignments."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from aligncli.core.alignments import Alignment
from aligncli.core.records import Record
from aligncli.formats.columns import FRAMES
from aligncli.formats.method import MethodDescription
from aligncli.formats.writers.base import Style, by_query, counted
from aligncli.formats.writers.hits import HitsWriter
from aligncli.formats.writers.pages import markup
from aligncli.formats.writers.pages.maps import Bar, QueryMap, TargetMap
from aligncli.formats.writers.pages.markup import LONGEST_NAME, notice, text
from aligncli.formats.writers.pages.report import MOST_ALIGNMENT_TEXT, Allowance, Report
from aligncli.formats.writers.pages.rows import KEY, Paragraph, paragraphs, rows

_MOST_SECTIONS = 200
_MOST_QUERIES_LISTED = 2000
_MOST_ROWS = 2500
_MOST_BARS = 3000
_MOST_ALIGNMENTS = 250  # of one query
_LONGEST_ALIGNMENT_TEXT = 100_000  # characters


class _Query(NamedTuple):
    """What is kept of a query's results. Its lists shrink if later queries need the space."""

    name: str
    facts: dict[str, str]
    hit_count: int
    columns: Sequence[str] = ()
    rows: Sequence[str] = ()
    folds: Sequence[str] = ()
    map: QueryMap | TargetMap | None = None
    bars: Sequence[Bar] = ()


class HitsReport(Report, HitsWriter):
    """Writes the hits of a similarity search, or the occurrences of patterns, as a page."""

    def __init__(self, method: MethodDescription, style: Style) -> None:
        super().__init__(method, style)
        self._rows: Allowance[str] = Allowance(_MOST_ROWS, lambda row: 1)
        self._bars: Allowance[Bar] = Allowance(_MOST_BARS, lambda bar: 1)
        self._folds: Allowance[str] = Allowance(MOST_ALIGNMENT_TEXT, len)
        measures = "score", "distance", "evalue"
        self._best_columns = [name for name in style.columns if name in measures]
        self._best_columns += ("identity", "qcover") if "identity" in style.columns else ()

    def _contents(self, alignments: Iterable[Alignment]) -> tuple[str, str, Iterable[str]]:
        queries, listed = [], []
        total = hit_count = misses = 0
        for total, (query, found) in enumerate(by_query(alignments), start=1):
            hits = [each for each in found if not each.is_miss]
            hit_count, misses = hit_count + len(hits), misses + (not hits)
            if total <= _MOST_SECTIONS:
                queries.append(self._query(total, query, hits))
            if total <= _MOST_QUERIES_LISTED:
                place = f"query{total}" if total <= _MOST_SECTIONS else None
                listed.append((markup.row_start(total, place), self._listing(query, hits, place)))
        if total == 1:
            return f"Search for {queries[0].name}", "", [_section(1, queries[0], is_alone=True)]
        in_tables = sum(len(query.rows) for query in queries)
        without = f" {counted(misses, 'query has', 'queries have')} no hit." if misses else ""
        header = (
            f"<p>{counted(hit_count, 'hit')} in all.{without}</p>\n"
            + notice("Queries in the contents", len(listed), total, "-f tsv --misses")
            + notice("Queries with a section", len(queries), total, "-f plain")
            + notice("Hits in the tables", in_tables, hit_count, "-f tsv")
            + notice("Alignments", sum(len(each.folds) for each in queries), hit_count, "-f plain")
        )
        columns = ["query", "qlen", "hits", "best target", *self._best_columns]
        contents = markup.table("Queries", columns, listed)
        sections = [f'<section id="contents"><h2>Contents</h2>\n{contents}</section>\n']
        sections += (_section(number, query) for number, query in enumerate(queries, start=1))
        return f"Search for {counted(total, 'query', 'queries')}", header, sections

    def _listing(self, query: Record, hits: Sequence[Alignment], place: str | None) -> str:
        """A query's cells in the table of contents."""
        name = text(query.name, LONGEST_NAME)
        row = {
            "query": markup.link(place, name) if place else name,
            "qlen": str(query.full_length),
            "hits": str(len(hits)),
        }
        columns = ["target", *self._best_columns]
        if not hits:
            return markup.cells(row | dict.fromkeys(columns, ""))
        best = min(hits, key=lambda hit: (hit.evalue or 0, -self.method.sign * hit.score))
        return markup.cells(row | markup.values(best, self.method, columns))

    def _query(self, number: int, query: Record, hits: Sequence[Alignment]) -> _Query:
        name, facts = text(query.name, LONGEST_NAME), self.query_facts(query, len(hits))
        facts["Query"] = f"{facts['Query']} {query.description}".rstrip()
        if not hits:
            return _Query(name, facts, 0)
        columns = [column for column in self.style.columns if column != "query"]
        if "identity" in columns:
            columns.insert(columns.index("identity") + 1, "qcover")
        frames = hits[0].query_frame, hits[0].target_frame
        columns += (column for column, frame in zip(FRAMES, frames, strict=True) if frame)
        described = ["description"] if any(hit.target.description for hit in hits) else []

        def cells(hit: Alignment) -> str:
            description = dict.fromkeys(described, text(hit.target.description, LONGEST_NAME))
            return markup.cells(markup.values(hit, self.method, columns) | description)

        hit_map = TargetMap(hits) if self.method.measure == "distance" else QueryMap(query, hits)
        folds = (self._fold(number, *each) for each in enumerate(hits[:_MOST_ALIGNMENTS], start=1))
        return _Query(
            name,
            facts,
            len(hits),
            columns + described,
            self._rows.keep(map(cells, hits)),
            self._folds.keep(folds),
            hit_map,
            self._bars.keep(hit_map.bars(hits)),
        )

    def _fold(self, query_number: int, number: int, hit: Alignment) -> str:
        """A hit's facts and alignment, folded under its name and score."""
        facts = self.hit_facts(number, hit)
        measure = self.method.measure
        limit = Allowance(_LONGEST_ALIGNMENT_TEXT, Paragraph.size)
        kept = limit.keep(paragraphs(hit, self.blocks(hit, self.marks(hit))))
        return (
            f"<details><summary>{number}. {text(hit.target.name, LONGEST_NAME)} "
            f"<small>{measure} {text(facts[measure.capitalize()])}</small></summary>"
            f'<div id="alignment{query_number}-{number}">'
            f"{markup.fact_list(facts)}{rows(kept, hit.path.length)}</div></details>\n"
        )


def _section(number: int, query: _Query, is_alone: bool = False) -> str:
    back = f"<small>{markup.link('contents', 'contents')}</small>"
    heading = "" if is_alone else f"<h2>{number}. {query.name} {back}</h2>\n"
    start = f'<section id="query{number}">{heading}{markup.fact_list(query.facts)}'
    if query.map is None:
        return f"{start}<p>No hit was found for this query.</p></section>\n"

    def fold(hit: int) -> str | None:
        return f"alignment{number}-{hit}" if hit <= len(query.folds) else None

    def row(hit: int) -> str | None:
        return f"hit{number}-{hit}" if hit <= len(query.rows) else None

    table_rows = (
        (markup.row_start(hit, fold(hit), row(hit)), cells)
        for hit, cells in enumerate(query.rows, start=1)
    )
    drawn, total = sum(bar.hits for bar in query.bars), query.hit_count
    return (
        start
        + query.map.picture(query.bars, lambda hit: fold(hit) or row(hit))
        + notice("Hits in the picture", drawn, total, "-f tsv")
        + "<h3>Hits</h3>\n"
        + notice("Hits in the table", len(query.rows), total, "-f tsv")
        + markup.table("Hits", query.columns, table_rows)
        + "<h3>Alignments</h3>\n"
        + notice("Alignments", len(query.folds), total, "-f plain")
        + f"{KEY if query.folds else ''}{''.join(query.folds)}</section>\n"
    )
