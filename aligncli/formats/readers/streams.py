"""Turn a file or pipe into clean text, whatever its compression, encoding and line ends."""

import codecs
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain

from aligncli.core.errors import DataError
from aligncli.formats.readers.decompression import BLOCK_BYTES, compression_of, decompressed
from aligncli.formats.readers.meter import MemoryMeter

_HEAD_BYTES = 64
# MMseqs2 ends each a3m alignment with a NUL.
_A3M_TERMINATOR = re.compile(rb"^\0(?=[>#\n])", re.M)
_SAVE_AS_TEXT = "save it as plain text"
_BLAST_DATABASE = "a BLAST database; blastdbcmd -db NAME -entry all writes its sequences as FASTA"
_BLAST_SUFFIX = re.compile(r"\.[np](al|db|hr|in|js|og|os|ot|sq|tf|to)$")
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
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def display_name(path: str) -> str:
    """What messages call an input."""
    return "standard input" if path == "-" else path


def decode_text(blocks: Iterator[bytes], name: str) -> Iterator[str]:
    """Blocks of whole lines, each line ending in a newline."""
    from aligncli.engines.index.layout import MAGIC as INDEX_MAGIC  # literals do without it

    first = next(blocks, b"")
    if foreign := _by_magic(first, _FOREIGN_FILES):
        raise DataError(f"{name}: this is {foreign}")
    if first.startswith(INDEX_MAGIC):
        raise DataError(
            f"{name}: this is an aligncli index, which works only as the DATABASE of search, "
            "and only as a plain file: not compressed, and not through a pipe"
        )
    blocks = chain([first], blocks)
    if encoding := _wide_encoding(first):
        blocks = _as_utf8(blocks, encoding, name)
    for block in _whole_lines(blocks):
        if b"\0" in block:
            block = _A3M_TERMINATOR.sub(b"", block)
        if b"\0" in block:
            raise DataError(f"{name}: this is a binary or damaged file, not text")
        yield _decode(block).replace("\N{BYTE ORDER MARK}", "")


def read_lines(path: str) -> Iterator[str]:
    """Lines without their ends."""
    name = display_name(path)
    for block in decode_text(MemoryMeter(name).watch(read_bytes(path)), name):
        yield from block[:-1].split("\n")


def _by_magic(head: bytes, kinds: dict[bytes, str]) -> str | None:
    return next((kind for magic, kind in kinds.items() if head.startswith(magic)), None)


def refuse_blast_database(path: str) -> None:
    """BLAST's users name a database by the common stem of its files, or else by one of those."""
    stem = _BLAST_SUFFIX.sub("", path)
    if (stem != path or not os.path.exists(path)) and any(
        os.path.exists(f"{stem}.{suffix}") for suffix in ("nin", "pin", "nal", "pal")
    ):
        raise DataError(f"{path}: this is {_BLAST_DATABASE.replace('NAME', stem)}")


def read_bytes(path: str) -> Iterator[bytes]:
    """Blocks of a file's content, decompressed. The path is opened once."""
    name = display_name(path)
    refuse_blast_database(path)
    try:
        with ExitStack() as stack:
            if path == "-" and sys.stdin is None:
                raise DataError(f"{name} is closed")
            stream = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            head = stream.read(_HEAD_BYTES)
            if compression := compression_of(head):
                yield from decompressed(head, stream, compression, name)
                return
            yield head + stream.read(BLOCK_BYTES)
            while block := stream.read(BLOCK_BYTES):
                yield block
    except OSError as error:
        raise DataError(f"{name}: {error.strerror or error}") from error


def _wide_encoding(head: bytes) -> str | None:
    if encoding := _by_magic(head, _BYTE_ORDER_MARKS):
        return encoding
    # Without a mark, UTF-16 shows by the zero byte beside each ASCII character.
    even, odd = head[0:8:2], head[1:8:2]
    if len(odd) == 4 and all(even) and not any(odd):
        return "utf-16-le"
    return "utf-16-be" if len(odd) == 4 and all(odd) and not any(even) else None


def _as_utf8(blocks: Iterable[bytes], encoding: str, name: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(blocks, encoding):
            yield text.encode()
    except UnicodeError as error:
        raise DataError(f"{name}: the {encoding.upper()} text is cut off or damaged") from error


def _whole_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    pending: list[bytes] = []
    after_return = False
    for block in blocks:
        if after_return:
            block = block.removeprefix(b"\n")
        after_return = block.endswith(b"\r")
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        end = block.rfind(b"\n") + 1
        # A binary file may have no line end, and need not be read whole to be refused.
        if end or (b"\0" in block and block.count(b"\0") > 1):
            lines = b"".join([*pending, block[: end or None]])
            pending.clear()
            yield lines
        pending.append(block[end:])
    if any(pending):
        pending[-1] = pending[-1].removesuffix(b"\0")
        yield b"".join([*pending, b"\n"])


def _decode(block: bytes) -> str:
    try:
        return block.decode()
    except UnicodeDecodeError:
        return "".join(map(_decode_line, block.splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
