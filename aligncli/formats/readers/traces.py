"""Sanger traces (.ab1): the called bases and their qualities."""

import io
import struct

from aligncli.core.errors import DataError
from aligncli.formats.readers.adapters import reporting_faults
from aligncli.formats.readers.entries import Entry

_DIRECTORY = struct.Struct(">16xHI4xI")  # the size of an item, their number, and their offset
_ITEM_BYTES = 28
_PHRED_OFFSET, _HIGHEST_QUALITY = 33, 93


def parse_trace(content: bytes, name: str, default_id: str) -> Entry:
    """The one read of a trace, named after its sample if that has a name."""
    from Bio import SeqIO

    with reporting_faults(name, "an .ab1 trace"):
        item_bytes, items, offset = _DIRECTORY.unpack_from(content)
        # Biopython trusts these numbers, and wrong ones could keep it busy for hours.
        if item_bytes != _ITEM_BYTES or offset + items * item_bytes > len(content):
            raise ValueError("it is cut off or damaged")
        record = SeqIO.read(io.BytesIO(content), "abi")
        letters = str(record.seq)
    if not letters:
        raise DataError(f"{name}: this trace holds no called bases")
    qualities = "".join(
        chr(_PHRED_OFFSET + min(quality, _HIGHEST_QUALITY))
        for quality in record.letter_annotations.get("phred_quality", ())
    )
    sample = "" if record.id in (None, "<unknown id>") else "_".join(record.id.split())
    return sample or default_id, letters, qualities
