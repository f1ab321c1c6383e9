"""Comparisons as one VCF 4.2, with a haploid column for each sample."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, islice
from operator import attrgetter, itemgetter
from urllib.parse import quote

from aligncli.core.alphabets import DNA
from aligncli.core.circles import split_span_or_point
from aligncli.core.comparisons import FILTERS, MIXED, PASS, Comparison, Consequence, Difference
from aligncli.core.errors import note
from aligncli.core.records import Record
from aligncli.core.version import __version__
from aligncli.engines.comparison.alleles import Alleles, VcfAllele, as_vcf_bases
from aligncli.engines.comparison.sites import DELETED, UNKNOWN, Cohort, Site
from aligncli.engines.comparison.spans import union
from aligncli.formats.writers.base import reference_name, without_spaces
from aligncli.formats.writers.comparison import Setting

_SYMBOLS = {"inversion": "INV", "relocation": "MOVED"}
_FACTS = {
    "END": ("1", "Integer", "The last base of a rearrangement"),
    "SVTYPE": ("1", "String", "The kind of rearrangement"),
    "AC": ("A", "Integer", "Samples with this allele"),
    "AN": ("1", "Integer", "Samples with this allele or the reference's"),
    "GENE": (".", "String", "The genes that it lies in"),
    "PROTEIN": (".", "String", "The changes to proteins, each after its gene"),
    "EFFECT": (".", "String", "The effects on genes, as terms of the Sequence Ontology"),
}
_FIELDS = {
    "GT": ("1", "String", "Genotype"),
    "DP": ("1", "Integer", "The reads that show the place"),
    "AD": ("R", "Integer", "The reads with each allele. All the others count for the reference"),
}
_FIXED_COLUMNS = "#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"
_CHARACTERS_IN_A_CHUNK = 1 << 20

# The start, REF, ALT, FILTER and INFO of a line that only its carriers have a genotype on.
_Apart = tuple[int, str, str, str, str]


class _Contig:
    """All that the samples show of one target."""

    def __init__(self, target: Record) -> None:
        self.name = reference_name(target.name, "VCF")
        self.length, self._target = len(target.letters), target
        self._cohort, self._count = Cohort(self.length), 0
        self._apart: dict[_Apart, dict[int, str]] = defaultdict(dict)
        self._reads: dict[tuple[VcfAllele, int], tuple[int, int]] = {}  # their support and depth
        self._consequences: dict[VcfAllele | _Apart, dict[Consequence, None]] = defaultdict(dict)

    def add(self, rows: Iterable[Difference], has_reads: bool) -> None:
        """Takes the rows of the next sample."""
        sure, unclear, described = [], [], []
        for row in rows:
            if row.filter == PASS and (row.consequences or has_reads) and not row.is_range:
                described.append(row)
            if row.type == "snv" and row.filter == PASS:  # nearly all are
                sure.append(VcfAllele(row.start, row.end, row.ref, row.alt))
                continue
            spans = split_span_or_point(row.start, row.end, self.length)
            if row.is_rearrangement:
                for start, end in spans:  # the base before the range stands for it
                    first, symbol = max(start - 1, 0), _SYMBOLS[row.type]
                    fields = self._bases(first, first + 1), f"<{symbol}>", row.filter
                    self._add_apart((first, *fields, f"SVTYPE={symbol};END={end}"), row, has_reads)
                continue
            changes = [
                VcfAllele(*span, self._bases(*span), row.alt * (span == spans[0]))
                for span in spans * (row.type != "missing")
            ]
            if row.passes and row.type not in ("missing", MIXED):
                sure += changes
            else:
                unclear += spans
                self._add_doubtful(row, changes, has_reads)
        sure.sort()
        alleles = Alleles(self._target, sure, union(unclear))
        for row in described:
            own = (row.start, row.end) if row.ref and row.alt else (row.start - 1, row.start)
            variant = alleles.allele_in(*own) or alleles.allele_in(row.start, row.end + 1)
            if variant and row.type != MIXED:
                self._consequences[variant] |= dict.fromkeys(row.consequences)
                if has_reads:
                    self._reads[variant, self._count] = row.support, row.depth
        self._cohort.add(alleles)
        self._count += 1

    def _bases(self, start: int, end: int) -> str:
        return as_vcf_bases(self._target.letters[start:end])

    def _add_doubtful(self, row: Difference, changes: list[VcfAllele], has_reads: bool) -> None:
        if row.type == MIXED:
            others = [base for base in DNA.ambiguity_codes[row.alt] if base != row.ref]
            doubts = ";".join(dict.fromkeys([MIXED, *[row.filter] * (not row.passes)]))
            key = row.start, changes[0].reference, ",".join(others), doubts, ""
            self._add_apart(key, row, False, "0/1" if len(others) == 1 else "1/2")
        elif changes:
            for each in Alleles(self._target, sorted(changes), []).variants:
                self._add_apart((each.start, *each[2:], row.filter, ""), row, has_reads)

    def _add_apart(self, key: _Apart, row: Difference, has_reads: bool, genotype: str = "") -> None:
        genotype = genotype or ("0/1" if row.filter == MIXED else "1")
        self._apart[key][self._count] = genotype + _depths(row.support, row.depth, 1, 2) * has_reads
        self._consequences[key] |= dict.fromkeys(row.consequences)

    def lines(self, fields: str) -> Iterator[str]:
        """The lines in order of position, with these fields for each sample."""
        sites = ((site.start, self._site_line(site, fields)) for site in self._cohort.sites())
        apart = ((key[0], self._line_apart(key, fields)) for key in sorted(self._apart))
        return map(itemgetter(1), heapq.merge(sites, apart, key=itemgetter(0)))

    def _site_line(self, site: Site, fields: str) -> str:
        start, reference, variants, marks = site
        carriers = self._cohort.carriers
        alts = sorted((each.letters + reference[len(each.reference) :], each) for each in variants)
        others = [letters for letters, _ in alts]
        counts = [len(carriers[each]) for _, each in alts]
        if deleted := marks.count(DELETED):
            others, counts = [*others, "*"], [*counts, deleted]
        cells: dict[int, str] = {}
        for number, (_, variant) in enumerate(alts, 1):
            cells |= dict.fromkeys(carriers[variant], str(number))
            for sample in carriers[variant] if self._reads else ():
                if reads := self._reads.get((variant, sample)):
                    cells[sample] += _depths(*reads, number, len(others) + 1)
        facts = f"AC={','.join(map(str, counts))};AN={len(marks) - marks.count(UNKNOWN)}"
        genotypes = _genotypes(marks, cells)
        if deleted:
            genotypes = genotypes.replace(chr(DELETED), str(len(others)))
        fixed = f"{self.name}\t{start + 1}\t.\t{reference}\t{','.join(others)}\t.\t{PASS}"
        return f"{fixed}\t{facts}{self._genes(variants)}\t{fields}{genotypes}\n"

    def _line_apart(self, key: _Apart, fields: str) -> str:
        start, reference, others, doubts, facts = key
        facts = (facts + self._genes([key])).lstrip(";") or "."
        genotypes = _genotypes(bytearray([UNKNOWN]) * self._count, self._apart[key])
        fixed = self.name, str(start + 1), ".", reference, others, ".", doubts, facts, fields
        return "\t".join(fixed) + genotypes + "\n"

    def _genes(self, keys: Sequence[VcfAllele | _Apart]) -> str:
        if not self._consequences:
            return ""
        found = [each for key in keys for each in self._consequences.get(key, ())]
        listed = {
            "GENE": [gene for gene, _, _ in found],
            "PROTEIN": [f"{gene}:{change}" for gene, change, _ in found if change],
            "EFFECT": [effect for _, _, effect in found if effect],
        }
        return "".join(
            f";{name}={','.join(quote(each, ':*/?()+') for each in dict.fromkeys(values))}"
            for name, values in listed.items()
            if values
        )


def _depths(support: int, depth: int, number: int, alleles: int) -> str:
    """DP and AD, for a carrier of the allele with this number."""
    reads = [depth - support, *[0] * (alleles - 1)]
    reads[number] = support
    return f":{depth}:{','.join(map(str, reads))}"


def _genotypes(marks: bytearray, cells: Mapping[int, str]) -> str:
    """A tab and a mark for each sample, but for those that have cells."""
    row = bytearray(b"\t") * (2 * len(marks))
    row[1::2] = marks
    text, parts, done = row.decode(), list[str](), 0
    for sample in sorted(cells):
        parts += text[done : 2 * sample + 1], cells[sample]
        done = 2 * sample + 2
    return "".join([*parts, text[done:]])


def _unique_name(given: str, taken: Mapping[str, None]) -> str:
    name, copies = without_spaces(given), 1
    while name in taken:
        copies += 1
        name = f"{without_spaces(given)}_{copies}"
    if copies > 1:
        note(f"VCF needs unique samples, so another {given} is called {name}")
    return name


def _header(contigs: Iterable[_Contig], samples: Sequence[str]) -> str:
    filters = {PASS: "There is no doubt about it.", **FILTERS}
    lines = [
        f"##fileformat=VCFv4.2\n##source=aligncli {__version__}",
        *(f"##contig=<ID={each.name},length={each.length}>" for each in contigs),
        *(f'##FILTER=<ID={name},Description="{meaning}">' for name, meaning in filters.items()),
        '##ALT=<ID=INV,Description="Inversion">',
        '##ALT=<ID=MOVED,Description="A stretch that the sample has in another place">',
        *(
            f'##{section}=<ID={name},Number={number},Type={kind},Description="{meaning}">'
            for section, definitions in (("INFO", _FACTS), ("FORMAT", _FIELDS))
            for name, (number, kind, meaning) in definitions.items()
        ),
        "\t".join([*_FIXED_COLUMNS, *samples] if samples else _FIXED_COLUMNS[:-1]),
    ]
    return "\n".join(lines) + "\n"


def vcf(comparisons: Iterable[Comparison], setting: Setting) -> Iterator[str]:
    """The whole file, once all samples are known."""
    contigs = {each.name: _Contig(each) for each in setting.targets}
    samples, fields = dict[str, None](), "GT"
    for comparison in comparisons:
        samples[_unique_name(comparison.sample, samples)] = None
        fields = ":".join(_FIELDS) if comparison.reads else fields
        rows = {name: list(own) for name, own in groupby(comparison.rows, attrgetter("target"))}
        for name, contig in contigs.items():
            contig.add(rows.get(name, ()), bool(comparison.reads))
    if setting.style.header:
        yield _header(contigs.values(), list(samples))
    lines = (line for contig in contigs.values() for line in contig.lines(fields))
    while chunk := "".join(islice(lines, _CHARACTERS_IN_A_CHUNK // (2 * len(samples) + 50) + 1)):
        yield chunk
