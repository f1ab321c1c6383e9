"""GFF3: each hit or transcript as a feature of its target."""

import re
from collections.abc import Iterable, Iterator

from aligncli.core.alignments import Alignment
from aligncli.core.genes import Product
from aligncli.core.records import Reference
from aligncli.core.views import Span
from aligncli.formats.columns import COLUMNS, GENES
from aligncli.formats.writers.base import Writer, without_spaces
from aligncli.scoring.numbers import format_number

# What the specification wants escaped in the name of a sequence, and in an attribute.
_IN_SEQUENCE_NAME = re.compile(r"[^a-zA-Z0-9.:^*$@!+_?|-]")
_IN_ATTRIBUTE = re.compile(r"[\x00-\x1f\x7f%;=&,]")
_FIGURES: tuple[str, ...] = "identity", "qcover"
_STATISTICS = "evalue", "bitscore"


def _escaped(name: str, pattern: re.Pattern[str]) -> str:
    def escape(found: re.Match[str]) -> str:
        return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="surrogateescape"))

    return pattern.sub(escape, without_spaces(name))


class GffWriter(Writer):
    """Writes GFF3, in which a spliced alignment is an mRNA with its exons, and a protein's CDS."""

    def header(self, references: Iterable[Reference]) -> str:
        """The line that names the format."""
        return "##gff-version 3\n"

    def _lines(self, hit: Alignment) -> Iterator[str]:
        return self._transcript(hit) if self.method.is_spliced else self._match(hit)

    def _match(self, hit: Alignment) -> Iterator[str]:
        """A hit across the origin of a circle has a line on each side."""
        method = self.method
        kind = "nucleotide_match" if method.alphabet.has_strands else "match"
        if method.alphabet.is_protein:
            kind = "translated_nucleotide_match" if method.translates_queries else "protein_match"
        for part in hit.split_at_origin():
            attributes = f"{self._aligned(hit, part.query_span)};{self._figures(hit)}"
            yield self._line(hit, kind, part.span_within_target, attributes)

    def _line(
        self, hit: Alignment, kind: str, span: Span, attributes: str, phase: int | str = "."
    ) -> str:
        name, score = _escaped(hit.target.name, _IN_SEQUENCE_NAME), format_number(hit.score)
        score = "." if attributes.startswith("Parent=") else score
        place, strand = f"{span[0] + 1}\t{span[1]}", hit.feature_strand
        return f"{name}\taligncli\t{kind}\t{place}\t{score}\t{strand}\t{phase}\t{attributes}\n"

    def _aligned(self, hit: Alignment, span: Span) -> str:
        """GFF3 calls the other sequence the Target, and here that is the query."""
        name = _escaped(hit.query.name, _IN_ATTRIBUTE)
        # The feature's own strand is the transcript's, which an antisense query runs against.
        strand = " -" if hit.transcript_strand not in ("", hit.strand) else ""
        if hit.query_frame:
            strand = f" {hit.query.view.strand}"
        return f"Name={name};Target={name} {span[0] + 1} {span[1]}{strand}"

    def _figures(self, hit: Alignment) -> str:
        names = _FIGURES if hit.evalue is None else _FIGURES + _STATISTICS
        names += GENES if hit.verdict else ()
        return ";".join(f"{name}={COLUMNS[name].text(hit, self.method)}" for name in names)

    def _transcript(self, hit: Alignment) -> Iterator[str]:
        if not (exons := hit.exons):
            return
        start, end = exons[0][0], exons[-1][1]
        # The ID does not count, so that the parts of a run can be joined.
        name = _escaped(f"{hit.query.name}:{hit.target.name}:{start + 1}", _IN_ATTRIBUTE)
        facts = f"ID={name};{self._aligned(hit, hit.query_span)};{self._figures(hit)}"
        yield self._line(hit, "mRNA", (start, end), facts)
        if isinstance(hit.target, Product):
            yield from self._coding_lines(hit, hit.target, f"Parent={name}")
            return
        for exon in hit.path.exons():
            facts = f"Parent={name};{self._aligned(hit, hit.query.span(*exon[:2]))}"
            yield self._line(hit, "exon", hit.target.span(*exon[2:4]), facts)

    def _coding_lines(self, hit: Alignment, gene: Product, parent: str) -> Iterator[str]:
        """The CDS has the stop codon, and skips the odd bases of a frameshift."""
        yield from (self._line(hit, "exon", span, parent) for span in hit.exons)
        for span, phase in sorted(gene.coding_parts()):
            yield self._line(hit, "CDS", span, parent, phase)
        size = len(gene.as_given.letters)
        for kind, start, is_there in (
            ("start_codon", 0, gene.has_start),
            ("stop_codon", size - 3, gene.has_stop),
        ):
            done = 0
            for span in gene.exons.within(start, start + 3) if is_there else ():
                yield self._line(hit, kind, span, parent, -done % 3)
                done += span[1] - span[0]
