"""What a search looks through: a stream of records, or an index."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from aligncli.core.errors import UsageError
from aligncli.formats.readers.regions import Region
from aligncli.core.sources import Source, choose_alphabet
from aligncli.runtime.memory import Memory
from aligncli.core.records import Record, Reference, references_of
from aligncli.core.alphabets import TEXT, Alphabet
from aligncli.core.detection import detect_in_files
from aligncli.engines.index.file import Index

_BYTES_PER_TASK, _BYTES_PER_LETTER = 30_000_000, 6


class Database:
    def __init__(
        self,
        content: Source | Index,
        regions: Sequence[Region] = (),
        keeps_references: bool = False,
    ) -> None:
        self.content = _as_source(content).selected(regions) if regions else content
        self._has_regions, self._keeps_references = bool(regions), keeps_references
        self._references: list[Reference] = []

    @property
    def references(self) -> Iterable[Reference]:
        """Those of a stream are complete once it has been read."""
        return self.content.references if isinstance(self.content, Index) else self._references

    def alphabet_for(
        self, queries: Source, named: Alphabet | None, implied: Alphabet | None
    ) -> Alphabet:
        if isinstance(self.content, Source):
            return choose_alphabet([queries, self.content], named, implied)
        path, built_for = self.content.path, self.content.alphabet
        for asked in filter(None, (named, implied)):
            if asked.name != built_for.name:
                raise UsageError(f"{path} is an index of {built_for.name}, not of {asked.name}")
        if named or built_for is TEXT:
            return built_for
        return detect_in_files([(queries.name, queries.sample)], (path, built_for))

    def threads_within(self, memory: Memory, queries: Sequence[Record], threads: int) -> int:
        """As many as can each take a block. The first records stand for all."""
        first = self.content.sample if isinstance(self.content, Source) else []
        longest = max((len(record.letters) for record in [*queries, *first]), default=0)
        needed = _BYTES_PER_TASK + _BYTES_PER_LETTER * longest
        return memory.holding(queries).threads_for(needed, threads, "this search")

    def chunks(self, alphabet: Alphabet) -> Iterator[list[Record]]:
        chunks: Iterable[list[Record]] = _as_source(self.content).chunks(alphabet)
        if self._has_regions:
            chunks = [list(chain.from_iterable(chunks))]
        for chunk in chunks:
            if self._keeps_references:
                self._references += references_of(chunk, self._has_regions)
            yield chunk


def _as_source(content: Source | Index) -> Source:
    return content if isinstance(content, Source) else Source(content.path, content.chunks())
