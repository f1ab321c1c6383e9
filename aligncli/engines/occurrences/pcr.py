"""Finds the sites of primers with the pattern search, and pairs those that face each other."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from aligncli.core.alphabets import DNA, reverse_complement
from aligncli.core.amplicons import Amplicon, Assay
from aligncli.core.circles import letters_in
from aligncli.core.paths import as_path
from aligncli.core.records import Record
from aligncli.engines.occurrences.finder import OccurrenceSearch
from aligncli.engines.occurrences.sites import HIT, PackedHits
from aligncli.runtime.memory import Memory
from aligncli.runtime.threads import Machines

_BYTES_PER_SITE = 200  # once it is unpacked
_REMEMBERED_PROBE_FITS = 1024


class PrimerSite(NamedTuple):
    """Where a primer binds within the allowed mismatches."""

    start: int
    end: int
    is_minus: bool  # whether it points to the left
    primer: str  # F or R
    mismatches: int
    extends: bool  # whether its 3' end matches


class Failure(NamedTuple):
    """Why a target has no product. The higher its stage, the nearer it came to one."""

    stage: int
    reason: str


@dataclass(frozen=True)
class Amplifier:
    """The assays, and what counts as a product."""

    assays: Sequence[Assay]
    mismatches: int
    three_prime: int
    sizes: range
    ambiguous_text: bool

    def sites(
        self, targets: Iterable[list[Record]], memory: Memory, workers: int | Machines
    ) -> Iterator[tuple[Record, dict[int, list[PrimerSite]]]]:
        """Each target, with the sites of each assay that has any, by the assay's number."""
        primers = [Record(each.name, one) for each in self.assays for one in each[1:3]]
        found = defaultdict[int, dict[int, list[PrimerSite]]](lambda: defaultdict(list))
        # The kernel counts only the packed sites, so it gets their share of the memory.
        packed = Memory(memory.used + memory.free * HIT.size // _BYTES_PER_SITE, memory.used)
        search = OccurrenceSearch(
            DNA, "+-", self.mismatches, True, False, False, self.ambiguous_text
        )
        for records, of_batches in search.by_subject(primers, targets, packed, workers):
            first = 0
            for hits in of_batches:
                for target, primer, site in self._unpacked(hits, first):
                    found[target][primer // 2].append(site)
                first += len(hits[0])
            for number, record in enumerate(records):
                yield record, found.pop(number, {})

    def _unpacked(self, hits: PackedHits, first: int) -> Iterator[tuple[int, int, PrimerSite]]:
        of_primers, paths = hits
        steps = [as_path(path).steps for path in paths]
        # A primer on the minus strand has its 3' end on the left.
        extends = [
            ["X" not in each[::way][: self.three_prime] for each in steps] for way in (-1, 1)
        ]
        for primer, packed in enumerate(of_primers, first):
            assay, letter = self.assays[primer // 2], "FR"[primer % 2]
            if letter == "R" and assay.has_one_primer:
                continue
            for target, start, width, mismatches, path, is_minus in HIT.iter_unpack(packed):
                facts = bool(is_minus), letter, mismatches, extends[is_minus][path]
                yield target, primer, PrimerSite(start, start + width, *facts)

    def products(
        self, assay: Assay, target: Record, file: str, sites: Sequence[PrimerSite]
    ) -> Iterator[Amplicon]:
        """Every product that the sites give, by its start and then its end."""
        extending = [site for site in sites if site.extends]
        for left, right in _facing(extending, target, self.sizes):
            letters = letters_in(target.letters, left.start, right.end)
            is_minus = (left.primer, right.primer) == ("R", "F")
            first, last = (right, left) if is_minus else (left, right)
            yield Amplicon(
                assay.name,
                target.name,
                file,
                len(target.letters),
                left.start + 1,
                right.end,
                "+-"[is_minus],
                f"{first.primer}/{last.primer}",
                first.mismatches,
                last.mismatches,
                _probe_fit(assay.probe, letters, self.ambiguous_text) if assay.probe else None,
                reverse_complement(letters) if is_minus else letters,
            )

    def failure(self, assay: Assay, target: Record, sites: Sequence[PrimerSite]) -> Failure:
        """What keeps sites that give no product from giving one."""
        names = {"F": "forward"} if assay.has_one_primer else {"F": "forward", "R": "reverse"}
        bound = {site.primer for site in sites}
        if lacking := [name for letter, name in names.items() if letter not in bound]:
            subject = f"the {lacking[0]} primer has no" if bound else "neither primer has a"
            plural = "mismatch" if self.mismatches == 1 else "mismatches"
            within = f"within {self.mismatches} {plural}" if self.mismatches else "that is exact"
            return Failure(len(bound), f"{subject} site {within}")
        for left, right in _facing(sites, target, self.sizes):
            blocked = sorted({names[site.primer] for site in (left, right) if not site.extends})
            ends = "both primers" if len(blocked) > 1 else f"the {blocked[0]} primer"
            return Failure(4, f"a mismatch at the 3' end of {ends}")
        shortest = _shortest_span(sites, target)
        if shortest is None:
            return Failure(2, "the primers do not face each other")
        return Failure(
            3, f"too {'short' if shortest < self.sizes.start else 'long'}, at {shortest} bases"
        )


def _right_sites(sites: Iterable[PrimerSite], target: Record) -> list[PrimerSite]:
    """Those that point to the left, by their starts. On a circle they recur on the next laps."""
    length = len(target.letters)
    return sorted(
        site._replace(start=site.start + lap * length, end=site.end + lap * length) if lap else site
        for site in sites
        if site.is_minus
        for lap in range(3 if target.is_circle else 1)
    )


def _facing(
    sites: Sequence[PrimerSite], target: Record, sizes: range
) -> Iterator[tuple[PrimerSite, PrimerSite]]:
    """The pairs that point at each other without overlapping, and span one of the sizes."""
    rights, pairs = _right_sites(sites, target), list[tuple[PrimerSite, PrimerSite]]()
    for left in sorted(site for site in sites if not site.is_minus):
        if pairs and pairs[0][0].start != left.start:
            yield from sorted(pairs, key=lambda pair: pair[1].end)
            pairs = []
        # On a circle, each site is met only the first time round.
        beyond = min(left.start + sizes.stop, left.end + len(target.letters))
        within = rights[bisect_left(rights, (left.end,)) : bisect_left(rights, (beyond,))]
        pairs += ((left, right) for right in within if right.end - left.start in sizes)
    yield from sorted(pairs, key=lambda pair: pair[1].end)


def _shortest_span(sites: Sequence[PrimerSite], target: Record) -> int | None:
    """The size of the shortest product, if any two sites face each other."""
    rights = _right_sites(sites, target)
    spans = [
        right.end - left.start
        for left in sites
        if not left.is_minus
        for at in [bisect_left(rights, (left.end,))]
        for right in rights[at : at + 1]
    ]
    return min(spans, default=None)


@lru_cache(maxsize=_REMEMBERED_PROBE_FITS)
def _probe_fit(probe: str, product: str, ambiguous_text: bool) -> int | None:
    """The fewest mismatches of a probe on either strand of a product, if it is no longer."""
    search = OccurrenceSearch(DNA, "+-", len(probe), True, False, True, ambiguous_text)
    return search.least_distance(probe, product)
