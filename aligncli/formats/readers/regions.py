"""Choose records and parts of them, in the style of samtools: ID, ID:START or ID:START-END."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from aligncli.core.errors import DataError, note
from aligncli.core.records import Annotation, Record
from aligncli.core.sources import Source

_NUMBER = r"\d[\d,]{0,24}"
_RANGE = re.compile(rf"(?P<name>.+):(?=-?\d)(?P<start>{_NUMBER})?(?:-(?P<end>{_NUMBER})?)?")
_BRACED = re.compile(r"\{(.+)\}")


class Region(NamedTuple):
    """A record's ID, and perhaps a range of its letters."""

    text: str  # which may also be a whole ID, colon and all
    name: str
    start: int | None = None  # counted from 1
    end: int | None = None

    @classmethod
    def parse(cls, text: str) -> "Region":
        """Reads ID, ID:START or ID:START-END. Braces around the ID protect its colons."""
        found = _RANGE.fullmatch(text)
        name, *numbers = found.groups() if found else (text, None, None)
        braced = _BRACED.fullmatch(name)
        start, end = (int(number.replace(",", "")) if number else None for number in numbers)
        return cls(text, braced[1] if braced else name, start, end)

    def of(self, record: Record, file_name: str) -> Record:
        """The part of a record that the region names."""
        if record.name == self.text or (self.start, self.end) == (None, None):
            return record
        length = len(record.letters)
        start = 1 if self.start is None else self.start
        end = length if self.end is None else self.end
        if not 1 <= start <= min(end, length):
            raise DataError(
                f"{file_name}: {self.text} is no range of letters; "
                f"those of {record.name} are numbered from 1 to {length:,}"
            )
        if end > length:
            note(f"{file_name}: {self.text} is cut off at the record's end, {length:,}")
        part = record.part(start - 1, min(end, length))
        part.annotation = Annotation(record.annotation.is_circle)
        return part


def in_regions(source: Source, texts: Sequence[str]) -> Source:
    """Those parts of a source that regions name, or with no regions all of it."""
    if not texts:
        return source
    chunks = _select(source.unchecked(), list(map(Region.parse, texts)), source.name)
    return Source(source.name, chunks, source.is_literal, source.declared)


def _select(
    chunks: Iterable[list[Record]], regions: Sequence[Region], file_name: str
) -> Iterator[list[Record]]:
    """One chunk for each region, in their order. Only the chosen letters are held."""
    found: dict[Region, list[Record]] = {region: [] for region in regions}
    by_name: dict[str, list[Region]] = {}
    for region in found:
        for name in {region.text, region.name}:
            by_name.setdefault(name, []).append(region)
    for chunk in chunks:
        for record in chunk:
            for region in by_name.get(record.name, ()):
                found[region].append(region.of(record, file_name))
    for region, records in found.items():
        if not records:
            raise DataError(f"{file_name}: there is no record with the ID {region.name}")
        if len({record.name for record in records}) > 1:
            raise DataError(
                f"{file_name}: {region.text} is both an ID and a region; put the ID in braces, "
                f"as in {{{region.name}}}{region.text.removeprefix(region.name)}"
            )
    yield from (found[region] for region in regions)
