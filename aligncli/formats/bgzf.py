"""Writes BGZF (section 4.1 of the SAM specification): gzip in blocks, which htslib can index.

Biopython's writer is tied to zlib, which is four times slower than ISA-L.
"""

import io
import struct
from typing import Any, BinaryIO

try:
    from isal.isal_zlib import compressobj, crc32
except ImportError:  # xopen brings it only for x86-64 and 64-bit ARM on Linux
    from zlib import compressobj, crc32  # type: ignore[assignment]

_BLOCK_BYTES = 0xFF00  # as in bgzip, so that a block that does not shrink still fits in 64 KiB
_HEADER = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"  # then the block's size, less one
_SIZE, _TRAILER = struct.Struct("<H"), struct.Struct("<II")
_LEVEL, _RAW_DEFLATE = 1, -15


class BgzfWriter(io.RawIOBase):
    """Compresses into a stream. Without `finish`, readers see that the file is cut off."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._waiting = stream, bytearray()

    def write(self, data: Any) -> int:
        """Writes each block as soon as it is full."""
        rest = memoryview(data)
        while rest:
            room = _BLOCK_BYTES - len(self._waiting)
            self._waiting += rest[:room]
            rest = rest[room:]
            if len(self._waiting) == _BLOCK_BYTES:
                self._write_waiting()
        return len(data)

    def finish(self) -> None:
        """Writes the rest, and the empty block that marks the end."""
        if self._waiting:
            self._write_waiting()
        self._write_block(b"\x03\0", b"")  # htslib looks for these very bytes

    def _write_waiting(self) -> None:
        data, compressor = bytes(self._waiting), compressobj(_LEVEL, wbits=_RAW_DEFLATE)
        self._write_block(compressor.compress(data) + compressor.flush(), data)
        self._waiting.clear()

    def _write_block(self, compressed: bytes, data: bytes) -> None:
        size = len(_HEADER) + _SIZE.size + len(compressed) + _TRAILER.size
        trailer = _TRAILER.pack(crc32(data), len(data))
        self._stream.write(_HEADER + _SIZE.pack(size - 1) + compressed + trailer)
