"""FASTA and a3m, tidied for Biopython's parser."""

from collections.abc import Iterator
from itertools import starmap

from aligncli import native
from aligncli.core.alphabets import ASCII, hold_only
from aligncli.core.records import Record
from aligncli.formats.readers.chunks import COMMENT_MARKS, Chunk, Text, excerpt
from aligncli.formats.readers.prose import is_prose, looks_like_letters

_UNTIDY_CHARACTERS = (" ", "\t", "\f", "\v", *COMMENT_MARKS)
_TIDY_CHARACTERS = "".join(each for each in ASCII if each not in _UNTIDY_CHARACTERS)
# Biopython drops spaces, so text carries them through it as a character that no text contains.
_HIDDEN_SPACE = "\uffff"


def parse_fasta(text: Text) -> Iterator[Chunk]:
    """The records, a chunk at a time."""
    from Bio.SeqIO.FastaIO import FastaTwoLineParser, SimpleFastaParser

    for lines in _whole_records(text):
        try:
            records = list(starmap(Record, FastaTwoLineParser(lines)))
        except ValueError:  # the quicker parser needs one line of letters in each record
            records = list(starmap(Record, SimpleFastaParser(iter(lines))))
        lines.clear()
        for record in records if text.is_free_text else ():
            record.letters = record.letters.replace(_HIDDEN_SPACE, " ")
        yield Chunk(records)


def _whole_records(text: Text) -> Iterator[list[str]]:
    """The tidy lines of some records at a time. Those of a small file come all together."""
    held: list[str] = []
    last_header = 0
    number = text.first_line
    for block in text.blocks:
        if last_header:
            unfinished = held[last_header:]
            del held[last_header:]
            yield held
            held, last_header = unfinished, 0
        if not text.is_free_text and (lines := _unwrapped(block)):
            number += len(block) - sum(map(len, lines))
            if len(lines) > 1 and held and held[-1][0] != ">":
                held[-1] += lines.pop(0)  # the rest of a record that began in an earlier block
            held += filter(None, lines)
        else:
            lines = text.lines_of(block)
            if text.is_free_text:
                held += _free_text_lines(lines, number, text)
            else:
                held += _tidy_lines(lines, number, text)
            number += len(lines)
        if ">" in block:
            in_block = range(len(held) - 1, max(len(held) - 1 - len(lines), 0), -1)
            last_header = next((index for index in in_block if held[index][0] == ">"), 0)
    yield held


def _unwrapped(block: str) -> list[str] | None:
    """The lines of a block, with neighbouring lines of letters made one, which parses sooner.

    It gives None if there are spaces or comments outside the headers.
    """
    lines = native.unwrap_lines(block, ">")
    return lines if hold_only(lines[::2], _TIDY_CHARACTERS) else None


def _tidy_lines(lines: list[str], first_number: int, text: Text) -> Iterator[str]:
    for number, line in enumerate(map(str.strip, lines), first_number):
        # MACSE marks a frameshift with "!", which may come first in a line.
        is_shifted = line.startswith("!") and " " not in line and looks_like_letters(line)
        if not is_shifted and not text.has_content(number, line):
            continue
        if ">" not in line and is_prose(line):
            raise text.error(
                number,
                f"{excerpt(line)} looks like words, not sequence letters; remove the line, "
                "or its spaces if it is sequence",
            )
        yield line if line[0] == ">" else line.replace(" ", "")


def _free_text_lines(lines: list[str], first_number: int, text: Text) -> Iterator[str]:
    for number, line in enumerate(map(str.strip, lines), first_number):
        if text.has_content(number, line):
            yield line if line[0] == ">" else line.replace(" ", _HIDDEN_SPACE)
