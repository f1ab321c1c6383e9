"""Sanger traces (.ab1) and SnapGene's files (.dna), alone or joined by `cat`."""

import io
import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from aligncli.core.errors import DataError, note
from aligncli.core.features import biopython_features
from aligncli.core.records import Annotation, Record
from aligncli.formats.readers.adapters import reporting_faults
from aligncli.formats.readers.chunks import Chunk
from aligncli.formats.readers.peaks import with_edits, with_second_peaks

if TYPE_CHECKING:
    from Bio.SeqFeature import SimpleLocation

_TRACE_MAGIC = b"ABIF\0"  # with the high byte of the version, which no text has
_HEADER = struct.Struct(">16xH3I")  # the directory's item size, items, size and offset
_ITEM = struct.Struct(">16x2I4x")  # the size and the offset of its data
_INLINE_BYTES = 4  # data this short stands in place of its offset
_PHRED_OFFSET, _HIGHEST_QUALITY = 33, 93

_SNAPGENE_MAGIC = b"\x09\0\0\0\x0eSnapGene"
_PACKET = struct.Struct(">BI")  # its kind and its size
_DNA_PACKET, _FIRST_PACKET, _FEATURE_PACKET = 0, 9, 10


class _Buffer:
    """The unparsed bytes of a stream, which is read only as far as they are needed."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks
        self.content = bytearray()

    def has(self, size: int) -> bool:
        while len(self.content) < size and (block := next(self._blocks, b"")):
            self.content += block
        return len(self.content) >= size

    def peek(self, size: int) -> bytearray:
        if not self.has(size):
            raise ValueError("it is cut off or damaged")
        return self.content[:size]

    def take(self, size: int) -> bytearray:
        taken = self.peek(size)
        del self.content[:size]
        return taken

    def take_before(self, mark: bytes) -> bytearray:
        """All up to the next `mark`, or else to the end."""
        start = 0
        while (found := self.content.find(mark, start)) < 0:
            start = max(len(self.content) - len(mark), 0)
            if not self.has(len(self.content) + 1):
                return self.take(len(self.content))
        return self.take(found)


def parse_traces(blocks: Iterator[bytes], name: str, default_id: str, _: bool) -> Iterator[Chunk]:
    """The read of each trace, named after its sample if that has a name."""
    buffer, number = _Buffer(blocks), 0
    while buffer.has(1):
        number += 1
        place = name if number == 1 else f"{name}, trace {number}"
        with reporting_faults(place, "an .ab1 trace"):
            size, spare = _trace_size(buffer)
            read = _read_of(buffer.take(size), place, default_id)
        if rest := buffer.take_before(_TRACE_MAGIC)[spare:].strip(b"\0"):
            note(f"{place}: the {len(rest):,} bytes after this trace are no trace, and are skipped")
        yield Chunk([read])


def _trace_size(buffer: _Buffer) -> tuple[int, int]:
    """Where the directory or the last data end, and how far its unused items reach beyond that."""
    item_bytes, items, reserved, offset = _HEADER.unpack(buffer.peek(_HEADER.size))
    # Biopython trusts these numbers, and wrong ones could keep it busy for hours.
    if item_bytes != _ITEM.size:
        raise ValueError("it is cut off or damaged")
    end = offset + items * item_bytes
    data = _ITEM.iter_unpack(buffer.peek(end)[offset:])
    end = max([end, *(start + size for size, start in data if size > _INLINE_BYTES)])
    return end, max(offset + reserved - end, 0)


def _read_of(trace: bytearray, place: str, default_id: str) -> Record:
    from Bio import SeqIO

    record = SeqIO.read(io.BytesIO(trace), "abi")
    tags, letters = record.annotations["abif_raw"], str(record.seq)
    scores = record.letter_annotations.get("phred_quality", ())
    if not letters:
        raise DataError(f"{place}: this trace holds no called bases")
    letters, scores, peaks = with_edits(letters, scores, with_second_peaks(letters, tags), tags)
    qualities = "".join(chr(_PHRED_OFFSET + min(each, _HIGHEST_QUALITY)) for each in scores)
    sample = "" if record.id in (None, "<unknown id>") else "_".join(record.id.split())
    annotation = Annotation(trace_letters=peaks)
    return Record(sample or default_id, letters, qualities=qualities, annotation=annotation)


def parse_snapgene(
    blocks: Iterator[bytes], name: str, default_id: str, wants_features: bool
) -> Iterator[Chunk]:
    """The DNA of each file, which SnapGene too names after the file."""
    from Bio import SeqIO

    # Biopython's parser fails on any odd primer or note, so it is given only what is wanted.
    wanted = _FIRST_PACKET, _DNA_PACKET, *[_FEATURE_PACKET] * wants_features
    buffer, packets = _Buffer(blocks), dict[int, bytearray]()
    with reporting_faults(name, "a SnapGene file"):
        while buffer.has(1):
            kind, size = _PACKET.unpack(buffer.peek(_PACKET.size))
            packets[kind] = buffer.take(_PACKET.size + size)
            if buffer.has(1) and buffer.content[0] != _FIRST_PACKET:
                continue
            if _DNA_PACKET not in packets:
                raise ValueError("it holds no DNA; export it as FASTA")
            content = b"".join(packets.get(each, b"") for each in wanted)
            parsed, packets = SeqIO.read(io.BytesIO(content), "snapgene"), {}
            for feature in parsed.features:
                _order_across_origin(feature.location.parts, len(parsed))
            features = list(biopython_features(parsed.features, name))
            annotation = Annotation(parsed.annotations["topology"] == "circular", features)
            yield Chunk([Record(default_id, str(parsed.seq), annotation=annotation)])


def _order_across_origin(parts: "list[SimpleLocation]", length: int) -> None:
    """Biopython lists a segment's two halves forwards, even where it is read backwards."""
    for index, (first, second) in enumerate(pairwise(parts.copy())):
        if first.strand == -1 and (first.end, second.start) == (length, 0):
            parts[index : index + 2] = second, first


BINARY_PARSERS = {_TRACE_MAGIC: parse_traces, _SNAPGENE_MAGIC: parse_snapgene}
