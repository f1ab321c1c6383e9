"""Has xopen decompress a stream, and refuses the cuts and damage that its codecs pass over."""

import io
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

from aligncli.core.errors import DataError

BLOCK_BYTES = 1 << 16  # small enough for each stage to find it in the cache
# xopen would trust a file's extension, does not know pzstd, and is slow to import for plain files.
_MAGICS = {
    "gz": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9]"),
    "xz": re.compile(rb"\xfd7zXZ\x00"),
    "zst": re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"),  # a frame, or one to skip
}
_BGZIP_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", re.S)
_EMPTY_BGZIP_BLOCK_BYTES, _LARGEST_BGZIP_BLOCK_BYTES = 28, 1 << 16
_PZSTD_ANNOUNCEMENT = b"\x50\x2a\x4d\x18\x04\x00\x00\x00"  # then four bytes: the next frame's size


def content_of(stream: BinaryIO, name: str) -> Iterator[bytes]:
    """Blocks of a stream's content, whether or not it is compressed."""
    head = stream.read(BLOCK_BYTES)
    compression = next((kind for kind, magic in _MAGICS.items() if magic.match(head)), None)
    if not compression:
        yield head
        yield from iter(lambda: stream.read(BLOCK_BYTES), b"")
        return
    from xopen import xopen

    archive: Any = _Archive(head, stream)
    try:
        with xopen(archive, "rb", threads=0, format=compression) as plain:
            yield from iter(lambda: plain.read(BLOCK_BYTES), b"")
        # Python's bzip2 and xz take a damaged later stream for rubbish, and stop there silently.
        if not archive.is_exhausted:
            raise ValueError("a later part of it cannot be read")
        if _promises_more(archive.tail, compression):
            raise EOFError("its last block is missing")
    except MemoryError:
        raise
    except Exception as error:  # each codec has exception classes of its own
        raise DataError(f"{name}: the compressed data is cut off or damaged ({error})") from error


class _Archive(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot be rewound."""

    def __init__(self, head: bytes, rest: BinaryIO) -> None:
        self._head, self._rest = io.BytesIO(head), rest
        self.tail = bytearray()  # the last bytes that were read
        self.is_exhausted = False

    def readinto(self, buffer: Any) -> int:
        data = self._head.read(len(buffer))
        data += self._rest.read(len(buffer) - len(data))
        buffer[: len(data)] = data
        self.tail += data
        del self.tail[:-_LARGEST_BGZIP_BLOCK_BYTES]
        self.is_exhausted = not data
        return len(data)


def _promises_more(tail: bytearray, compression: str) -> bool:
    """A cut between two blocks leaves a valid archive, but bgzip and pzstd let it show."""
    if compression == "zst":
        return tail[-12:-4] == _PZSTD_ANNOUNCEMENT
    for header in _BGZIP_HEADER.finditer(tail):
        size = int.from_bytes(header[1], "little") + 1
        if header.start() + size == len(tail):
            return size > _EMPTY_BGZIP_BLOCK_BYTES  # bgzip ends a file with an empty block
    return False
