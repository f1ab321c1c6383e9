"""Sequence inputs as streams of checked records, with a sample read ahead."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from aligncli.errors import DataError, UsageError, note
from aligncli.io.parsing import parse
from aligncli.io.streams import display_name
from aligncli.records import Record
from aligncli.scoring.alphabets import Alphabet
from aligncli.scoring.detection import detect_in_files, detect_in_literals

GAP_CHARACTERS = "-.~"
_SAMPLE_LETTERS = 2_000_000
_SAMPLE_RECORDS = 20_000
_MOST_REMEMBERED_NAMES = 100_000
_LAYOUT = re.compile(r"[\s\d\u200b\x1a]+")
_NO_GAPS = str.maketrans("", "", GAP_CHARACTERS)


class Source:
    """One input, which can be read once."""

    def __init__(self, name: str, records: Iterable[Record], is_literal: bool = False) -> None:
        self.name = name
        self.is_literal = is_literal
        self.sample: list[Record] = []
        self._rest = iter(records)
        self.is_all_sampled = self._read_sample()

    def _read_sample(self) -> bool:
        letters = 0
        for record in self._rest:
            self.sample.append(record)
            if letters > _SAMPLE_LETTERS or len(self.sample) > _SAMPLE_RECORDS:
                return False
            letters += len(record.letters)
        return True

    def records(self, alphabet: Alphabet) -> Iterator[Record]:
        for record in chain(self.sample, self._rest):
            if strangers := alphabet.strangers(record.letters):
                raise self._refusal(record, strangers[0], alphabet)
            yield record

    def _refusal(self, record: Record, stranger: str, alphabet: Alphabet) -> DataError:
        place = self.name if self.is_literal else f"{self.name}, record {record.name}"
        position = record.before + record.letters.index(stranger) + 1
        return DataError(
            f"{place}, letter {position}: {stranger!r} is not in {alphabet.owner}; "
            "correct it, or choose another --alphabet"
        )


def literal_source(name: str, letters: str) -> Source:
    return Source(f"the {name}", [Record(name, letters)], is_literal=True)


def file_sources(paths: Sequence[str], alphabet: Alphabet | None) -> list[Source]:
    """`alphabet` is the one that the user named, if any."""
    if paths.count("-") > 1:
        raise UsageError("standard input can be read only once; give '-' for one input at most")
    is_text = alphabet is not None and alphabet.name == "text"
    return [Source(display_name(path), read_records(path, is_text)) for path in paths]


def choose_alphabet(
    sources: Sequence[Source], named: Alphabet | None, implied: Alphabet | None = None
) -> Alphabet:
    """The alphabet that the user named, else that of their matrix, else that of the samples."""
    if named:
        return named
    if all(source.is_literal for source in sources):
        return implied or detect_in_literals([source.sample[0].letters for source in sources])
    if implied and implied.name == "text":
        return implied
    detected = detect_in_files([(source.name, source.sample) for source in sources])
    if implied and (detected.name, implied.name) == ("dna", "protein"):
        note("the input looks like dna, but the matrix is for protein, so it is read as protein")
    return implied or detected


def read_records(path: str, is_text: bool = False, keep_gaps: bool = False) -> Iterator[Record]:
    file_name = display_name(path)
    names: set[str] = set()
    noted: set[str] = set()

    def note_once(kind: str, message: str) -> None:
        if kind not in noted:
            noted.add(kind)
            note(f"{file_name}: {message}")

    number = 0
    for number, (title, letters) in enumerate(parse(path, keep_spaces=is_text), start=1):
        words = title.split(None, 1)
        name = words[0] if words else f"unnamed_{number}"
        if not words:
            note_once("unnamed", f"record {number} has no ID, so it is called {name}")
        if not is_text and not letters.encode().isalpha():
            if ">" in letters:
                raise DataError(
                    f"{file_name}, record {name}: a '>' stands among the letters; "
                    "was a file without a final newline joined to the next?"
                )
            letters = _LAYOUT.sub("", letters)
            if not keep_gaps and any(gap in letters for gap in GAP_CHARACTERS):
                note_once("gaps", f"gaps are dropped, first in record {name}")
                letters = letters.translate(_NO_GAPS)
        if not letters:
            note_once("empty", f"record {name} is empty")
        if name in names:
            note_once("repeated", f"the ID {name} is repeated; every record is kept")
        elif number <= _MOST_REMEMBERED_NAMES:
            names.add(name)
        yield Record(name, letters, words[1].rstrip() if len(words) > 1 else "")
    if not number:
        raise DataError(f"{file_name}: there are no records in it")
