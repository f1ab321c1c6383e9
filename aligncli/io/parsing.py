"""Tell a sequence format by its content, tidy the lines and hand them to Biopython."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple, TextIO, cast

from aligncli.errors import DataError, note
from aligncli.io.adapters import Handle, without_setting_up
from aligncli.io.streams import display_name, read_text
from aligncli.io.tidying import CLUSTAL_HEADER, STOCKHOLM_HEADER, tidy_alignment

Entry = tuple[str, str]  # the title of a record, and its raw letters

_CHUNK_CHARACTERS = 1 << 20
_COMMENT_MARKS = (";", "#")
# How the first record of each format begins.
_OPENINGS = {
    "fasta": re.compile(r"\s*>"),
    "fastq": re.compile(r"\s*@"),
    "genbank": re.compile(r"LOCUS {2,}"),
    "embl": re.compile(r"ID {3}\S"),
    "stockholm": STOCKHOLM_HEADER,
    "clustal": CLUSTAL_HEADER,
    "phylip-relaxed": re.compile(r"\s*\d+\s+\d+\s*$"),
}
_ALIGNMENT_FORMATS = ("stockholm", "clustal", "phylip-relaxed")
_UNTIDY_LINE = re.compile(r"\n[^A-Za-z>]")
_NOT_LETTERS = re.compile(r"[\s\d.*-]+")
_SEQUENCE_LINE = re.compile(r"(?i:[ACGTUN]{4,})|[A-Z]{10,}|[A-Za-z]{20,}")
_COMPRESSION_SUFFIX = re.compile(r"\.(b?gz|bz2|xz|zst)$")
# Biopython drops spaces, so text carries them through it as a character that no text contains.
_HIDDEN_SPACE = "\uffff"


class Parsed(NamedTuple):
    chunks: Iterable[list[Entry]]  # later stages check a whole chunk in one step
    are_alignments: bool = False  # whether each chunk is one alignment


def parse(path: str, keep_spaces: bool = False) -> Parsed:
    name = display_name(path)
    blocks = read_text(path)
    preamble: list[tuple[int, str]] = []
    number = 0
    for block in blocks:
        position = 0
        for line in io.StringIO(block):
            number += 1
            for file_format, opening in _OPENINGS.items():
                if opening.match(line):
                    _refuse_sequence_in(preamble, name)
                    rest = chain([block[position:]], blocks)
                    if file_format == "fasta":
                        return Parsed(_parse_fasta(rest, keep_spaces))
                    return Parsed(
                        _parse_other(rest, file_format, name), file_format in _ALIGNMENT_FORMATS
                    )
            if line.strip() and not line.lstrip().startswith(_COMMENT_MARKS):
                preamble.append((number, line.strip()))
            position += len(line)
    return Parsed([[_bare_sequence(preamble, path, keep_spaces)]])


def _looks_like_sequence(line: str) -> bool:
    words = [word for word in line.split() if not word.isdigit()]
    in_blocks = len({len(word) for word in words[:-1]}) <= 1
    return in_blocks and bool(_SEQUENCE_LINE.fullmatch(_NOT_LETTERS.sub("", line)))


def _refuse_sequence_in(preamble: list[tuple[int, str]], name: str) -> None:
    for number, line in preamble:
        if _looks_like_sequence(line.partition(">")[0]):
            raise DataError(
                f"{name}, line {number}: sequence letters stand above the first header; "
                "give them a header line such as >name"
            )
        if re.match(r"\S*>\S", line):
            raise DataError(f"{name}, line {number}: a header must start its line with '>'")


def _bare_sequence(lines: list[tuple[int, str]], path: str, is_text: bool) -> Entry:
    name = display_name(path)
    if not lines:
        raise DataError(f"{name}: there are no records in it")
    for number, line in lines:
        words = [word for word in line.split() if not word.isdigit()]
        if not is_text and len(words) > 1 and not _looks_like_sequence(line):
            raise DataError(
                f"{name}, line {number}: this is neither a sequence nor the start of a "
                "FASTA, FASTQ, GenBank or EMBL record"
            )
    stem = os.path.splitext(_COMPRESSION_SUFFIX.sub("", os.path.basename(path)))[0]
    title = "stdin" if path == "-" else "_".join(stem.split())
    note(f"{name} has no header line, so it is read as one record named {title}")
    return title, "".join(line for _, line in lines)


def _parse_fasta(blocks: Iterable[str], keep_spaces: bool) -> Iterator[list[Entry]]:
    with without_setting_up("Bio.SeqIO"):
        from Bio.SeqIO.FastaIO import SimpleFastaParser

    for lines in _whole_records(blocks, keep_spaces):
        entries = list(SimpleFastaParser(iter(lines)))
        lines.clear()
        if keep_spaces:
            entries = [(title, text.replace(_HIDDEN_SPACE, " ")) for title, text in entries]
        yield entries


def _whole_records(blocks: Iterable[str], keep_spaces: bool) -> Iterator[list[str]]:
    held: list[str] = []
    for block in blocks:
        lines = _tidy_lines(block, keep_spaces)
        from_end = range(len(lines) - 1, -1, -1) if ">" in block else ()
        last_header = next((index for index in from_end if lines[index][0] == ">"), None)
        held += lines[:last_header]
        if last_header is not None:
            yield held
            held = lines[last_header:]
    yield held


def _in_chunks(entries: Iterable[Entry]) -> Iterator[list[Entry]]:
    chunk: list[Entry] = []
    size = 0
    for entry in entries:
        chunk.append(entry)
        size += len(entry[0]) + len(entry[1])
        if size > _CHUNK_CHARACTERS:
            yield chunk
            chunk, size = [], 0
    yield chunk


def _tidy_lines(block: str, keep_spaces: bool) -> list[str]:
    lines = block.split("\n")
    lines.pop()
    if (
        not keep_spaces
        and not _UNTIDY_LINE.search("\n" + block[0])
        and not _UNTIDY_LINE.search(block)
    ):
        return lines
    tidy = [line for line in map(str.strip, lines) if line and not line.startswith(_COMMENT_MARKS)]
    if keep_spaces:
        return [line if line[0] == ">" else line.replace(" ", _HIDDEN_SPACE) for line in tidy]
    return tidy


def _parse_other(blocks: Iterable[str], file_format: str, name: str) -> Iterator[list[Entry]]:
    from Bio import AlignIO, SeqIO
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    lines: Iterable[str] = chain.from_iterable(map(io.StringIO, blocks))
    if file_format in _ALIGNMENT_FORMATS:
        lines = tidy_alignment(lines, file_format)
    handle = cast(TextIO, Handle(lines))
    count = 0

    def counted(entries: Iterable[Entry]) -> Iterator[Entry]:
        nonlocal count
        for entry in entries:
            count += 1
            yield entry

    try:
        if file_format in _ALIGNMENT_FORMATS:
            for alignment in AlignIO.parse(handle, file_format):
                yield list(counted(map(_entry, alignment)))
        elif file_format == "fastq":
            yield from _in_chunks(counted(read[:2] for read in FastqGeneralIterator(handle)))
        else:
            yield from _in_chunks(counted(map(_entry, SeqIO.parse(handle, file_format))))
    except (ValueError, AssertionError, IndexError) as error:
        cause = " ".join(str(error).split())[:200] or "its layout is broken"
        raise DataError(
            f"{name}, record {count + 1}: cannot read this as {file_format}: {cause}"
        ) from error


def _entry(record: Any) -> Entry:
    description = "" if record.description == record.id else record.description
    return f"{record.id} {description}", str(record.seq)
