"""The two inputs of `search`. The database is a sequence file or an index."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import click

from aligncli.cli.options import (
    alphabet_option,
    bundle,
    check_paths,
    literal_option,
    memory_option,
    region_option,
    strand_option,
    threads_option,
)
from aligncli.errors import UsageError
from aligncli.io.regions import Region
from aligncli.io.sequences import (
    Source,
    choose_alphabet,
    file_sources,
    literal_source,
    refuse_sequences_as_paths,
)
from aligncli.io.writers.base import Reference, references_of
from aligncli.memory import Memory
from aligncli.records import Record
from aligncli.scoring.alphabets import DNA, TEXT, Alphabet
from aligncli.scoring.detection import detect_in_files
from aligncli.search.index.file import Index, is_index

_BYTES_PER_TASK, _BYTES_PER_LETTER = 30_000_000, 6


@dataclass(frozen=True)
class SearchInputs:
    query: str
    database: str
    literal: bool
    literal_query: bool
    alphabet: Alphabet | None
    strand: str | None
    threads: int
    memory: Memory
    query_regions: Sequence[Region]
    target_regions: Sequence[Region]

    def open(self, output_path: str | None) -> tuple[Source, Source | Index]:
        queries, database = self._open_whole(output_path)
        if isinstance(database, Index) and self.target_regions:
            database = Source(self.database, database.chunks())
        if isinstance(database, Source):
            database = database.selected(self.target_regions)
        return queries.selected(self.query_regions), database

    def _open_whole(self, output_path: str | None) -> tuple[Source, Source | Index]:
        if self.literal:
            return literal_source("query", self.query), literal_source("target", self.database)
        paths = [self.database] if self.literal_query else [self.query, self.database]
        refuse_sequences_as_paths(paths)
        check_paths([output_path], paths)
        index = Index(paths.pop()) if is_index(self.database) else None
        sources = file_sources(paths, self.alphabet or (index.alphabet if index else None))
        queries = literal_source("query", self.query) if self.literal_query else sources[0]
        return queries, index or sources[-1]

    def choose_alphabet(
        self, queries: Source, database: Source | Index, implied: Alphabet | None
    ) -> Alphabet:
        if isinstance(database, Source):
            return choose_alphabet([queries, database], self.alphabet, implied)
        built_for = database.alphabet
        for asked in filter(None, (self.alphabet, implied)):
            if asked.name != built_for.name:
                raise UsageError(
                    f"{self.database} is an index of {built_for.name}, not of {asked.name}"
                )
        if self.alphabet or built_for is TEXT:
            return built_for
        return detect_in_files([(queries.name, queries.sample)], (self.database, built_for))

    def threads_within(self, queries: Sequence[Record], database: Source | Index) -> int:
        """As many as can each take a block of the database. Its first records stand for all."""
        first = database.sample if isinstance(database, Source) else []
        longest = max(len(record.letters) for record in [*queries, *first])
        needed = _BYTES_PER_TASK + _BYTES_PER_LETTER * longest
        return self.memory.holding(queries).threads_for(needed, self.threads, "this search")

    def strand_for(self, alphabet: Alphabet) -> str:
        return self.strand or ("both" if alphabet.name == DNA.name else "plus")

    def stream(
        self, database: Source | Index, alphabet: Alphabet, references: list[Reference] | None
    ) -> Iterator[list[Record]]:
        """The records in chunks. Their names and lengths join `references` as they pass."""
        source = (
            database if isinstance(database, Source) else Source("the index", database.chunks())
        )
        chunks: Iterable[list[Record]] = source.chunks(alphabet)
        if self.target_regions:
            chunks = [list(chain.from_iterable(chunks))]
        for chunk in chunks:
            if references is not None:
                references += references_of(chunk, bool(self.target_regions))
            yield chunk


search_inputs = bundle(
    "inputs",
    SearchInputs,
    click.argument("query", type=click.Path(readable=False)),
    click.argument("database", type=click.Path(readable=False)),
    literal_option,
    click.option("-L", "--literal-query", is_flag=True, help="Only QUERY is the sequence itself."),
    region_option("--query-region", "QUERY"),
    region_option("--target-region", "DATABASE"),
    alphabet_option,
    strand_option(None, "The strands of a dna query.  [default: both]"),
    threads_option,
    memory_option,
)
