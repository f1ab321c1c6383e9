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
LONGEST_PARTITION = 2**31 - 1

_ALPHABETS = ("dna", "protein", "text")
_OPENING = struct.Struct("<8sI")  # the same in every format
_FIELDS = struct.Struct("<8sIIQQQQIII1024s256s")
_CHECKSUM = struct.Struct("<I")


class Partition(NamedTuple):
    """A stretch of the letters that has its own FM-index, and where that lies in the file."""

    start: int
    length: int
    blocks_offset: int
    samples_offset: int


@dataclass(frozen=True)
class IndexHeader:
    """The first page of an index, from which the place of everything else follows."""

    alphabet: str
    letters: int
    records: int
    title_bytes: int
    partition_letters: int
    overlap: int
    sample_step: int
    spellings: str  # the character that each byte of the text stands for
    symbols: bytes  # and its symbol in the BWT

    def pack(self) -> bytes:
        """The header's bytes, with their checksum."""
        fields = _FIELDS.pack(
            MAGIC,
            VERSION,
            _ALPHABETS.index(self.alphabet),
            self.letters,
            self.records,
            self.title_bytes,
            self.partition_letters,
            self.overlap,
            self.sample_step,
            len(self.spellings),
            self.spellings.encode("utf-32-le", "surrogatepass"),
            self.symbols,
        )
        return fields + _CHECKSUM.pack(zlib.crc32(fields))

    @classmethod
    def unpack(cls, page: bytes, path: str) -> "IndexHeader":
        """Reads a header, and refuses one that is damaged or of a later format."""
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
        letters, records, title_bytes, partition_letters, overlap, sample_step = numbers
        if not (
            version == VERSION
            and alphabet < len(_ALPHABETS)
            and 0 < overlap <= partition_letters <= LONGEST_PARTITION - overlap
            and sample_step > 0
            and count <= MOST_SPELLINGS
        ):
            raise damaged(path, "its header makes no sense")
        return cls(
            _ALPHABETS[alphabet],
            letters,
            records,
            title_bytes,
            partition_letters,
            overlap,
            sample_step,
            spellings[: 4 * count].decode("utf-32-le", "surrogatepass"),
            symbols,
        )


class IndexLayout:
    """The offset of each section of the file. Each begins on a new page."""

    def __init__(self, header: IndexHeader) -> None:
        self.pages = 1
        self.starts_offset = self._add(8 * (header.records + 1))
        self.title_starts_offset = self._add(8 * (header.records + 1))
        self.titles_offset = self._add(header.title_bytes)
        self.letters_offset = self._add(header.letters)
        self.partitions = []
        for start in range(0, header.letters, header.partition_letters):
            length = min(header.partition_letters + header.overlap, header.letters - start)
            blocks = self._add(BLOCK_BYTES * block_count(length))
            samples = self._add(4 * sample_count(length, header.sample_step))
            self.partitions.append(Partition(start, length, blocks, samples))
        self.file_bytes = self.pages * (PAGE_BYTES + _CHECKSUM.size)

    def _add(self, size: int) -> int:
        offset = self.pages * PAGE_BYTES
        self.pages += (size + PAGE_BYTES - 1) // PAGE_BYTES
        return offset


def block_count(length: int) -> int:
    """How many blocks hold the BWT of a partition of this length."""
    return (length + 1) // BLOCK_ROWS + 1


def sample_count(length: int, sample_step: int) -> int:
    """How many suffix array samples a partition of this length has."""
    return length // sample_step + 1


def damaged(path: str, cause: object) -> DataError:
    """The error for a damaged index."""
    return DataError(f"{path}: this index is damaged: {cause}; build it again with aligncli index")
