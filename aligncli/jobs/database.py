"""What a search looks through: a stream of records, or an index."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import chain

from aligncli.core.alignments import Alignment
from aligncli.core.alphabets import Alphabet
from aligncli.core.circles import letters_in
from aligncli.core.detection import choose_alphabet, detect_in_files, sure_alphabet
from aligncli.core.errors import UsageError
from aligncli.core.records import Annotation, Record, Reference, references_of, total_letters
from aligncli.core.sources import Source
from aligncli.engines.index.file import IndexFile
from aligncli.formats.files import compression_of
from aligncli.formats.readers.records import ReadingOptions, RecordReader
from aligncli.formats.readers.regions import in_regions
from aligncli.runtime.memory import Memory
from aligncli.runtime.spool import Spool

_BYTES_PER_TASK, _BYTES_PER_LETTER = 30_000_000, 6
_USUAL_COMPRESSION = 3
_BLOCKS_HELD = 2  # one is searched while the next is read
_MARK_LETTERS = 2000


class Database:
    """The targets of one search."""

    def __init__(
        self,
        content: Source | IndexFile,
        regions: Sequence[str],
        are_circles: bool,
        reading: ReadingOptions,
    ) -> None:
        self._whole, self._are_circles, self._reading = content, are_circles, reading
        self._spool: Spool[list[Record]] | None = None
        self.content = in_regions(_as_source(content), regions) if regions else content
        self.name = content.name if isinstance(content, Source) else content.path
        self.is_literal = isinstance(content, Source) and content.is_literal
        self._index = content if isinstance(content, IndexFile) else None
        self._has_regions = bool(regions)
        self._references: list[Reference] = []

    def references(self) -> Iterator[Reference]:
        """The targets for SAM's header. A stream's are complete once it has been read."""
        index = self.content if isinstance(self.content, IndexFile) else None
        yield from index.references if index else self._references

    def alphabet_for(
        self, queries: Source, named: Alphabet | None, implied: Alphabet | None
    ) -> Alphabet:
        """The alphabet of a search, which an index has settled already."""
        if isinstance(self.content, Source):
            return choose_alphabet([queries, self.content], named, implied)
        path, built_for = self.content.path, self.content.alphabet
        for asked in filter(None, (named, implied)):
            if asked is not built_for:
                raise UsageError(f"{path} is an index of {built_for.name}, not of {asked.name}")
        if named or built_for.is_text:
            return built_for
        return detect_in_files([queries], (path, built_for))

    def sure_alphabet(self, is_among_literals: bool) -> Alphabet | None:
        """DNA or protein, if the targets are surely one of them."""
        if isinstance(self.content, IndexFile):
            return self.content.alphabet
        return sure_alphabet(self.content, is_among_literals)

    def verified(self, found: Iterable[list[Alignment]]) -> Iterator[list[Alignment]]:
        """Hands hits on, unless the index has changed."""
        for hits in found:
            if self._index:
                self._index.require_unchanged()
            yield hits

    def estimated_letters(self) -> int:
        """Exact for an index or a small input, and from its size for a file. Of a long pipe, 0."""
        if isinstance(self.content, IndexFile):
            return self.content.size
        sample = self.content.sample
        letters = total_letters(sample)
        if self.content.is_all_sampled or self._has_regions:
            return letters
        if not os.path.isfile(self.name):
            return 0
        share = letters / (letters + sum(len(record.title) + 2 for record in sample))
        size = os.path.getsize(self.name) * (_USUAL_COMPRESSION if compression_of(self.name) else 1)
        return max(letters, round(share * size))

    def seems_shorter_than(self, length: int) -> bool:
        """Whether every target is shorter than this. A stream's first records stand for all."""
        if isinstance(self.content, IndexFile):
            return all(each.length < length for each in self.content.references)
        return all(len(record.letters) < length for record in self.content.sample)

    def threads_within(self, memory: Memory, queries: Sequence[Record], threads: int) -> int:
        """As many threads as can each take a block. The first records stand for all."""
        return memory.holding(queries).threads_for(
            self._task_bytes(queries), threads, "this search"
        )

    def memory_left(self, memory: Memory, queries: Sequence[Record]) -> Memory:
        """What the queries and one block leave for the hits."""
        return replace(memory, used=memory.holding(queries).used + self._task_bytes(queries))

    def _task_bytes(self, queries: Sequence[Record]) -> int:
        first_targets = self.content.sample if isinstance(self.content, Source) else []
        longest = max((len(record.letters) for record in [*queries, *first_targets]), default=0)
        return _BYTES_PER_TASK + _BYTES_PER_LETTER * longest

    @contextmanager
    def rereadable(self) -> Iterator[None]:
        """Lets `whole_records` follow a search. What a long pipe gives waits in a file for that."""
        whole = self._whole
        is_pipe = isinstance(whole, Source) and not (
            whole.is_all_sampled or os.path.isfile(whole.name)
        )
        if self._spool is not None or not is_pipe:
            yield
        elif self._has_regions:
            raise UsageError("`target_regions` leave too little of a pipe for this; name a file")
        else:
            self._spool = Spool()
            with closing(self._spool):
                yield

    def whole_records(self, hit: "HitTargets") -> Iterator[Record]:
        """The targets that were hit, once each and in their order."""
        whole = self._whole
        chunks: Iterable[list[Record]]
        if self._spool is not None:
            chunks = self._spool
        elif isinstance(whole, IndexFile):
            names = enumerate(each.name for each in whole.references)
            chunks = ([whole.record(number)] for number, name in names if hit.has_name(name))
        elif whole.is_all_sampled:
            chunks = whole.unchecked()
        else:
            reading = self._reading._replace(gives_notes=False)
            chunks = RecordReader(whole.name, reading).source().unchecked()
        return filter(hit.has, chain.from_iterable(chunks))

    def targets(
        self, alphabet: Alphabet, keeps_references: bool
    ) -> Iterable[list[Record]] | IndexFile:
        """The index itself, unless its letters must be checked against a narrower alphabet."""
        if isinstance(self.content, IndexFile) and alphabet is self.content.alphabet:
            return self.content
        return self.chunks(alphabet, keeps_references)

    def chunks(self, alphabet: Alphabet, keeps_references: bool) -> Iterator[list[Record]]:
        """The targets, some at a time."""
        chunks: Iterable[list[Record]] = _as_source(self.content).chunks(alphabet)
        if self._has_regions:
            chunks = [list(chain.from_iterable(chunks))]
        self._references = []  # the results may be computed a second time
        for chunk in chunks:
            for record in chunk if self._are_circles else ():
                record.annotation = Annotation(is_circle=True)
            if keeps_references:
                self._references += references_of(chunk, self._has_regions)
            if self._spool is not None:
                self._spool.append(chunk)
            yield chunk


class HitTargets:
    """Remembers targets by their hits. The letters of a hit tell apart those that share an ID."""

    def __init__(self) -> None:
        self._marks = defaultdict[str, set[tuple[str, int, int, str]]](set)

    def add(self, hits: Iterable[Alignment]) -> None:
        """Takes some hits, or what stands for none."""
        for hit in hits:
            part = hit.target.as_given
            # A gene's letters are those of its exons, which no place in the record has.
            is_in_place = not hit.transcript_strand and part.view.step == 1
            letters = part.letters[:_MARK_LETTERS].upper() if is_in_place else ""
            self._marks[part.name].add(
                (part.description, part.full_length, part.view.before, letters)
            )

    def has_name(self, name: str) -> bool:
        """Whether a target with this ID was hit."""
        return name in self._marks

    def has(self, record: Record) -> bool:
        """Whether this whole record was hit."""
        return record.name in self._marks and any(
            (description, length) == (record.description, len(record.letters))
            and letters_in(record.letters, start, start + len(letters)).upper() == letters
            for description, length, start, letters in self._marks[record.name]
        )


def held_within(
    memory: Memory, targets: Iterable[list[Record]] | IndexFile, block_letters: int
) -> Iterable[list[Record]] | IndexFile:
    """The same targets, for a method whose blocks are so large that they may not fit."""

    def checked(chunks: Iterable[list[Record]]) -> Iterator[list[Record]]:
        held, letters = memory, 0
        for chunk in chunks:
            if letters < _BLOCKS_HELD * block_letters:
                letters += total_letters(chunk)
                held = held.holding(chunk)
                held.require(letters + _BYTES_PER_TASK, "--method fast", "block memory")
            yield chunk

    return targets if isinstance(targets, IndexFile) else checked(targets)


def _as_source(content: Source | IndexFile) -> Source:
    return content if isinstance(content, Source) else Source(content.path, content.chunks())
