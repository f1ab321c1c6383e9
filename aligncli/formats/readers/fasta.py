"""FASTA and a3m, which Biopython parses soonest with each record's letters on one line."""

from collections.abc import Iterator
from itertools import starmap

from aligncli import native
from aligncli.core.alphabets import ASCII, hold_only
from aligncli.core.records import Record
from aligncli.formats.readers.chunks import COMMENT_MARKS, Chunk, Text, excerpt
from aligncli.formats.readers.prose import is_prose, looks_like_letters

_TIDY_CHARACTERS = "".join(each for each in ASCII if each not in (*" \t\f\v", *COMMENT_MARKS))


def parse_fasta(text: Text) -> Iterator[Chunk]:
    """The records, a chunk at a time. Those of a small file come all together."""
    lines: list[str] = []  # a header, its letters, and so on up to the last header so far
    pieces: list[str] = []  # of the letters below that header
    for letters, *others in _unwrapped_blocks(text):
        pieces.append(letters)
        if not lines and letters:
            raise text.error(text.first_line, "letters stand above the first header")
        if others:
            if lines:
                yield _chunk(lines, pieces)
            lines, pieces = others[:-1], others[-1:]
    if lines:
        yield _chunk(lines, pieces)


def _chunk(lines: list[str], pieces: list[str]) -> Chunk:
    from Bio.SeqIO.FastaIO import FastaTwoLineParser

    lines.append("".join(pieces))
    pieces.clear()  # they may be a whole chromosome
    return Chunk(list(starmap(Record, FastaTwoLineParser([line or "\n" for line in lines]))))


def _unwrapped_blocks(text: Text) -> Iterator[list[str]]:
    """Each block as runs of letters, which may be empty, with a header between each two."""
    number = text.first_line
    for block in text.blocks:
        lines = native.unwrap_lines(block, ">")
        line_ends = len(block) - sum(map(len, lines))
        if text.options.is_free_text or not hold_only(lines[::2], _TIDY_CHARACTERS):
            lines = native.unwrap_lines("\n".join(_tidy_lines(block, number, text)), ">")
        yield lines
        number += line_ends


def _tidy_lines(block: str, first_number: int, text: Text) -> Iterator[str]:
    for number, line in enumerate(map(str.strip, block.split("\n")), first_number):
        # MACSE marks a frameshift with "!", which may come first in a line.
        is_shifted = line.startswith("!") and " " not in line and looks_like_letters(line)
        if not is_shifted and not text.has_content(number, line):
            continue
        if text.options.is_free_text or ">" in line:
            yield line
        elif is_prose(line):
            raise text.error(
                number,
                f"{excerpt(line)} looks like words, not sequence letters; remove the line, "
                "or its spaces if it is sequence",
            )
        else:
            yield line.replace(" ", "")
