"""Search results for people: for each query a table of its hits, then their alignments."""

from collections.abc import Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import DNA
from aligncli.core.records import Record
from aligncli.formats.columns import COLUMNS
from aligncli.formats.writers.base import by_query, text_table
from aligncli.formats.writers.plain import PlainWriter, gene_facts, summary
from aligncli.scoring.numbers import format_number

_LONGEST_DESCRIPTION = 60


class HitsWriter(PlainWriter):
    """Writes the hits of a search for people to read."""

    shows_misses = True

    def body(self, alignments: Sequence[Alignment]) -> str:
        """A report for each query, also for one that has no hit."""
        return "".join(self._report(query, hits) for query, hits in by_query(alignments))

    def _report(self, query: Record, alignments: Sequence[Alignment]) -> str:
        hits = [each for each in alignments if not each.is_miss]
        facts = summary(self.query_facts(query, len(hits)))
        if not hits:
            return facts
        sections = (
            summary(self.hit_facts(number, hit)) + "".join(self.wrapped_rows(hit))
            for number, hit in enumerate(hits, start=1)
        )
        return facts + self._table(hits) + "".join(sections)

    def query_facts(self, query: Record, hit_count: int) -> dict[str, str]:
        """What the summary of a query says."""
        method = self.method
        name = method.name_for(query) if method.name_for else method.name
        translation = f", genetic code {method.genetic_code}" if method.genetic_code else ""
        in_query = (DNA if method.translates_queries else method.alphabet).unit
        return {
            "Query": f"{query.name} ({query.full_length} {in_query})",
            "Method": f"{name}, {method.alphabet.name}{translation}",
            "Scoring": method.scoring,
            "Hits": str(hit_count or "none"),
        }

    def _table(self, hits: Sequence[Alignment]) -> str:
        names = [name for name in self.style.columns if name != "query"]
        columns = {"hit": [str(number) for number in range(1, len(hits) + 1)]}
        columns |= {name: COLUMNS[name].texts(hits, self.method) for name in names}
        if "exons" in columns:  # the alignments below show where they lie
            columns["exons"] = [str(len(hit.exons)) for hit in hits]
        if any(hit.target.description for hit in hits):
            columns["description"] = [_shortened(hit.target.description) for hit in hits]
        flush_left = "target", "cigar", "status", "ties", "description"
        return text_table(columns, flush_left)

    def hit_facts(self, number: int, hit: Alignment) -> dict[str, str]:
        """What the summary of a hit says."""
        score = format_number(hit.score)
        if hit.evalue is not None:
            bitscore = COLUMNS["bitscore"].text(hit, self.method)
            evalue = COLUMNS["evalue"].text(hit, self.method)
            score += f" ({bitscore} bits), E = {evalue}"
        title = f"{self.describe(hit.target)} {hit.target.description}".rstrip()
        sides = {"query": hit.query_frame, "target": hit.target_frame}
        frames = [f"{side} {frame:+}" for side, frame in sides.items() if frame]
        facts = {
            f"Hit {number}": title,
            self.method.measure.capitalize(): score,
            "Strand": "minus" if hit.strand == "-" and not frames else "",
            "Frame": ", ".join(frames),
        }
        return facts | {"Ties": ", ".join(hit.ties)} | gene_facts(hit) | self.shares(hit)


def _shortened(description: str) -> str:
    """The hit's own summary has all of it."""
    words = " ".join(description.split())
    return (
        words if len(words) <= _LONGEST_DESCRIPTION else f"{words[: _LONGEST_DESCRIPTION - 3]}..."
    )
