"""Reads a sequence file: finds its parser, names and cleans its records, and notes the unusual.

Nearly every file is plain FASTA, so the modules for anything else are imported when needed.
"""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from string import ascii_letters

from aligncli.core.alphabets import Alphabet, hold_only
from aligncli.core.errors import DataError, LimitedNotes, note
from aligncli.core.records import Record
from aligncli.core.sources import Source, declared_by_all
from aligncli.formats.readers.chunks import Chunk, Text
from aligncli.formats.readers.chunks import ReadingOptions as ReadingOptions
from aligncli.formats.readers.fasta import parse_fasta
from aligncli.formats.readers.letters import LetterCleaner
from aligncli.formats.readers.meter import MemoryMeter
from aligncli.formats.readers.streams import decode_text, display_name, read_bytes

_COMPRESSION_SUFFIX = re.compile(r"\.(b?gz|bz2|xz|zst)$")
_MOST_REMEMBERED_NAMES = 100_000
_LONGEST_ID = 10_000  # characters; many formats repeat an ID on each line, or pad all others to it
# HH-suite's rows of secondary structure, solvent accessibility and their like.
_ANNOTATION_ROW = re.compile(r"(ss_(pred|conf|dssp)|sa_(pred|conf|dssp)|aa_(pred|dssp))(\s|$)")
_ANNOTATION_ENDINGS = ("_pred", "_conf", "_dssp")


def file_stem(path: str) -> str:
    """A file's name without its folder, its format and its compression."""
    stem = os.path.splitext(_COMPRESSION_SUFFIX.sub("", os.path.basename(path)))[0]
    return "stdin" if path == "-" else stem


def file_id(path: str) -> str:
    """The name of what is named after its file."""
    return "_".join(file_stem(path).split())


class RecordReader:
    """Reads one file, once."""

    def __init__(self, path: str, options: ReadingOptions) -> None:
        self._path, self._options = path, options
        self._file_name = display_name(path)
        self._count = 0
        self._names: set[str] = set()
        self._notes = LimitedNotes(most=int(options.gives_notes))
        self._declared: set[Alphabet | None] = set()  # by each chunk so far
        self._meter = MemoryMeter(self._file_name, options.max_memory)
        self._cleaner = LetterCleaner(self._file_name, options.keep_gaps, self._note_once)

    def source(self) -> Source:
        """The records as a stream."""
        source = Source(self._file_name, (chunk.records for chunk in self._chunks()))
        source.declared = declared_by_all(self._declared)
        return source

    def alignments(self, fit_together: Callable[[list[str]], bool] | None) -> list[Chunk]:
        """Each alignment. A file in a format for sequences is one.

        Reading stops early at a record whose letters do not `fit_together` with the first's.
        """
        found = []
        for rows in self._chunks():
            self._meter.keep(rows.records)
            found.append(rows)
            pair = [found[0].records[0].letters, rows.records[-1].letters]
            if fit_together and not rows.is_alignment and not fit_together(pair):
                break
        if found and found[0].is_alignment:
            return found
        records = [record for rows in found for record in rows.records]
        return [Chunk(records, alphabet=declared_by_all(self._declared))]

    def _parse(self) -> Iterable[Chunk]:
        name, options = self._file_name, self._options
        default_id = file_id(self._path)
        content = self._meter.watch(read_bytes(self._path))
        first = next(content, b"")
        content = chain([first], content)
        if b"\0" in first[:8]:
            from aligncli.formats.readers.binary_files import BINARY_READERS

            for magic, read in BINARY_READERS.items():
                if first.startswith(magic):
                    record = read(b"".join(content), name, default_id, options.wants_features)
                    return [Chunk([record])]
        text = Text(name, decode_text(content, name), 1, options, self._meter, self._note_once)
        if first.startswith(b">") and b";" not in first[:8]:  # PIR begins like ">P1;"
            return parse_fasta(text)
        from aligncli.formats.readers.sniffing import parse_text

        return parse_text(text, default_id)

    def _chunks(self) -> Iterator[Chunk]:
        try:
            yield from (chunk for chunk in map(self._cleaned, self._parse()) if chunk.records)
        except MemoryError as error:
            raise DataError(
                f"{self._file_name}, record {self._count + 1}: there is not enough memory to read "
                "it, which takes 3 bytes for each letter"
            ) from error
        if not self._count:
            if not self._options.may_be_empty:
                raise DataError(f"{self._file_name}: there are no records in it")
            note(f"{self._file_name}: there are no records in it")

    def _cleaned(self, chunk: Chunk) -> Chunk:
        self._meter.release()
        if chunk.is_alignment and self._options.keep_gaps:
            self._names.clear()
        records = self._named(chunk.records)
        sequences = [record.letters for record in records]
        clean = ascii_letters + "-" * self._options.keep_gaps
        if not self._options.is_free_text and not hold_only(sequences, clean):
            self._cleaner.clean(
                records, chunk.is_alignment, self._options.alphabet or chunk.alphabet
            )
        if not all(sequences):
            for record in records:
                if not record.letters:
                    self._note_once("empty", f"record {record.name} is empty")
        self._look_for_repeats(records)
        self._count += len(records)
        if records:
            self._declared.add(chunk.alphabet)
        return chunk._replace(records=records)

    def _named(self, records: list[Record]) -> list[Record]:
        """Splits each header into an ID and a description, and leaves out rows of annotation."""
        headers = [record.name for record in records]
        joined, most_splits = "".join(headers), 0 if self._options.whole_header else 1
        has_long_header = max(map(len, headers), default=0) > _LONGEST_ID
        if has_long_header or not all(headers) or joined.split(None, 1) != [joined]:
            for number, record in enumerate(records, self._count + 1):
                words = record.name.rstrip().split(None, most_splits)
                if not words:
                    words = [f"unnamed_{number}"]
                    self._note_once("unnamed", f"a record has no ID, so it is called {words[0]}")
                record.name, record.description = words[0], words[1] if len(words) > 1 else ""
                if has_long_header and len(record.name) > _LONGEST_ID:
                    raise DataError(
                        f"{self._file_name}, record {number}: its ID has {len(record.name):,} "
                        f"characters, and the limit is {_LONGEST_ID:,}; a line end may be missing"
                    )
        if any(ending in joined for ending in _ANNOTATION_ENDINGS):
            return [record for record in records if not _ANNOTATION_ROW.match(record.name)]
        return records

    def _look_for_repeats(self, records: Sequence[Record]) -> None:
        if self._count > _MOST_REMEMBERED_NAMES or self._notes.counts["repeated"]:
            return
        for record in records:
            if record.name in self._names:
                message = f"the ID {record.name} is repeated; all are kept"
                if record.description:
                    message += ". An ID ends at the first space, unless you add --whole-header"
                self._note_once("repeated", message)
            self._names.add(record.name)

    def _note_once(self, kind: str, message: str) -> None:
        self._notes.note(kind, f"{self._file_name}: {message}")
