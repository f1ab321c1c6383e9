"""The index file: its header, and where that puts each section. See docs/methods/index-file.md."""

import struct
import zlib
from typing import NamedTuple

from aligncli.core.errors import DataError

MAGIC = b"\x89ALNIDX\n"
VERSION = 3
PAGE_BYTES = 4096
BLOCK_BYTES = 64
BLOCK_ROWS = 64
SYMBOL_COUNT = 7
MOST_SPELLINGS = 254
LONGEST_PARTITION = 2**31 - 1
VARIANTS_PER_BYTE = 4
NO_CHARACTER = "\ufffe"  # which a character map refuses to decode

_ALPHABETS = ("dna", "protein", "text")
_OPENING = struct.Struct("<8sI")  # the same in every format
# Each format adds fields at the end. An earlier one has their defaults in `IndexHeader`.
_FIELDS = {
    version: struct.Struct(f"<8sIIQQQQIII1024s256s{added}")
    for version, added in {1: "", 2: "II", 3: "IIQ"}.items()
}
_CHECKSUM = struct.Struct("<I")


class IndexHeader(NamedTuple):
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
    has_variants: bool = False  # whether any letter is in lower case, or is U in DNA
    has_fm_index: bool = True
    circles: int = 0  # how many of the records are

    @property
    def variant_spellings(self) -> str:
        """The character for each code times four, plus its variant."""
        others = {"T": "Uu"} if self.alphabet == "dna" else {}
        return "".join(
            letter + letter.lower() + others.get(letter, 2 * NO_CHARACTER)
            for letter in self.spellings
        )

    def pack(self) -> bytes:
        """The header's bytes, with their checksum."""
        alphabet, *sizes, spellings, symbols, has_variants, has_fm_index, circles = self
        opening = MAGIC, VERSION, _ALPHABETS.index(alphabet)
        characters = len(spellings), spellings.encode("utf-32-le", "surrogatepass")
        added = has_variants, has_fm_index, circles
        fields = _FIELDS[VERSION].pack(*opening, *sizes, *characters, symbols, *added)
        return fields + _CHECKSUM.pack(zlib.crc32(fields))

    @classmethod
    def unpack(cls, page: bytes, path: str) -> "IndexHeader":
        """Reads a header, and refuses one that is damaged or of a later format."""
        if len(page) < PAGE_BYTES:
            raise damaged(path, "it is cut off")
        _, version = _OPENING.unpack_from(page)
        if version > VERSION:
            raise DataError(
                f"{path}: this index has format {version}, and this aligncli reads only formats "
                f"up to {VERSION}; upgrade aligncli, or build the index again"
            )
        if not (fields := _FIELDS.get(version)):
            raise damaged(path, "its header makes no sense")
        if zlib.crc32(page[: fields.size]) != _CHECKSUM.unpack_from(page, fields.size)[0]:
            raise damaged(path, "its header fails its checksum")
        _, _, alphabet, *sizes, count, spellings, symbols = common = _FIELDS[1].unpack_from(page)
        added = fields.unpack_from(page)[len(common) :]
        try:
            characters = spellings[: 4 * count].decode("utf-32-le", "surrogatepass")
            header = cls(_ALPHABETS[alphabet], *[*sizes, characters, symbols, *added])
        except (IndexError, UnicodeDecodeError) as error:
            raise damaged(path, "its header makes no sense") from error
        overlap = header.overlap
        is_divisible = 0 < overlap <= header.partition_letters <= LONGEST_PARTITION - overlap
        if not (is_divisible and header.sample_step and count <= MOST_SPELLINGS):
            raise damaged(path, "its header makes no sense")
        return header


class IndexLayout:
    """The offset of each section of the file. Each begins on a new page."""

    def __init__(self, header: IndexHeader) -> None:
        self.pages = 1
        self.starts_offset = self._add(8 * (header.records + 1))
        self.title_starts_offset = self._add(8 * (header.records + 1))
        self.titles_offset = self._add(header.title_bytes)
        self.circles_offset = self._add(8 * header.circles)
        self.letters_offset = self._add(header.letters)
        self.variants_offset = self._add(
            variant_bytes(header.letters) if header.has_variants else 0
        )
        self.partitions = []  # stretches of the letters that each have their own FM-index
        for start in range(0, header.letters * bool(header.has_fm_index), header.partition_letters):
            length = min(header.partition_letters + header.overlap, header.letters - start)
            blocks = self._add(BLOCK_BYTES * block_count(length))
            samples = self._add(4 * sample_count(length, header.sample_step))
            self.partitions.append((start, length, blocks, samples))
        self.file_bytes = self.pages * (PAGE_BYTES + _CHECKSUM.size)

    def _add(self, size: int) -> int:
        offset = self.pages * PAGE_BYTES
        self.pages += (size + PAGE_BYTES - 1) // PAGE_BYTES
        return offset


def variant_bytes(letters: int) -> int:
    """How many bytes hold the variants of this many letters."""
    return (letters + VARIANTS_PER_BYTE - 1) // VARIANTS_PER_BYTE


def block_count(length: int) -> int:
    """How many blocks hold the BWT of a partition of this length."""
    return (length + 1) // BLOCK_ROWS + 1


def sample_count(length: int, sample_step: int) -> int:
    """How many suffix array samples a partition of this length has."""
    return length // sample_step + 1


def damaged(path: str, cause: object) -> DataError:
    """The error for a damaged index."""
    return DataError(f"{path}: this index is damaged: {cause}; build it again with aligncli index")
