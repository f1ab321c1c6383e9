"""Decompress a stream. Every part of a joined archive is read, or the reading fails."""

import io
import re
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from aligncli.core.errors import DataError

BLOCK_BYTES = 1 << 16  # small enough for each stage to find it in the cache
_MAGICS = {
    "gz": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9]"),
    "xz": re.compile(rb"\xfd7zXZ\x00"),
    "zst": re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"),  # a frame, or one to skip
}
_BGZIP_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", re.S)
_EMPTY_BGZIP_BLOCK_BYTES, _LARGEST_BGZIP_BLOCK_BYTES = 28, 1 << 16
_PZSTD_ANNOUNCEMENT = b"\x50\x2a\x4d\x18\x04\x00\x00\x00"  # then four bytes: the next frame's size


def compression_of(head: bytes) -> str | None:
    """The compression that a file's first bytes show, as its usual extension."""
    return next((kind for kind, magic in _MAGICS.items() if magic.match(head)), None)


def decompressed(head: bytes, rest: BinaryIO, compression: str, name: str) -> Iterator[bytes]:
    """The content of a stream whose `head` has been read already."""
    stream = _Rejoined(head, rest)
    try:
        yield from _blocks(io.BufferedReader(stream), compression)
        if _promises_more(stream.tail, compression):
            raise EOFError("its last block is missing")
    except MemoryError:
        raise
    except Exception as error:  # each codec has exception classes of its own
        raise DataError(f"{name}: the compressed data is cut off or damaged ({error})") from error


class _Rejoined(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot be rewound."""

    def __init__(self, head: bytes, rest: BinaryIO) -> None:
        self._head, self._rest = io.BytesIO(head), rest
        self.tail = bytearray()  # the last bytes that were read

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._head.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        self.tail += data
        del self.tail[:-_LARGEST_BGZIP_BLOCK_BYTES]
        return len(data)


def _blocks(stream: BinaryIO, compression: str) -> Iterator[bytes]:
    # Python's readers of bzip2 and xz take a damaged later stream for rubbish, and stop silently.
    if compression == "bz2":
        from bz2 import BZ2Decompressor

        yield from _in_full_blocks(_every_stream(stream, BZ2Decompressor, padding=b""))
    elif compression == "xz":
        from lzma import FORMAT_XZ, LZMADecompressor

        pieces = _every_stream(stream, lambda: LZMADecompressor(FORMAT_XZ), padding=b"\0")
        yield from _in_full_blocks(pieces)
    else:
        from xopen import xopen

        with xopen(stream, "rb", threads=0, format=compression) as plain:
            while block := plain.read(BLOCK_BYTES):
                yield block


def _every_stream(
    stream: BinaryIO, new_decompressor: Callable[[], Any], padding: bytes
) -> Iterator[bytes]:
    data = b""
    while data := data or stream.read(BLOCK_BYTES):
        data = data.lstrip(padding)
        if not data:
            continue
        decompressor = new_decompressor()
        yield decompressor.decompress(data, BLOCK_BYTES)
        while not decompressor.eof:
            data = stream.read(BLOCK_BYTES) if decompressor.needs_input else b""
            if decompressor.needs_input and not data:
                raise EOFError("it ends inside a stream")
            yield decompressor.decompress(data, BLOCK_BYTES)
        data = decompressor.unused_data


def _in_full_blocks(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Formats are told from the first block, so short streams must not make it short."""
    block = b""
    for piece in pieces:
        block += piece
        if len(block) >= BLOCK_BYTES:
            yield block
            block = b""
    if block:
        yield block


def _promises_more(tail: bytearray, compression: str) -> bool:
    """A cut between two blocks leaves a valid archive, but bgzip and pzstd let it show."""
    if compression == "zst":
        return tail[-12:-4] == _PZSTD_ANNOUNCEMENT
    for header in _BGZIP_HEADER.finditer(tail) if compression == "gz" else ():
        size = int.from_bytes(header[1], "little") + 1
        if header.start() + size == len(tail):
            return size > _EMPTY_BGZIP_BLOCK_BYTES  # bgzip ends a file with an empty block
    return False
