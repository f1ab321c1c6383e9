"""The variants of one sample, in the one spelling that VCF tools agree on."""

from bisect import bisect_left, insort
from typing import NamedTuple

from aligncli.core.alphabets import DNA
from aligncli.core.records import Record
from aligncli.core.views import Span

_CODES_AS_N = str.maketrans(dict.fromkeys(DNA.ambiguity_codes, "N"))


class Variant(NamedTuple):
    """A slice of a target with its letters, and those that a sample has in their place."""

    start: int
    end: int
    reference: str
    letters: str


def as_vcf_bases(letters: str) -> str:
    """VCF has only upper case, and no ambiguity code but N."""
    return DNA.fold(letters).translate(_CODES_AS_N) if letters.strip("ACGT") else letters


class _Reference:
    """The letters of a target, against which changes are spelt."""

    def __init__(self, target: Record) -> None:
        self._letters = target.letters

    def between(self, start: int, end: int) -> str:
        """The letters of a slice, as VCF spells them."""
        return as_vcf_bases(self._letters[start:end])

    def change(self, start: int, end: int, letters: str) -> Variant:
        """The variant that puts these letters in place of a slice."""
        return Variant(start, end, self.between(start, end), letters)

    def padded(self, variant: Variant) -> Variant:
        """VCF has no empty allele, so an indel takes in the base before it, or else the next."""
        start, end, replaced, letters = variant
        if letters and replaced:
            return variant
        if start:
            return self.change(start - 1, end, self.between(start - 1, start) + letters)
        return self.change(start, end + 1, letters + self.between(end, end + 1))

    def left_aligned(self, variant: Variant) -> Variant:
        """The same change with no letter to spare, and as far left as it can go."""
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

    def spelled(self, variant: Variant) -> Variant:
        """The change as VCF has it."""
        start, end, replaced, letters = variant
        if len(letters) == 1 == end - start and replaced in "ACGT" and letters in "ACGT":
            return variant
        return self.padded(self.left_aligned(variant._replace(letters=as_vcf_bases(letters))))

    def joined(self, earlier: Variant, later: Variant) -> Variant:
        """Two changes that do not overlap, as one."""
        middle = self.between(earlier.end, later.start)
        return self.change(earlier.start, later.end, earlier.letters + middle + later.letters)


class Alleles:
    """What one sample says of a target: its alleles, and the places that are not clear."""

    def __init__(self, target: Record, changes: list[Variant], unclear: list[Span]) -> None:
        self.unclear = unclear
        self.variants: list[Variant] = []  # padded, in order, and with no overlap
        for allele in _normalised(changes, _Reference(target)):
            if "N" in allele.reference:  # it has been shifted to a code outside the alignment
                insort(self.unclear, (allele.start, allele.end))
            else:
                self.variants.append(allele)

    def shows(self, start: int, end: int) -> bool:
        """Whether none of this slice is missing or in doubt."""
        before = bisect_left(self.unclear, (end,))
        return not before or self.unclear[before - 1][1] <= start

    def allele_in(self, start: int, end: int) -> Variant | None:
        """The last of the alleles that overlap this slice."""
        before = bisect_left(self.variants, (end,))
        return (
            self.variants[before - 1] if before and self.variants[before - 1].end > start else None
        )


def _normalised(changes: list[Variant], reference: _Reference) -> list[Variant]:
    """Changes whose VCF records would overlap become one, so that each can be applied by itself."""
    done: list[tuple[Variant, Variant]] = []  # as it was found, and as VCF spells it
    for change in changes:
        allele = reference.spelled(change)
        while done and allele.start < done[-1][1].end:
            change = reference.joined(done.pop()[0], change)
            allele = reference.spelled(change)
        if allele.letters != allele.reference:
            done.append((change, allele))
    return [allele for _, allele in done]
