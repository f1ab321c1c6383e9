"""Comparisons as one VCF, with a haploid column for each sample."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter, itemgetter

from aligncli.core.alphabets import DNA
from aligncli.core.comparisons import FILTERS, PASS, Comparison, Difference
from aligncli.core.records import Record
from aligncli.engines.comparison.spans import union, within_turn_or_empty
from aligncli.engines.variants.calls import Calls, as_vcf_bases
from aligncli.engines.variants.differences import Variant
from aligncli.engines.variants.sites import Cohort
from aligncli.formats.writers.comparison import Setting
from aligncli.formats.writers.vcf import SampleNames, contig_name, site_line, vcf_header

_SYMBOLS = {"inversion": "INV", "relocation": "MOVED"}
_DEFINITIONS = "".join(
    [
        '##FILTER=<ID=PASS,Description="There is no doubt about it.">\n',
        '##FILTER=<ID=mixed,Description="The sample has two bases here.">\n',
        *(f'##FILTER=<ID={name},Description="{meaning}">\n' for name, meaning in FILTERS.items()),
        '##ALT=<ID=INV,Description="Inversion">\n',
        '##ALT=<ID=MOVED,Description="A stretch that the sample has in another place">\n',
        '##INFO=<ID=END,Number=1,Type=Integer,Description="The last base of a rearrangement">\n',
        '##INFO=<ID=SVTYPE,Number=1,Type=String,Description="The kind of rearrangement">\n',
    ]
)
# The start, REF, ALT, FILTER and INFO of a line that only its carriers have a genotype on.
_Apart = tuple[int, str, str, str, str]


class _Contig:
    """All that the samples show of one target."""

    def __init__(self, target: Record) -> None:
        self.name, self.length, self._target = contig_name(target), len(target.letters), target
        self._cohort = Cohort(self.length)
        self._apart: dict[_Apart, dict[str, str]] = defaultdict(dict)

    def add(self, sample: str, rows: Iterable[Difference]) -> None:
        sure, unclear = [], []
        for row in rows:
            if row.type == "snv" and row.filter == PASS:  # nearly all are
                sure.append(Variant(row.start, row.end, row.ref, row.alt))
                continue
            spans = within_turn_or_empty(row.start, row.end, self.length)
            changes = [Variant(*span, self._bases(*span), row.alt) for span in spans]
            if row.is_rearrangement:
                for start, end in spans:  # the base before the range stands for it
                    first, symbol = max(start - 1, 0), _SYMBOLS[row.type]
                    fields = self._bases(first, first + 1), f"<{symbol}>", row.filter
                    self._apart[(first, *fields, f"SVTYPE={symbol};END={end}")][sample] = "1"
            elif row.passes and row.type in ("insertion", "deletion"):
                sure += changes
            else:
                unclear += spans
                if row.type != "missing":
                    self._add_doubtful(sample, row, changes)
        sure.sort()
        self._cohort.add(sample, Calls(self._target, sure, union(unclear)))

    def _bases(self, start: int, end: int) -> str:
        return as_vcf_bases(self._target.letters[start:end])

    def _add_doubtful(self, sample: str, row: Difference, changes: list[Variant]) -> None:
        if row.type == "mixed":
            others = [base for base in DNA.ambiguity_codes[row.alt] if base != row.ref]
            doubts = "mixed" if row.passes else f"mixed;{row.filter}"
            key = row.start, changes[0].reference, ",".join(others), doubts, "."
            self._apart[key][sample] = "0/1" if len(others) == 1 else "1/2"
            return
        for each in Calls(self._target, sorted(changes), []).alleles:
            self._apart[each.start, each.reference, each.letters, row.filter, "."][sample] = "1"

    def lines(self, samples: list[str]) -> Iterator[str]:
        sites = (
            (site.start, site_line(self.name, site, PASS)) for site in self._cohort.sites(samples)
        )
        apart = ((key[0], self._line(key, samples)) for key in sorted(self._apart))
        return map(itemgetter(1), heapq.merge(sites, apart, key=itemgetter(0)))

    def _line(self, key: _Apart, samples: list[str]) -> str:
        start, reference, others, doubts, facts = key
        genotypes = (self._apart[key].get(each, ".") for each in samples)
        fixed = self.name, str(start + 1), ".", reference, others, ".", doubts, facts, "GT"
        return "\t".join([*fixed, *genotypes]) + "\n"


def vcf(comparisons: Iterable[Comparison], setting: Setting) -> Iterator[str]:
    """The whole file, once all samples are known."""
    contigs, names = {each.name: _Contig(each) for each in setting.targets}, SampleNames()
    samples = []
    for comparison in comparisons:
        samples.append(names.unique(comparison.sample))
        rows = {name: list(own) for name, own in groupby(comparison.rows, attrgetter("target"))}
        for name, contig in contigs.items():
            contig.add(samples[-1], rows.get(name, ()))
    if setting.style.header:
        yield vcf_header(
            {each.name: each.length for each in contigs.values()}, samples, _DEFINITIONS
        )
    yield from ("".join(contig.lines(samples)) for contig in contigs.values())
