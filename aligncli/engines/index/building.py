"""Writes an index file. Suffixes are sorted one partition at a time, which bounds the memory."""

import zlib
from array import array
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import BinaryIO

from aligncli import native
from aligncli.core.alphabets import Alphabet
from aligncli.core.errors import DataError
from aligncli.core.records import Record
from aligncli.engines.index import layout
from aligncli.engines.index.layout import PAGE_BYTES, IndexHeader, IndexLayout
from aligncli.engines.work import Work
from aligncli.runtime.memory import Memory
from aligncli.runtime.progress import Progress
from aligncli.runtime.threads import run_in_order

_PARTITION_LETTERS = 1 << 30
_LEAST_PARTITION_LETTERS = 1 << 22
PARTITION_BYTES_PER_LETTER, _HELD_BYTES_PER_LETTER = 8, 3
_UNSORTED_BYTES_PER_LETTER = 2  # with no FM-index
_OVERLAP = 64
_SAMPLE_STEP = 8
_WRITE_BYTES = 64 * PAGE_BYTES  # few enough to stay in the cache
# The BWT has only seven symbols, so letters share them and verification tells them apart.
# The protein groups are about equally common. Any other letter takes the last symbol.
_SYMBOL_GROUPS = {
    "dna": ["A", "C", "G", "T"],
    "protein": ["LFW", "AKC", "GDH", "VRM", "EPY", "STQ"],
}


class _Contents:
    """The records joined end to end, one byte a letter."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self.letters, self.variants, self.titles = bytearray(), bytearray(), bytearray()
        self.starts, self.title_starts = array("Q", [0]), array("Q", [0])
        self.circles = array("Q")
        self._bytes_of: dict[int, int] = {}  # for text, which has no fixed codes

    def add(self, record: Record) -> None:
        if record.is_circle:
            self.circles.append(len(self.starts) - 1)
        self.letters += self._encode(record) if self._alphabet.is_open else record.letters.encode()
        self.titles += f"{record.name} {record.description}".encode(errors="surrogatepass")
        self.starts.append(len(self.letters))
        self.title_starts.append(len(self.titles))

    def _encode(self, record: Record) -> bytes:
        for character in sorted(set(record.letters)):
            self._bytes_of.setdefault(ord(character), len(self._bytes_of))
        if len(self._bytes_of) > layout.MOST_SPELLINGS:
            raise DataError(
                f"record {record.name}: an index holds at most {layout.MOST_SPELLINGS} different "
                "characters; search this file without one"
            )
        return record.letters.translate(self._bytes_of).encode("latin-1")

    def finish(self, partition_letters: int, has_fm_index: bool) -> IndexHeader:
        """Turns the letters into codes and variants, and gives the header that describes them."""
        spellings = self._alphabet.letters or "".join(map(chr, self._bytes_of))
        if groups := _SYMBOL_GROUPS.get(self._alphabet.name):
            known = {letter: symbol for symbol, group in enumerate(groups) for letter in group}
            symbols = [known.get(letter, len(groups)) for letter in spellings]
        else:
            symbols = [byte % layout.SYMBOL_COUNT for byte in range(len(spellings))]
        header = IndexHeader(
            self._alphabet.name,
            len(self.letters),
            len(self.starts) - 1,
            len(self.titles),
            partition_letters,
            min(_OVERLAP, partition_letters),
            _SAMPLE_STEP,
            spellings,
            bytes(symbols).ljust(256, b"\xff"),
            has_fm_index=has_fm_index,
            circles=len(self.circles),
        )
        if self._alphabet.is_open:
            return header
        numbers = bytes(max(header.variant_spellings.find(chr(byte)), 0) for byte in range(128))
        variants = bytearray(layout.variant_bytes(len(self.letters)))
        if native.encode_in_place(self.letters, numbers, variants):
            self.variants = variants
        return header._replace(has_variants=bool(self.variants))


def _build_partition(task: Work[bytearray], monitor: "native.Monitor") -> list[memoryview]:
    from pydivsufsort import divsufsort

    suffixes = divsufsort(task.item)
    blocks = array("Q", [0]) * (layout.block_count(task.cost) * layout.BLOCK_BYTES // 8)
    samples = array("I", [0]) * layout.sample_count(task.cost, _SAMPLE_STEP)
    native.fill_partition(task.item, suffixes, _SAMPLE_STEP, blocks, samples, monitor)
    return [memoryview(blocks), memoryview(samples)]


def _sections(
    contents: _Contents, header: IndexHeader, shows_progress: bool
) -> Iterator[memoryview]:
    yield memoryview(header.pack())
    tables = contents.starts, contents.title_starts, contents.titles, contents.circles
    for section in (*tables, contents.letters, contents.variants):
        yield memoryview(section)
    if not header.has_fm_index:
        return
    tasks = (
        Work(contents.letters[start : start + length].translate(header.symbols), length)
        for start, length, _, _ in IndexLayout(header).partitions
    )
    progress = Progress(header.letters, "letters", shows_progress)
    with closing(run_in_order(_build_partition, tasks, 1, progress)) as partitions:
        for sections in partitions:
            yield from sections


def write_index(
    records: Iterable[Record],
    alphabet: Alphabet,
    stream: BinaryIO,
    partition_letters: int = _PARTITION_LETTERS,
    shows_progress: bool = True,
    memory: Memory | None = None,
    has_fm_index: bool = True,
) -> None:
    """Writes the records and, if wanted, their FM-index in partitions that fit the memory."""
    contents = _Contents(alphabet)
    for record in records:
        contents.add(record)
    if memory is not None and not has_fm_index:
        held = _UNSORTED_BYTES_PER_LETTER * len(contents.letters) + len(contents.titles)
        memory.require(held, "this index")
    elif memory is not None:
        held = _HELD_BYTES_PER_LETTER * len(contents.letters) + len(contents.titles)
        least = min(len(contents.letters), _LEAST_PARTITION_LETTERS)
        memory.require(held + PARTITION_BYTES_PER_LETTER * least, "this index")
        affordable = max((memory.free - held) // PARTITION_BYTES_PER_LETTER, 1)
        partition_letters = min(partition_letters, affordable)
    checksums = array("I")
    header = contents.finish(partition_letters, has_fm_index)
    for section in _sections(contents, header, shows_progress):
        for offset in range(0, section.nbytes, _WRITE_BYTES):
            pages = bytes(section.cast("B")[offset : offset + _WRITE_BYTES])
            pages += bytes(-len(pages) % PAGE_BYTES)
            starts = range(0, len(pages), PAGE_BYTES)
            checksums.extend(zlib.crc32(pages[start : start + PAGE_BYTES]) for start in starts)
            stream.write(pages)
    stream.write(checksums.tobytes())
