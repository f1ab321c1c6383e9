"""Make records of parsed entries: name them, clean their letters and note what is unusual."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from aligncli.errors import DataError, note
from aligncli.io.parsing import Parsed, parse
from aligncli.io.streams import display_name
from aligncli.records import Record

GAP_CHARACTERS = "-.~"
_MOST_REMEMBERED_NAMES = 100_000
_LAYOUT = re.compile(r"[\s\d\u200b\x1a]+")
_NO_GAPS = str.maketrans("", "", GAP_CHARACTERS)


class RecordReader:
    def __init__(self, path: str, is_text: bool = False, keep_gaps: bool = False) -> None:
        self._path, self._is_text, self._keep_gaps = path, is_text, keep_gaps
        self._file_name = display_name(path)
        self._count = 0
        self._names: set[str] = set()
        self._noted: set[str] = set()

    def chunks(self) -> Iterator[list[Record]]:
        try:
            yield from self._records(parse(self._path, keep_spaces=self._is_text))
        except MemoryError as error:
            raise DataError(
                f"{self._file_name}, record {self._count + 1}: there is not enough memory to read "
                "it, which takes 3 bytes for each letter"
            ) from error

    def alignments(self) -> Iterable[list[Record]]:
        parsed = parse(self._path, keep_spaces=self._is_text)
        chunks = self._records(parsed)
        return chunks if parsed.are_alignments else [list(chain.from_iterable(chunks))]

    def _records(self, parsed: Parsed) -> Iterator[list[Record]]:
        for entries in filter(None, parsed.chunks):
            if parsed.are_alignments and self._keep_gaps:
                self._names.clear()
            titles, sequences = zip(*entries, strict=True)
            records = self._named(titles, sequences)
            if not self._is_text and not "".join(sequences).encode().isalpha():
                for record in records:
                    self._clean(record)
            if not all(sequences):
                self._note_once("empty", f"record {records[sequences.index('')].name} is empty")
            self._look_for_repeats(records)
            self._count += len(records)
            yield records
        if not self._count:
            raise DataError(f"{self._file_name}: there are no records in it")

    def _named(self, titles: Sequence[str], sequences: Sequence[str]) -> list[Record]:
        joined = "".join(titles)
        if all(titles) and joined.split(None, 1) == [joined]:
            return list(map(Record, titles, sequences))
        records: list[Record] = []
        for title, letters in zip(titles, sequences, strict=True):
            words = title.split(None, 1)
            if not words:
                words = [f"unnamed_{self._count + len(records) + 1}"]
                self._note_once("unnamed", f"a record has no ID, so it is called {words[0]}")
            records.append(Record(words[0], letters, words[1].rstrip() if words[1:] else ""))
        return records

    def _clean(self, record: Record) -> None:
        if ">" in record.letters:
            raise DataError(
                f"{self._file_name}, record {record.name}: a '>' stands among the letters; "
                "was a file without a final newline joined to the next?"
            )
        record.letters = _LAYOUT.sub("", record.letters)
        if not self._keep_gaps and any(gap in record.letters for gap in GAP_CHARACTERS):
            self._note_once("gaps", f"gaps are dropped, first in record {record.name}")
            record.letters = record.letters.translate(_NO_GAPS)

    def _look_for_repeats(self, records: Sequence[Record]) -> None:
        if self._count > _MOST_REMEMBERED_NAMES or "repeated" in self._noted:
            return
        for record in records:
            if record.name in self._names:
                self._note_once("repeated", f"the ID {record.name} is repeated; all are kept")
            self._names.add(record.name)

    def _note_once(self, kind: str, message: str) -> None:
        if kind not in self._noted:
            self._noted.add(kind)
            note(f"{self._file_name}: {message}")
