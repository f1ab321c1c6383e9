"""Gathers identical records, and puts the sequences in an order that the input's cannot change."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256
from operator import attrgetter

from aligncli.core.alphabets import Alphabet, complement_codes
from aligncli.core.records import Record

# As USEARCH and VSEARCH write it.
SIZE = re.compile(r";size=(\d{1,18})(?=;|\s|$)")


def abundance(record: Record) -> int | None:
    """How many reads a record stands for, if its header says so."""
    found = SIZE.search(record.name) or SIZE.search(record.description)
    return int(found[1]) if found else None


@dataclass(slots=True)
class Copies:
    """Records with the same sequence, on either strand. The first stands for all."""

    records: list[Record]
    digest: bytes
    size: int = 0  # the sum of their abundances

    @property
    def length(self) -> int:
        """That of each."""
        return len(self.records[0].letters)


def ranked_copies(records: Iterable[Record], alphabet: Alphabet) -> tuple[list[Copies], list[int]]:
    """The sequences, by abundance if any header gives one, or else longest first.

    With them comes, for each, the number of those that rank no lower.
    """
    found: dict[bytes, Copies] = {}
    complements = complement_codes(alphabet).ljust(256, b"\0") if alphabet.has_strands else None
    has_sizes = False
    for record in records:
        codes = alphabet.encode(record.letters)
        if complements:
            codes = min(codes, codes.translate(complements)[::-1])
        digest, size = sha256(codes).digest(), abundance(record)
        if not (copies := found.get(digest)):
            copies = found[digest] = Copies([], digest)
        copies.records.append(record)
        copies.size += 1 if size is None else size
        has_sizes |= size is not None
    for copies in found.values():
        if len(copies.records) > 1:
            copies.records.sort(key=_precedence)
    # Of equals, the digests part similar sequences, which batches then hold few of.
    ranked = sorted(found.values(), key=attrgetter("digest"))
    first, second = map(attrgetter, ("size", "length") if has_sizes else ("length", "size"))
    ranked.sort(key=second, reverse=True)
    ranked.sort(key=first, reverse=True)
    rank = attrgetter("size", "length") if has_sizes else first
    ranks = list(map(rank, ranked))
    ends = {each: end for end, each in enumerate(ranks, 1)}
    return ranked, [ends[each] for each in ranks]


def _precedence(record: Record) -> tuple[int, str, str, str]:
    return -(abundance(record) or 1), record.name, record.description, record.letters
