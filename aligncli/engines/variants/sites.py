"""The sites at which any of several haploid samples differs from a target, and who has what."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from aligncli.engines.variants.calls import Calls
from aligncli.engines.variants.differences import Variant

DELETED = "*"  # the allele of a sample that has lost the site's first base to an earlier deletion


class Site(NamedTuple):
    """A stretch of the target, with the letters that each sample has in its place."""

    start: int
    reference: str
    alleles: list[str | None]  # None where that is not known


class Cohort:
    """One target, and what the samples show of it."""

    def __init__(self, length: int) -> None:
        self.length = length
        self._calls: dict[str, Calls] = {}  # by sample
        self._carriers: dict[Variant, list[str]] = defaultdict(list)

    def add(self, sample: str, calls: Calls) -> None:
        """Adds what one more sample shows."""
        self._calls[sample] = calls
        for allele in calls.alleles:
            self._carriers[allele].append(sample)

    def sites(self, samples: Collection[str]) -> Iterator[Site]:
        """The sites in order of position.

        Alleles at one position share a site, and the shorter ones are filled up from the reference.
        An allele stays apart if that would misspell one of its carriers.
        """
        if len(samples) == 1:  # whose alleles never overlap
            yield from (Site(each.start, each.reference, [each.letters]) for each in self._carriers)
            return
        for _, group in groupby(sorted(self._carriers), attrgetter("start")):
            groups: list[list[Variant]] = []
            for allele in sorted(group, key=lambda each: -each.end):
                if groups and self._is_reference_after(allele, groups[-1][0].end):
                    groups[-1].append(allele)
                else:
                    groups.append([allele])
            yield from (self._site(alleles, samples) for alleles in reversed(groups))

    def _is_reference_after(self, allele: Variant, end: int) -> bool:
        """Whether all its carriers have just the reference's bases from it up to `end`."""
        return allele.end == end or all(
            calls.shows(allele.end, end) and not calls.allele_in(allele.end, end)
            for calls in map(self._calls.__getitem__, self._carriers[allele])
        )

    def _site(self, alleles: list[Variant], samples: Collection[str]) -> Site:
        """The first of the alleles has the longest stretch of the reference."""
        start, end, reference = alleles[0].start, alleles[0].end, alleles[0].reference
        carried = {
            sample: allele.letters + reference[len(allele.reference) :]
            for allele in alleles
            for sample in self._carriers[allele]
        }
        # The lack of an insertion shows on both its sides.
        has_insertion = end == start + 1 and any(
            each.letters[:-1].startswith(reference) for each in alleles
        )
        flanked = end + (has_insertion and end < self.length)

        def without_allele(sample: str) -> str | None:
            calls = self._calls[sample]
            other = calls.allele_in(start, start + 1)
            if other and other.start < start and len(other.letters) < len(other.reference):
                return DELETED
            # With another variant inside it, REF would make bcftools consensus skip that variant.
            if calls.allele_in(start, end):
                return None
            return reference if calls.shows(start, flanked) else None

        return Site(
            start, reference, [carried.get(each) or without_allele(each) for each in samples]
        )
