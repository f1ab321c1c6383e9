"""Turn a file or pipe into clean text, whatever its compression, encoding and line ends."""

import codecs
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain

from aligncli.core.errors import DataError
from aligncli.formats.readers.decompression import content_of
from aligncli.formats.readers.meter import MemoryMeter

# MMseqs2 ends each a3m alignment with a NUL.
_A3M_TERMINATOR = re.compile(r"^\0(?=[>#\n])", re.M)
_SAVE_AS_TEXT = "save it as plain text"
_BLAST_SUFFIX = re.compile(r"\.[np](al|db|hr|in|js|og|os|ot|sq|tf|to)$")
_INDEX = (
    "an aligncli index, which works only as the DATABASE of search, "
    "and only as a plain file: not compressed, and not through a pipe"
)
# The files that are mistaken for sequence files, by their first bytes.
_FOREIGN_FILES = {
    b"{\\rtf": f"an RTF document; {_SAVE_AS_TEXT}",
    b"PK\x03\x04": f"a Word, Excel or zip file; {_SAVE_AS_TEXT}",
    b"\xd0\xcf\x11\xe0": f"a Word or Excel file; {_SAVE_AS_TEXT}",
    b"%PDF": f"a PDF document; {_SAVE_AS_TEXT}",
    b"BAM\x01": "BAM; samtools fastq converts it",
    b"CRAM\x02": "CRAM; samtools fastq converts it",
    b"CRAM\x03": "CRAM; samtools fastq converts it",
    b"BCF\x02": "BCF, which holds variants; bcftools consensus makes a sequence of them",
    b"\x43\x27\x41\x1a": "a 2bit genome; twoBitToFa converts it",
    b"NCBI.sra": "an SRA archive; fasterq-dump converts it",
    b"\x6d\x85\xee\x15\xa4\xf8\x4a\x02": "a DIAMOND database; diamond getseq converts it",
    b"\x8bPOD\r\n": "POD5, which holds raw signals; a basecaller such as dorado makes reads of it",
    b"\x89HDF\r\n": "HDF5, such as FAST5 with its raw signals; a basecaller makes reads of those",
}


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Notepad and Excel save an accent or a curly quote as one byte, which is no UTF-8."""
    if not isinstance(error, UnicodeDecodeError) or error.encoding != "utf-8":
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("aligncli.windows-1252", _as_windows_1252)


def display_name(path: str) -> str:
    """What messages call an input."""
    return "standard input" if path == "-" else path


def refuse_blast_database(path: str) -> None:
    """BLAST's users name a database by the common stem of its files, or else by one of those."""
    stem = _BLAST_SUFFIX.sub("", path)
    if (stem != path or not os.path.exists(path)) and any(
        os.path.exists(f"{stem}.{suffix}") for suffix in ("nin", "pin", "nal", "pal")
    ):
        raise DataError(
            f"{path}: this is a BLAST database; "
            f"blastdbcmd -db {stem} -entry all writes its sequences as FASTA"
        )


def read_bytes(path: str) -> Iterator[bytes]:
    """Blocks of a file's content, decompressed. The path is opened once."""
    name = display_name(path)
    refuse_blast_database(path)
    if path == "-" and sys.stdin is None:
        raise DataError(f"{name} is closed")
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as stream:
            yield from content_of(stream, name)
    except OSError as error:
        raise DataError(f"{name}: {error.strerror or error}") from error


def read_lines(path: str) -> Iterator[str]:
    """Lines without their ends."""
    name = display_name(path)
    for block in decode_text(MemoryMeter(name).watch(read_bytes(path)), name):
        yield from block[:-1].split("\n")


def decode_text(blocks: Iterator[bytes], name: str) -> Iterator[str]:
    """Blocks of whole lines, each line ending in a newline."""
    from webencodings import iter_decode

    from aligncli.engines.index.layout import MAGIC as INDEX_MAGIC  # literals do without it

    first = next(blocks, b"")
    for magic, kind in (_FOREIGN_FILES | {INDEX_MAGIC: _INDEX}).items():
        if first.startswith(magic):
            raise DataError(f"{name}: this is {kind}")
    try:
        texts, _ = iter_decode(chain([first], blocks), "utf-8", "aligncli.windows-1252")
        for block in _whole_lines(texts):
            if "\0" in block and "\0" in (block := _A3M_TERMINATOR.sub("", block)):
                raise DataError(
                    f"{name}: this is a binary or damaged file; if it is text, save it as UTF-8"
                )
            yield block.replace("\N{BYTE ORDER MARK}", "")  # files that cat has joined have more
    except UnicodeError as error:
        raise DataError(f"{name}: the UTF-16 text is cut off or damaged") from error


def _whole_lines(texts: Iterator[str]) -> Iterator[str]:
    pending: list[str] = []
    for text in map(io.IncrementalNewlineDecoder(None, translate=True).decode, texts):
        # A binary file may have no line end, and need not be read whole to be refused.
        end = text.rfind("\n") + 1 or (len(text) if "\0\0" in text else 0)
        if end:
            lines, pending = "".join([*pending, text[:end]]), []
            yield lines
        pending.append(text[end:])
    if any(pending):
        yield "".join([*pending, "\n"])
