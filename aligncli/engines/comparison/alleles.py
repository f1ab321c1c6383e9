"""The differences of one sample as VCF alleles, normalised as `bcftools norm` does it."""

from bisect import bisect_left, insort
from typing import NamedTuple

from aligncli.core.alphabets import DNA
from aligncli.core.records import Record
from aligncli.core.views import Span

_CODES_AS_N = str.maketrans(dict.fromkeys(DNA.ambiguity_codes, "N"))


class VcfAllele(NamedTuple):
    """VCF's REF and ALT, with the 0-based, half-open span of REF on the target."""

    start: int
    end: int
    reference: str
    letters: str


def as_vcf_bases(letters: str) -> str:
    """VCF has only upper case, and no ambiguity code but N."""
    return DNA.fold(letters).translate(_CODES_AS_N) if letters.strip("ACGT") else letters


class _Reference:
    """The letters of a target, against which alleles are normalised."""

    def __init__(self, target: Record) -> None:
        self._letters = target.letters

    def between(self, start: int, end: int) -> str:
        """The letters of a slice, as VCF allows them."""
        return as_vcf_bases(self._letters[start:end])

    def change(self, start: int, end: int, letters: str) -> VcfAllele:
        """The allele that replaces a slice by these letters."""
        return VcfAllele(start, end, self.between(start, end), letters)

    def padded(self, variant: VcfAllele) -> VcfAllele:
        """VCF has no empty allele, so an indel includes the base before it, or else the next."""
        start, end, replaced, letters = variant
        if letters and replaced:
            return variant
        if start:
            return self.change(start - 1, end, self.between(start - 1, start) + letters)
        return self.change(start, end + 1, letters + self.between(end, end + 1))

    def left_aligned(self, variant: VcfAllele) -> VcfAllele:
        """The same change, left-aligned and without the bases that REF and ALT share."""
        start, end, letters = variant.start, variant.end, variant.letters
        while end and (letters or start < end):
            if not letters and not start:
                break
            last = letters[-1] if letters else self.between(start - 1, start)
            if last != self.between(end - 1, end):
                break
            if not letters or start == end:
                start, letters = start - 1, self.between(start - 1, start) + letters
            end, letters = end - 1, letters[:-1]
        while start < end and letters[:1] == self.between(start, start + 1):
            start, letters = start + 1, letters[1:]
        return self.change(start, end, letters)

    def normalised(self, variant: VcfAllele) -> VcfAllele:
        """The allele left-aligned, trimmed and padded."""
        start, end, replaced, letters = variant
        if len(letters) == 1 == end - start and replaced in "ACGT" and letters in "ACGT":
            return variant
        return self.padded(self.left_aligned(variant._replace(letters=as_vcf_bases(letters))))

    def joined(self, earlier: VcfAllele, later: VcfAllele) -> VcfAllele:
        """Two changes that do not overlap, as one."""
        middle = self.between(earlier.end, later.start)
        return self.change(earlier.start, later.end, earlier.letters + middle + later.letters)


class Alleles:
    """One sample's alleles on a target, and the spans in which it has no sure genotype."""

    def __init__(self, target: Record, changes: list[VcfAllele], unclear: list[Span]) -> None:
        self.unclear = unclear
        self.variants: list[VcfAllele] = []  # padded, in order, and with no overlap
        for allele in _without_overlaps(changes, _Reference(target)):
            if "N" in allele.reference:  # normalising has moved it onto an ambiguous base
                insort(self.unclear, (allele.start, allele.end))
            else:
                self.variants.append(allele)

    def shows(self, start: int, end: int) -> bool:
        """Whether the sample has a sure genotype in all of this slice."""
        before = bisect_left(self.unclear, (end,))
        return not before or self.unclear[before - 1][1] <= start

    def allele_in(self, start: int, end: int) -> VcfAllele | None:
        """The last of the alleles that overlap this slice."""
        before = bisect_left(self.variants, (end,))
        last = self.variants[before - 1] if before else None
        return last if last and last.end > start else None


def _without_overlaps(changes: list[VcfAllele], reference: _Reference) -> list[VcfAllele]:
    """Changes whose VCF records would overlap become one, so that each can be applied by itself."""
    done: list[tuple[VcfAllele, VcfAllele]] = []  # each change as found, and normalised
    for change in changes:
        allele = reference.normalised(change)
        while done and allele.start < done[-1][1].end:
            change = reference.joined(done.pop()[0], change)
            allele = reference.normalised(change)
        if allele.letters != allele.reference:
            done.append((change, allele))
    return [allele for _, allele in done]
