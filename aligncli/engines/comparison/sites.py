"""Merges the alleles of haploid samples into the sites of a multi-sample VCF.

The work for a site grows with its carriers, and not with all samples. The genotypes of the others
are kept in one row, which is updated only where one of them changes.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from aligncli.engines.comparison.alleles import Alleles, VcfAllele

# The genotype of a sample with none of a site's alleles: REF, a spanning deletion, or missing.
REFERENCE, DELETED, UNKNOWN = b"0*."


class Site(NamedTuple):
    """One line of VCF."""

    start: int
    reference: str
    variants: list[VcfAllele]  # a shorter one's ALT still lacks the rest of REF
    others: bytearray  # each sample's genotype; carriers are REFERENCE here


class Cohort:
    """The alleles of all samples on one target."""

    def __init__(self, length: int) -> None:
        self.length = length
        self.carriers: dict[VcfAllele, list[int]] = defaultdict(list)  # by their numbers
        self._samples: list[Alleles] = []
        self._edges: list[tuple[int, int]] = []  # (position, sample) where its genotype may change

    def add(self, alleles: Alleles) -> None:
        """Adds what one more sample shows."""
        number = len(self._samples)
        self._samples.append(alleles)
        for variant in alleles.variants:
            self.carriers[variant].append(number)
            if variant.end > variant.start + 1:
                self._edges += (variant.start + 1, number), (variant.end, number)
        self._edges += ((edge, number) for span in alleles.unclear for edge in span)

    def sites(self) -> Iterator[Site]:
        """The sites in order of position.

        Alleles at one position share a site, and shorter ones are padded with the reference. One
        gets a site of its own if a carrier does not surely have those padding bases.
        """
        variants, edges, done = sorted(self.carriers), sorted(self._edges), 0
        marks = bytearray([REFERENCE]) * len(self._samples)
        if len(marks) == 1:  # whose variants never overlap
            yield from (Site(each.start, each.reference, [each], marks) for each in variants)
            return
        for start, group in groupby(variants, attrgetter("start")):
            passed = bisect_left(edges, (start + 1,), done)
            for sample in {sample for _, sample in edges[done:passed]}:
                marks[sample] = self._mark(sample, start, start + 1, start + 1, False)
            done, here = passed, list(group)
            for own in self._sharing(here):
                end, others = own[0].end, marks.copy()
                # To be called REF at an insertion, a sample must cover the bases on both sides.
                inserts = any(each.letters[:-1].startswith(own[0].reference) for each in own)
                flanked = end + (inserts and end == start + 1 < self.length)
                if flanked > start + 1 or len(own) < len(here):
                    near = variants[bisect_left(variants, (start,)) : bisect_left(variants, (end,))]
                    unsure = {sample for each in near for sample in self.carriers[each]}
                    unsure.update(each for _, each in edges[done : bisect_left(edges, (flanked,))])
                    for sample in unsure:
                        others[sample] = self._mark(sample, start, end, flanked, True)
                for variant in own:
                    for sample in self.carriers[variant]:
                        others[sample] = REFERENCE
                yield Site(start, own[0].reference, own, others)

    def _sharing(self, variants: list[VcfAllele]) -> list[list[VcfAllele]]:
        """Groups the alleles that can share a site. The first of each has the longest REF."""
        groups: list[list[VcfAllele]] = []
        for variant in sorted(variants, key=lambda each: -each.end):
            if groups and self._is_reference_after(variant, groups[-1][0].end):
                groups[-1].append(variant)
            else:
                groups.append([variant])
        return groups[::-1]

    def _is_reference_after(self, variant: VcfAllele, end: int) -> bool:
        """Whether all its carriers have just the reference's bases from it up to `end`."""
        return variant.end == end or all(
            each.shows(variant.end, end) and not each.allele_in(variant.end, end)
            for each in map(self._samples.__getitem__, self.carriers[variant])
        )

    def _mark(self, sample: int, start: int, end: int, flanked: int, is_final: bool) -> int:
        """A non-carrier's genotype.

        Unless `is_final`, it is reused for later sites, and ignores the alleles that start here.
        """
        alleles = self._samples[sample]
        other = alleles.allele_in(start, start + 1)
        if other and other.start < start:
            return DELETED if len(other.letters) < len(other.reference) else UNKNOWN
        # With another variant inside it, REF would make bcftools consensus skip that variant.
        if is_final and alleles.allele_in(start, end):
            return UNKNOWN
        return REFERENCE if alleles.shows(start, flanked) else UNKNOWN
