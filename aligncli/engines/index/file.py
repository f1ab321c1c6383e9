"""An index file, mapped into memory. No byte is used before its page has passed its checksum."""

import mmap
import os
import struct
import zlib
from bisect import bisect_left
from codecs import charmap_decode
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache

from aligncli import native
from aligncli.core.alphabets import ALPHABETS
from aligncli.core.errors import DataError
from aligncli.core.records import Annotation, Record, Reference, grouped
from aligncli.core.views import WHOLE, View
from aligncli.engines.index.layout import (
    MAGIC,
    PAGE_BYTES,
    VARIANTS_PER_BYTE,
    IndexHeader,
    IndexLayout,
    damaged,
    variant_bytes,
)

_CHECKED_AT_ONCE = 32 << 20  # bytes; a file up to this size is checked whole when it is opened
_CHUNK_LETTERS = 1 << 20
_CHUNK_RECORDS = 10_000
_NEIGHBOURS = struct.Struct("<QQ")


def is_index(path: str) -> bool:
    """Whether a path is an index file, judged by its first bytes."""
    if path == "-" or not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as stream:
            # Where /dev/stdin shares its position with the original, reading must not move it.
            opening = os.pread(stream.fileno(), len(MAGIC), 0)
    except OSError:
        return False  # the sequence reader will say why
    return bool(opening) and MAGIC.startswith(opening)


def _mapped(path: str) -> tuple[mmap.mmap, os.stat_result]:
    try:
        with open(path, "rb") as stream:
            if not is_index(path):
                raise DataError(f"{path}: this is not an aligncli index")
            status = os.fstat(stream.fileno())
            return mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ), status
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror or error}") from error


@lru_cache(maxsize=1)
def _reopened(path: str, fingerprint: int, whole_header: bool, are_circles: bool) -> "IndexFile":
    """The tasks of a worker share it, so that each page is checked once."""
    index = IndexFile(path, None, whole_header, are_circles)
    if index.fingerprint != fingerprint:
        raise DataError(f"{path}: a worker has another index under this path")
    return index


class IndexFile:
    """An open index, which gives its records back and finds where a pattern may occur."""

    def __init__(
        self,
        path: str,
        contents: bytes | None = None,
        whole_header: bool = False,
        are_circles: bool = False,
    ) -> None:
        """Opens the file. With `contents`, the index is in memory and `path` only names it."""
        self.path, self._contents = path, contents
        self._whole_header, self._are_circles = whole_header, are_circles
        self._bytes: bytes | mmap.mmap
        self._status: os.stat_result | None
        self._bytes, self._status = (contents, None) if contents else _mapped(path)
        header = self._header = IndexHeader.unpack(self._bytes[:PAGE_BYTES], path)
        size = len(self._bytes)
        if header.letters > size:  # a wrong number could ask for countless partitions
            raise damaged(
                path, f"it is cut off, with {size:,} bytes for {header.letters:,} letters"
            )
        layout = self._layout = IndexLayout(header)
        if size != layout.file_bytes:
            cause = "it is cut off" if size < layout.file_bytes else "it is too long"
            raise damaged(path, f"{cause}, with {size:,} bytes for {layout.file_bytes:,}")
        self.alphabet = ALPHABETS[header.alphabet]
        self.spellings = header.spellings
        self.size, self.record_count = header.letters, header.records
        self.has_fm_index = header.has_fm_index
        self._variant_spellings = header.variant_spellings
        self._pages = native.Pages(memoryview(self._bytes), layout.pages)
        if size <= _CHECKED_AT_ONCE:
            self.check()

    def __reduce__(self) -> tuple[Callable[..., "IndexFile"], tuple[object, ...]]:
        """Another machine opens the file by its path."""
        reading = self._whole_header, self._are_circles
        if self._contents:
            return IndexFile, (self.path, self._contents, *reading)
        return _reopened, (os.path.abspath(self.path), self.fingerprint, *reading)

    @cached_property
    def fingerprint(self) -> int:
        """A checksum of the checksums of its pages."""
        return zlib.crc32(self._bytes[self._layout.pages * PAGE_BYTES :])

    @contextmanager
    def reporting_damage(self) -> Iterator[None]:
        """Turns damage that is found while reading into an error that names the file.

        It goes around all use of `text`, `piece_filter`, `without_letters` and `letters`.
        """
        try:
            yield
        except (native.DamagedIndexError, UnicodeDecodeError) as error:
            raise damaged(self.path, error) from error

    def require_unchanged(self) -> None:
        """Raises DataError if the file was written to, since each page is checked only once.

        A new file that was renamed over it does no harm: the mapping keeps the old one.
        """
        with suppress(OSError):
            before, now = self._status, os.stat(self.path)
            if not (before and os.path.samestat(before, now)):
                return
            if (before.st_size, before.st_mtime_ns) != (now.st_size, now.st_mtime_ns):
                raise DataError(f"{self.path}: this index was changed while it was in use")

    def check(self) -> None:
        """Verifies the checksum of every page."""
        size = self._layout.pages * PAGE_BYTES
        with self.reporting_damage():
            for offset in range(0, size, _CHECKED_AT_ONCE):  # in steps, to notice Ctrl-C
                self._pages.check(offset, min(_CHECKED_AT_ONCE, size - offset))

    @cached_property
    def circles(self) -> Sequence[int]:
        """The numbers of the records that are circles, in order."""
        if self._are_circles:
            return range(self.record_count)
        with self.reporting_damage():
            table = self._read(self._layout.circles_offset, 8 * self._header.circles)
        return memoryview(table).cast("Q").tolist()

    def _is_circle(self, number: int) -> bool:
        return bisect_left(self.circles, number) < bisect_left(self.circles, number + 1)

    @property
    def references(self) -> Iterator[Reference]:
        """The name, the length and the topology of each record."""
        with self.reporting_damage():
            for number in range(self.record_count):
                record = self.without_letters(number)
                yield Reference(record.name, record.full_length, self._is_circle(number))

    def record(self, number: int) -> Record:
        """A whole record, as it was given."""
        record = self.part(number, 0, self._starts[number + 1] - self._starts[number])
        record.view, record.annotation = WHOLE, Annotation(self._is_circle(number))
        return record

    def chunks(self) -> Iterator[list[Record]]:
        """All the records, some at a time."""
        records = map(self.record, range(self.record_count))
        return (chunk for _, chunk in grouped(records, (_CHUNK_LETTERS, _CHUNK_RECORDS)))

    def runs_of_records(self, letters: int, records: int) -> Iterator[tuple[int, int]]:
        """The first and the end of runs of whole records, each of about this size."""
        first, count = 0, self.record_count
        while first < count:
            full = bisect_left(self._starts, self._starts[first] + letters, first + 1, count)
            end = min(full, first + records)
            yield first, end
            first = end

    def lengths(self, first: int, end: int) -> list[int]:
        """The lengths of a run of records."""
        if self._starts[end] > self.size:
            raise damaged(self.path, "a record lies outside the letters")
        with self.reporting_damage():
            return self._pages.lengths(self._layout.starts_offset + 8 * first, end - first)

    def codes(self, first: int, end: int) -> "native.Sequences":
        """A run of records as the kernels take them, where they lie in the file."""
        start = self._starts[first]
        offset, table = self._layout.letters_offset + start, self._layout.starts_offset + 8 * first
        with self.reporting_damage():
            if self.spellings == self.alphabet.letters:
                return self._pages.sequences(offset, table, end - first, len(self.spellings))
            # Format 1 holds characters, not codes.
            stored = self._read(offset, self._starts[end] - start)
        codes = self.alphabet.encode(self.spellings).ljust(256, b"\0")
        return native.Sequences(stored.translate(codes), self.lengths(first, end))

    def part(self, number: int, start: int, end: int) -> Record:
        """A slice of a record, with its name and its place."""
        with self.reporting_damage():
            record = self.without_letters(number)
            record.letters = self.letters(number, start, end)
        record.view = View(start, record.view.after - end)
        return record

    def without_letters(self, number: int) -> Record:
        """A record's name, description and length, without its letters."""
        entry = self._read(self._layout.title_starts_offset + 8 * number, _NEIGHBOURS.size)
        start, end = _NEIGHBOURS.unpack(entry)
        title = self._read(self._layout.titles_offset + start, end - start)
        name, description = self._name_and_description(title.decode(errors="surrogatepass"))
        length = self._starts[number + 1] - self._starts[number]
        return Record(name, "", description, view=View(0, length))

    def letters(self, number: int, start: int, end: int) -> str:
        """The letters of a record from `start` up to `end`."""
        position, count, layout = self._starts[number] + start, end - start, self._layout
        stored = self._read(layout.letters_offset + position, count)
        if not self._header.has_variants:
            return charmap_decode(stored, "strict", self.spellings)[0]
        byte, place = divmod(position, VARIANTS_PER_BYTE)
        variants = self._read(layout.variants_offset + byte, variant_bytes(place + count))
        numbers = native.with_variants(stored, variants, place)
        return charmap_decode(numbers, "strict", self._variant_spellings)[0]

    @cached_property
    def text(self) -> "native.Text":
        """The letters of all the records, as the kernels read them."""
        layout = self._layout
        return native.Text(
            self._pages,
            layout.letters_offset,
            layout.starts_offset,
            self.record_count,
            self.circles,
        )

    def piece_filter(self, matching: "native.Matching", most_places: int) -> "native.PieceFilter":
        """The kernel that looks up exact pieces of patterns, to find where they may occur."""
        header = self._header
        return native.PieceFilter(
            self._pages,
            self._layout.partitions,
            header.sample_step,
            header.symbols,
            matching,
            header.overlap,
            most_places,
        )

    @cached_property
    def _starts(self) -> memoryview:
        with self.reporting_damage():
            table = self._read(self._layout.starts_offset, 8 * (self.record_count + 1))
        starts = memoryview(table).cast("Q")
        if (starts[0], starts[-1]) != (0, self.size):
            raise damaged(self.path, "its records do not add up to its letters")
        return starts

    def _name_and_description(self, title: str) -> tuple[str, str]:
        """Splits a title, which is a name, a space and a description.

        Only a whole header has spaces in its name. It has no description, so its title ends in one.
        """
        if self._whole_header or title.endswith(" "):
            return title.removesuffix(" "), ""
        name, _, description = title.partition(" ")
        return name, description

    def _read(self, offset: int, count: int) -> bytes:
        if not 0 <= count <= len(self._bytes) - offset:
            raise damaged(self.path, "a record lies outside the file")
        self._pages.check(offset, count)
        return self._bytes[offset : offset + count]
