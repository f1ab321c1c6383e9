"""FASTQ reads, with their qualities."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from aligncli.core.alphabets import hold_only
from aligncli.core.errors import DataError
from aligncli.core.records import Record
from aligncli.formats.readers.adapters import unreadable
from aligncli.formats.readers.chunks import Chunk, Text, in_chunks

_QUALITIES = "".join(map(chr, range(ord("!"), ord("~") + 1)))


class _Lines(chain[str]):
    """As much of an open file as Biopython's parser uses."""

    def read(self, _: int) -> str:
        return ""

    def readline(self) -> str:
        return next(self, "")


def parse_fastq(text: Text) -> Iterator[Chunk]:
    """The reads, a chunk at a time."""
    done = 0
    for chunk in in_chunks(_reads(text)):
        qualities = [read.qualities for read in chunk.records]
        if not hold_only(qualities, _QUALITIES):
            index = [hold_only([each], _QUALITIES) for each in qualities].index(False)
            raise DataError(
                f"{text.name}, record {done + index + 1}: its qualities are damaged, since FASTQ "
                "spells them with the characters from ! to ~"
            )
        done += len(qualities)
        yield chunk


def _reads(text: Text) -> Iterator[Record]:
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    lines: Any = _Lines.from_iterable(map(text.lines_of, text.blocks))
    done = 0
    try:
        for header, letters, qualities in FastqGeneralIterator(lines):
            done += 1
            yield Record(header, letters, "", qualities)
    except ValueError as error:
        raise unreadable(f"{text.name}, record {done + 1}", "FASTQ", error) from error
