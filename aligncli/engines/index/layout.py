"""Format 1 of the index file: its header, and where that puts each section. See docs/index.md."""

import struct
import zlib
from dataclasses import dataclass
from typing import NamedTuple

from aligncli.core.errors import DataError

MAGIC = b"\x89ALNIDX\n"
VERSION = 1
PAGE_BYTES = 4096
BLOCK_BYTES = 64
BLOCK_ROWS = 64
SYMBOL_COUNT = 7
MOST_SPELLINGS = 254
LONGEST_SHARD = 2**31 - 1

_ALPHABETS = ("dna", "protein", "text")
_OPENING = struct.Struct("<8sI")  # the same in every format
_FIELDS = struct.Struct("<8sIIQQQQIII1024s256s")
_CHECKSUM = struct.Struct("<I")
_UNUSED_SYMBOL = b"\xff"


class ShardPlace(NamedTuple):
    start: int
    length: int
    blocks_offset: int
    samples_offset: int


@dataclass(frozen=True)
class Header:
    alphabet: str
    letters: int
    records: int
    title_bytes: int
    shard_letters: int
    overlap: int
    sample_step: int
    spellings: str  # the character that each byte of the text stands for
    symbols: bytes  # and its symbol in the BWT

    def pack(self) -> bytes:
        fields = _FIELDS.pack(
            MAGIC,
            VERSION,
            _ALPHABETS.index(self.alphabet),
            self.letters,
            self.records,
            self.title_bytes,
            self.shard_letters,
            self.overlap,
            self.sample_step,
            len(self.spellings),
            self.spellings.encode("utf-32-le", "surrogatepass"),
            self.symbols.ljust(256, _UNUSED_SYMBOL),
        )
        return fields + _CHECKSUM.pack(zlib.crc32(fields))

    @classmethod
    def unpack(cls, page: bytes, path: str) -> "Header":
        if len(page) < PAGE_BYTES:
            raise damaged(path, "it is cut off")
        _, version = _OPENING.unpack_from(page)
        if version > VERSION:
            raise DataError(
                f"{path}: this index has format {version}, and this aligncli reads only format "
                f"{VERSION}; upgrade aligncli, or build the index again"
            )
        if zlib.crc32(page[: _FIELDS.size]) != _CHECKSUM.unpack_from(page, _FIELDS.size)[0]:
            raise damaged(path, "its header fails its checksum")
        _, _, alphabet, *numbers, count, spellings, symbols = _FIELDS.unpack_from(page)
        letters, records, title_bytes, shard_letters, overlap, sample_step = numbers
        if not (
            version == VERSION
            and alphabet < len(_ALPHABETS)
            and 0 < overlap <= shard_letters <= LONGEST_SHARD - overlap
            and sample_step > 0
            and count <= MOST_SPELLINGS
        ):
            raise damaged(path, "its header makes no sense")
        return cls(
            _ALPHABETS[alphabet],
            letters,
            records,
            title_bytes,
            shard_letters,
            overlap,
            sample_step,
            spellings[: 4 * count].decode("utf-32-le", "surrogatepass"),
            symbols,
        )


class Layout:
    """Sections follow one another, each from the start of a page."""

    def __init__(self, header: Header) -> None:
        self.pages = 1
        self.starts_offset = self._add(8 * (header.records + 1))
        self.title_starts_offset = self._add(8 * (header.records + 1))
        self.titles_offset = self._add(header.title_bytes)
        self.letters_offset = self._add(header.letters)
        self.shards = []
        for start in range(0, header.letters, header.shard_letters):
            length = min(header.shard_letters + header.overlap, header.letters - start)
            blocks = self._add(BLOCK_BYTES * block_count(length))
            samples = self._add(4 * sample_count(length, header.sample_step))
            self.shards.append(ShardPlace(start, length, blocks, samples))
        self.file_bytes = self.pages * (PAGE_BYTES + _CHECKSUM.size)

    def _add(self, size: int) -> int:
        offset = self.pages * PAGE_BYTES
        self.pages += -(-size // PAGE_BYTES)
        return offset


def block_count(length: int) -> int:
    return (length + 1) // BLOCK_ROWS + 1


def sample_count(length: int, sample_step: int) -> int:
    return length // sample_step + 1


def damaged(path: str, cause: object) -> DataError:
    return DataError(f"{path}: this index is damaged: {cause}; build it again with aligncli index")
