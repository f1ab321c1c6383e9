"""Sanger traces (.ab1) and SnapGene's files (.dna)."""

import io
import struct
from itertools import pairwise
from typing import TYPE_CHECKING

from aligncli.core.errors import DataError, note
from aligncli.core.features import biopython_features
from aligncli.core.records import Annotation, Record, spelt_qualities
from aligncli.formats.readers.adapters import reporting_faults
from aligncli.formats.readers.peaks import with_edits, with_second_peaks

if TYPE_CHECKING:
    from Bio.SeqFeature import SimpleLocation

_TRACE_MAGIC = b"ABIF\0"  # with the high byte of the version, which no text has
_HEADER = struct.Struct(">16xH3I")  # the directory's item size, items, size and offset
_ITEM = struct.Struct(">16x2I4x")  # the size and the offset of its data
_INLINE_BYTES = 4  # data this short stands in place of its offset


_SNAPGENE_MAGIC = b"\x09\0\0\0\x0eSnapGene"
_PACKET = struct.Struct(">BI")  # its kind and its size
_DNA_PACKET, _FIRST_PACKET, _FEATURE_PACKET = 0, 9, 10
_JOINED = "several files are joined in it; give each by itself"


def _read_trace(trace: bytes, name: str, default_id: str, _: bool) -> Record:
    """The read of a trace, named after its sample if that has a name."""
    from Bio import SeqIO

    with reporting_faults(name, "an .ab1 trace"):
        _check_size(trace, name)
        record = SeqIO.read(io.BytesIO(trace), "abi")
        tags, letters = record.annotations["abif_raw"], str(record.seq)
        scores = record.letter_annotations.get("phred_quality", ())
        if not letters:
            raise DataError(f"{name}: this trace holds no called bases")
        letters, scores, peaks = with_edits(letters, scores, with_second_peaks(letters, tags), tags)
        qualities = spelt_qualities(scores)
        sample = "" if record.id in (None, "<unknown id>") else "_".join(record.id.split())
    annotation = Annotation(trace_letters=peaks)
    return Record(sample or default_id, letters, qualities=qualities, annotation=annotation)


def _check_size(trace: bytes, name: str) -> None:
    """Biopython trusts the directory, and a wrong one could keep it busy for hours."""
    item_bytes, items, reserved, offset = _HEADER.unpack_from(trace)
    end = offset + items * item_bytes
    data = _ITEM.iter_unpack(trace[offset:end])
    end = max([end, *(start + size for size, start in data if size > _INLINE_BYTES)])
    if item_bytes != _ITEM.size or end > len(trace):
        raise ValueError("it is cut off or damaged")
    if _TRACE_MAGIC in trace[end:]:
        raise ValueError(_JOINED)
    if rest := trace[max(end, offset + reserved) :].strip(b"\0"):
        note(f"{name}: the {len(rest):,} bytes after the trace are skipped")


def _read_snapgene(content: bytes, name: str, default_id: str, wants_features: bool) -> Record:
    """The DNA of a file, which SnapGene too names after the file."""
    from Bio import SeqIO

    stream, packets = io.BytesIO(content), dict[int, bytes]()
    with reporting_faults(name, "a SnapGene file"):
        while header := stream.read(_PACKET.size):
            kind, size = _PACKET.unpack(header)
            if kind == _FIRST_PACKET and packets:
                raise ValueError(_JOINED)
            packets[kind] = header + stream.read(size)
            if len(packets[kind]) < _PACKET.size + size:
                raise ValueError("it is cut off or damaged")
        if _DNA_PACKET not in packets:
            raise ValueError("it holds no DNA; export it as FASTA")
        # Biopython's parser fails on any odd primer or note, so it is given only what is wanted.
        wanted = _FIRST_PACKET, _DNA_PACKET, *[_FEATURE_PACKET] * wants_features
        content = b"".join(packets.get(each, b"") for each in wanted)
        parsed = SeqIO.read(io.BytesIO(content), "snapgene")
        for feature in parsed.features:
            _order_across_origin(feature.location.parts, len(parsed))
        features = list(biopython_features(parsed.features, name))
        annotation = Annotation(parsed.annotations["topology"] == "circular", features)
        return Record(default_id, str(parsed.seq), annotation=annotation)


def _order_across_origin(parts: "list[SimpleLocation]", length: int) -> None:
    """Biopython lists a segment's two halves forwards, even where it is read backwards."""
    for index, (first, second) in enumerate(pairwise(parts.copy())):
        if first.strand == -1 and (first.end, second.start) == (length, 0):
            parts[index : index + 2] = second, first


BINARY_READERS = {_TRACE_MAGIC: _read_trace, _SNAPGENE_MAGIC: _read_snapgene}
