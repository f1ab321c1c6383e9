"""Search results for people: for each query a table of its hits, then their alignments."""

from collections.abc import Sequence

from aligncli.core.alignments import Alignment
from aligncli.core.records import Record
from aligncli.formats.columns import COLUMNS
from aligncli.formats.writers.base import by_query
from aligncli.formats.writers.plain import PlainWriter, summary


class HitsWriter(PlainWriter):
    shows_misses = True

    def body(self, alignments: Sequence[Alignment]) -> str:
        return "".join(self._report(query, hits) for query, hits in by_query(alignments))

    def _report(self, query: Record, alignments: Sequence[Alignment]) -> str:
        method = self.method
        hits = [each for each in alignments if not each.is_miss]
        name = method.name_for(query) if method.name_for else method.name
        facts = {
            "Query": self.describe(query),
            "Method": f"{name}, {method.alphabet.name}",
            "Scoring": method.scoring,
            "Hits": str(len(hits) or "none"),
        }
        if not hits:
            return summary(facts)
        sections = (self._hit(number, hit) for number, hit in enumerate(hits, start=1))
        return summary(facts) + self._table(hits) + "".join(sections)

    def _table(self, hits: Sequence[Alignment]) -> str:
        names = [name for name in self.style.columns if name != "query"]
        rows = [["hit", *names]]
        for number, hit in enumerate(hits, start=1):
            rows.append([str(number), *(COLUMNS[name].text(hit) for name in names)])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        aligns = [">", *("<" if name in ("target", "cigar") else ">" for name in names)]
        line = "  ".join(f"{{:{a}{width}}}" for a, width in zip(aligns, widths, strict=True))
        return "".join(line.format(*row).rstrip() + "\n" for row in rows) + "\n"

    def _hit(self, number: int, hit: Alignment) -> str:
        score = COLUMNS["score"].text(hit)
        if hit.evalue is not None:
            score += f" ({COLUMNS['bitscore'].text(hit)} bits), E = {COLUMNS['evalue'].text(hit)}"
        title = f"{self.describe(hit.target)} {hit.target.description}".rstrip()
        facts = {
            f"Hit {number}": title,
            self.method.measure.capitalize(): score,
            "Strand": "minus" if hit.strand == "-" else "",
        }
        return summary(facts | self.shares(hit)) + self.blocks(hit)
