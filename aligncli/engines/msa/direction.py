"""Find the DNA records that lie on the other strand from the rest, by the k-mers they share."""

import re
from collections import Counter
from collections.abc import Sequence
from heapq import nlargest
from math import log, sqrt
from typing import NamedTuple

from aligncli import native
from aligncli.core.alphabets import DNA, reverse_complement
from aligncli.core.multiple_alignments import MultipleAlignment
from aligncli.core.records import Record
from aligncli.engines.msa import tuning
from aligncli.engines.msa.codons import likeness_to_a_gene
from aligncli.engines.pairwise.batches import Batch
from aligncli.engines.pairwise.strands import reversed_pairs

# A record in no family is aligned with so many of the main one, in tables of at most this size.
_MODELS, _MOST_CELLS = 8, 10**8

_BASES = "ACGT"
_KNOWN_STRETCH = re.compile(f"[{_BASES}]+")


class _Direction(NamedTuple):
    is_flipped: bool
    family: int  # the first record to be placed of those that are related to this one


class FixedDirection:
    """Tells the strand of each record of a stream, from rows that are never reversed."""

    def __init__(
        self, fixed: MultipleAlignment, genetic_code: int | None, needs_proof: bool
    ) -> None:
        self._genetic_code, self._needs_proof = genetic_code, needs_proof
        self._seen = _SeenKmers(max(fixed.length, 1), needs_proof)
        for record in fixed.records:
            self._seen.place(DNA.fold(record.letters), 0)
        self._models = nlargest(_MODELS, (record.letters for record in fixed.records), key=len)
        self._seen.capacity = 0  # so that no record's fate depends on those before it

    def is_reversed(self, record: Record) -> bool:
        """Whether the record fits better on its other strand."""
        is_flipped, family = self._seen.place(DNA.fold(record.letters), 1)
        if family == 0:
            return is_flipped
        if (is_distant := _distant_strand(record.letters, self._models)) is not None:
            return is_distant
        gain = _gain_from_flipping(record, self._genetic_code) if self._genetic_code else 0
        return gain > 0 if gain else is_flipped and not self._needs_proof


def reversed_records(
    records: Sequence[Record],
    fixed: int = 0,
    genetic_code: int | None = None,
    needs_proof: bool = False,
) -> list[int]:
    """The indexes of the records that fit better on the other strand from their first relative.

    With `needs_proof`, they are those that are clearly on the other strand from most relatives.
    Each family has its own direction, so that an unrelated record reverses no other.
    The first `fixed` records set it, and are never reversed. Else, genes go in the direction in
    which more of them have no inner stop.
    """
    placements = _directions(records, needs_proof)
    families: dict[int, list[int]] = {}
    for index, placement in enumerate(placements):
        families.setdefault(placement.family, []).append(index)
    found: list[int] = []
    directions: list[bool] = []
    models: list[str] = []  # of the main family, on its strand
    for members in sorted(families.values(), key=lambda each: (each[0] >= fixed, -len(each))):
        voters = [index for index in members if index < fixed] or members
        flips = [placements[index].is_flipped for index in voters]
        usual = Counter(flips).most_common(1)[0][0] if needs_proof else flips[0]
        if not needs_proof and len(members) == 1 and members[0] >= max(fixed, 1):
            usual = directions[0]  # it may be a distant relative of the main family
        longest = max(members, key=lambda index: len(records[index].letters))
        is_distant = _distant_strand(records[longest].letters, models)
        if is_distant is not None and members[0] >= fixed:
            usual = placements[longest].is_flipped != is_distant
        elif genetic_code and members[0] >= fixed:
            gain = sum(
                _gain_from_flipping(records[index], genetic_code)
                * (1 if placements[index].is_flipped == usual else -1)
                for index in members
            )
            usual ^= gain > 0
        directions.append(usual)
        unflipped = (records[at].letters for at in members if placements[at].is_flipped == usual)
        models = models or nlargest(_MODELS, unflipped, key=len)
        found += [index for index in members if placements[index].is_flipped != usual]
    return sorted(index for index in found if index >= fixed)


def _distant_strand(letters: str, models: list[str]) -> bool | None:
    """Whether a record that shares few k-mers is reversed, if local alignments tell."""
    targets = [Record("", each) for each in models if len(each) * len(letters) <= _MOST_CELLS]
    if not targets:
        return None
    batch = Batch([Record("", letters)], targets, [(0, 0, len(targets))])
    on_minus = len(reversed_pairs(batch, native.Monitor()))
    on_plus = len(reversed_pairs(batch.flipped(), native.Monitor()))
    return None if on_minus == on_plus else on_minus > on_plus


def _gain_from_flipping(gene: Record, genetic_code: int) -> int:
    """Above 0 if a record is more like a gene when it is flipped, and below 0 if it is less."""
    flipped = likeness_to_a_gene(reverse_complement(gene.letters), genetic_code)
    return flipped - likeness_to_a_gene(gene.letters, genetic_code)


def _directions(records: Sequence[Record], needs_proof: bool) -> list[_Direction]:
    """Chooses a strand and a family for each record.

    From the longest down, each takes the strand that shares more k-mers with those before it.
    """
    sequences = [DNA.fold(record.letters) for record in records]
    lengths = [len(letters) - letters.count("N") for letters in sequences]
    seen = _SeenKmers(max([1, *lengths]), needs_proof)
    order = sorted(range(len(records)), key=lambda index: -lengths[index])
    placements = {index: seen.place(sequences[index], index) for index in order}
    return [placements[index] for index in range(len(records))]


class _SeenKmers:
    """The k-mers of the records placed so far, each with the family that first had it."""

    def __init__(self, longest: int, needs_proof: bool) -> None:
        self._needs_proof = needs_proof
        extra = tuning.EXTRA_FOR_PROOF if needs_proof else tuning.EXTRA_FOR_GUESS
        self._size = round(log(longest, 4)) + extra
        self.capacity = tuning.REMEMBERED_LENGTHS * longest  # beyond it, no k-mer is remembered
        self._families: dict[str, int] = {}
        self._composition = dict.fromkeys(_BASES, 1)

    def place(self, letters: str, index: int) -> _Direction:
        """Chooses the strand and the family of a record, and remembers what is new in it."""
        strands = letters, reverse_complement(letters)
        if near_copy := self._as_near_copy(strands):
            return near_copy
        kmers = [self._kmers(strand) for strand in strands]
        forward, backward = (len(self._families.keys() & each) for each in kmers)
        is_flipped = backward > forward
        chosen, other = self._matches(kmers[is_flipped]), self._matches(kmers[not is_flipped])
        # The other strand shows how much repeats and biased regions add to chance.
        chance = max(len(other), len(kmers[0]) * self._chance_of_match(strands[is_flipped]))
        is_related = _is_surprising(len(chosen), chance)
        if not self._needs_proof:
            # A short record cannot lead by much, even with all of its k-mers.
            needed = min(tuning.STRAND_LEAD * sqrt(forward + backward), len(kmers[0]) / 2)
            is_related |= abs(forward - backward) > needed
        family = self._commonest_family(chosen) if is_related else index
        if len(self._families) < self.capacity:
            new = set(kmers[is_flipped]).difference(self._families)
            self._families.update(dict.fromkeys(new, family))
            for base in _BASES:
                self._composition[base] += strands[is_flipped].count(base)
        return _Direction(is_flipped, family)

    def _as_near_copy(self, strands: tuple[str, str]) -> _Direction | None:
        step = len(strands[0]) // tuning.PROBES
        if step < self._size:
            return None
        probes = [
            {strand[start : start + self._size] for start in range(0, tuning.PROBES * step, step)}
            for strand in strands
        ]
        forward, backward = (sorted(self._families.keys() & each) for each in probes)
        is_flipped = len(backward) > len(forward)
        chosen, other = (backward, forward) if is_flipped else (forward, backward)
        sample = strands[is_flipped][:: step // self._size]
        chance = max(len(other), tuning.PROBES * self._chance_of_match(sample))
        if 2 * len(chosen) < tuning.PROBES or not _is_surprising(len(chosen), chance):
            return None
        return _Direction(is_flipped, self._commonest_family(chosen))

    def _kmers(self, letters: str) -> list[str]:
        """Those without an ambiguity code, in order."""
        size = self._size
        return [
            stretch[start : start + size]
            for stretch in _KNOWN_STRETCH.findall(letters)
            for start in range(len(stretch) - size + 1)
        ]

    def _matches(self, kmers: list[str]) -> list[str]:
        """The seen k-mers that are separate evidence: they neither overlap nor repeat."""
        matches, free_from = [], 0
        for position, kmer in enumerate(kmers):
            if position >= free_from and kmer in self._families:
                matches.append(kmer)
                free_from = position + self._size
        return list(dict.fromkeys(matches))

    def _chance_of_match(self, letters: str) -> float:
        """That a k-mer of unrelated letters of this composition has been seen."""
        counts = {base: letters.count(base) for base in _BASES}
        pairs = max(sum(counts.values()), 1) * sum(self._composition.values())
        agreement = sum(counts[base] * self._composition[base] for base in _BASES) / pairs
        return len(self._families) * agreement**self._size

    def _commonest_family(self, kmers: list[str]) -> int:
        return Counter(self._families[kmer] for kmer in kmers).most_common(1)[0][0]


def _is_surprising(count: int, mean: float) -> bool:
    """Whether a count is too high for chance, by Chernoff's bound on a Poisson tail."""
    return count > mean > 0 and count * log(count / mean) - count + mean > tuning.LEAST_SURPRISE
