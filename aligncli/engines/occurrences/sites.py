"""From the kernel's packed hits to alignments, a few at a time, since there can be millions."""

import marshal
import struct
from collections.abc import Iterable, Iterator, Sequence
from heapq import merge
from itertools import chain, groupby, islice
from operator import attrgetter, itemgetter
from typing import Any

from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.circles import split_span
from aligncli.core.paths import NO_PATH, as_path
from aligncli.core.records import Record
from aligncli.core.views import View, as_view
from aligncli.engines.occurrences.subjects import Indexed, Scanned
from aligncli.runtime.spool import Spool

HIT = struct.Struct("=QQIIII")  # as `native.occurrences` packs it
_SITES_IN_A_PARCEL = 256  # one parcel of each subject is in memory while they are merged

# The pattern's number in its batch, the distance, whether it is on the minus strand, and the fields
# of the path; then the target's name, letters, description and view, and its codons if it is
# translated. Plain tuples suit `marshal`, which is quicker than pickle.
Site = tuple[int, int, int, tuple[Any, ...], str, str, str, tuple[int, int, str, int], str]
# What `native.occurrences` finds for one batch in one subject: the hits of each pattern, and paths.
PackedHits = tuple[list[bytes], Sequence[tuple[Any, ...]]]


def sites_of(hits: PackedHits, subject: Scanned | Indexed, wants_path: bool) -> Iterator[Site]:
    """Each hit with all that it needs of the subject, in the order of the patterns."""
    of_patterns, paths = hits
    letters_of, current = subject.letters, None
    no_path = tuple(NO_PATH)
    with subject.reporting_damage():
        for pattern, packed in enumerate(of_patterns):
            for number, start, width, distance, path, is_minus in HIT.iter_unpack(packed):
                if number != current:
                    current, bare = number, subject.without_letters(number)
                    name, description = bare.name, bare.description
                    before, length, strand, step = bare.view
                end, fields, dna = start + width, paths[path], ""
                if not wants_path:
                    letters, fields, view = "", no_path, (before, length, strand, step)
                elif step > 1 and isinstance(subject, Scanned):
                    part, dna = subject.with_codons(number, start, end)
                    letters, view = part.letters, part.view[:]
                else:
                    if end <= length:
                        letters = letters_of(number, start, end)
                    else:
                        spans = split_span(start, end, length)
                        letters = "".join(letters_of(number, *span) for span in spans)
                    view = before + start, length - end, "+", 1
                yield pattern, distance, is_minus, fields, name, letters, description, view, dna


class WaitingSites:
    """The sites of one batch of patterns, which wait until it has met the last subject."""

    def __init__(self, spool: Spool[bytes], only_closest: bool) -> None:
        self._spool, self._only_closest = spool, only_closest
        self._subjects: list[range] = []  # the parcels of each in the spool
        self._least: dict[int, int] = {}  # the distance of each pattern

    def add(self, sites: Iterator[Site]) -> None:
        """Keeps the sites in one subject."""
        first = len(self._spool)
        while parcel := list(islice(sites, _SITES_IN_A_PARCEL)):
            self._spool.append(marshal.dumps(parcel))
            for pattern, distance, *_ in parcel if self._only_closest else ():
                self._least[pattern] = min(distance, self._least.get(pattern, distance))
        if len(self._spool) > first:
            self._subjects.append(range(first, len(self._spool)))

    def merged_with(self, last: Iterator[Site]) -> Iterator[Site]:
        """All sites by pattern, and then by subject."""
        if not self._subjects:
            return last
        if self._only_closest:
            self.add(last)
        streams, key = [*map(self._read, self._subjects), last], itemgetter(0)
        runs = merge(*(groupby(stream, key) for stream in streams), key=key)
        sites = chain.from_iterable(run for _, run in runs)
        if self._only_closest:
            return (site for site in sites if site[1] == self._least[site[0]])
        return sites

    def _read(self, parcels: range) -> Iterator[Site]:
        return chain.from_iterable(marshal.loads(self._spool[number]) for number in parcels)


def as_alignments(patterns: list[Record], sites: Iterable[Site]) -> Iterator[Alignment]:
    """The hits of each pattern in turn. A pattern with none has one with `NO_TARGET`."""
    current = -1
    for number, distance, is_minus, path, name, letters, description, view, dna in sites:
        if number != current:
            for missed in patterns[current + 1 : number]:
                yield Alignment(missed, NO_TARGET, 0)
            current, pattern, flipped = number, patterns[number], None
        query = pattern
        if is_minus:
            query = flipped = flipped or pattern.on_strand("-")
        target = Record(name, letters, description, "", as_view(view))
        if dna:
            target.origin = Record(name, dna, description, view=View(*view[:2]))
        yield Alignment(query, target, distance, as_path(path))
    for missed in patterns[current + 1 :]:
        yield Alignment(missed, NO_TARGET, 0)


def in_order_of_position(hits: list[Alignment]) -> list[Alignment]:
    """The frames of a translated target were searched one by one, so their hits are merged."""
    merged: list[Alignment] = []
    for _, in_target in groupby(hits, attrgetter("query.key", "target.name")):
        merged += sorted(in_target, key=attrgetter("target_span", "strand"))
    return merged
