"""FASTQ reads, with their qualities."""

from collections.abc import Iterator

from aligncli.errors import DataError
from aligncli.io.readers.adapters import as_file, unreadable
from aligncli.io.readers.entries import Entry, Text, in_chunks

_QUALITY_CHARACTERS = bytes(range(ord("!"), ord("~") + 1))


def parse_fastq(text: Text) -> Iterator[list[Entry]]:
    """The entries, a chunk at a time."""
    count = 0
    for chunk in in_chunks(_reads(text)):
        if not _are_qualities("".join([read[2] for read in chunk])):
            index = next(index for index, read in enumerate(chunk) if not _are_qualities(read[2]))
            raise DataError(
                f"{text.name}, record {count + index + 1}: its qualities are damaged, since "
                "FASTQ spells them with the characters from ! to ~"
            )
        count += len(chunk)
        yield chunk


def _reads(text: Text) -> Iterator[Entry]:
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    number = 1
    try:
        for read in FastqGeneralIterator(as_file(text.lines())):
            yield read
            number += 1
    except ValueError as error:
        raise unreadable(f"{text.name}, record {number}", "FASTQ", error) from error


def _are_qualities(characters: str) -> bool:
    return not characters.encode().translate(None, _QUALITY_CHARACTERS)
