"""Sequence inputs as streams of checked records, with a sample read ahead."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from aligncli.core.errors import DataError, note
from aligncli.formats.readers.records import ReadingOptions, RecordReader
from aligncli.formats.readers.regions import Region, select
from aligncli.formats.readers.streams import display_name
from aligncli.core.records import Record
from aligncli.core.alphabets import Alphabet
from aligncli.core.detection import detect_in_files, detect_in_literals

_SAMPLE_LETTERS = 2_000_000
_SAMPLE_RECORDS = 20_000


class Source:
    """One input, which can be read once."""

    def __init__(self, name: str, chunks: Iterable[list[Record]], is_literal: bool = False) -> None:
        self.name = name
        self.is_literal = is_literal
        self.sample: list[Record] = []
        self._rest = iter(chunks)
        self.is_all_sampled = self._read_sample()

    def _read_sample(self) -> bool:
        letters = 0
        for chunk in self._rest:
            self.sample += chunk
            if letters > _SAMPLE_LETTERS or len(self.sample) > _SAMPLE_RECORDS:
                return False
            letters += sum(len(record.letters) for record in chunk)
        return True

    def unchecked(self) -> Iterator[list[Record]]:
        return chain([self.sample], self._rest)

    def selected(self, regions: Sequence[Region]) -> "Source":
        """With no regions, all of it."""
        if not regions:
            return self
        return Source(self.name, select(self.unchecked(), regions, self.name), self.is_literal)

    def records(self, alphabet: Alphabet) -> Iterator[Record]:
        return chain.from_iterable(self.chunks(alphabet))

    def chunks(self, alphabet: Alphabet) -> Iterator[list[Record]]:
        for chunk in self.unchecked():
            if strangers := alphabet.strangers("".join([record.letters for record in chunk])):
                record = next(record for record in chunk if strangers[0] in record.letters)
                raise self._refusal(record, strangers[0], alphabet)
            yield chunk

    def _refusal(self, record: Record, stranger: str, alphabet: Alphabet) -> DataError:
        place = self.name if self.is_literal else f"{self.name}, record {record.name}"
        position = record.before + record.letters.index(stranger) + 1
        remedy = "matrix" if "matrix" in alphabet.owner else "--alphabet"
        return DataError(
            f"{place}, letter {position}: {stranger!r} is not in {alphabet.owner}; "
            f"correct it, or choose another {remedy}"
        )


def refuse_sequences_as_paths(paths: Iterable[str]) -> None:
    for path in paths:
        if path.isalpha() and not os.path.exists(path):
            raise DataError(f"{path}: no such file; if this is the sequence itself, add -l")


def literal_source(name: str, letters: str) -> Source:
    if not letters.isalpha() and os.path.isfile(letters):
        note(f"{letters} is a file, but with --literal its name is taken as the {name} sequence")
    return Source(f"the {name}", [[Record(name, letters)]], is_literal=True)


def text_only(implied: Alphabet | None) -> Alphabet | None:
    """A matrix over other letters settles the alphabet before any file is read."""
    return implied if implied and implied.name == "text" else None


def file_sources(
    paths: Sequence[str],
    alphabet: Alphabet | None,
    *,
    whole_header: bool = False,
    may_be_empty: bool = False,
) -> list[Source]:
    """Opens sequence files. `alphabet` is the one that the user named, if any."""
    options = ReadingOptions(alphabet, whole_header, may_be_empty=may_be_empty)
    return [Source(display_name(path), RecordReader(path, options).chunks()) for path in paths]


def choose_alphabet(
    sources: Sequence[Source], named: Alphabet | None, implied: Alphabet | None = None
) -> Alphabet:
    """The alphabet that the user named, else that of their matrix, else that of the samples."""
    if named:
        return named
    if all(source.is_literal for source in sources):
        return implied or detect_in_literals([source.sample[0].letters for source in sources])
    if implied and text_only(implied):
        return implied
    detected = detect_in_files([(source.name, source.sample) for source in sources])
    if implied and (detected.name, implied.name) == ("dna", "protein"):
        note("the input looks like dna, but the matrix is for protein, so it is read as protein")
    return implied or detected
