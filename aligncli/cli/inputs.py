"""The query and the target, as the pairwise commands, `search` and `dotplot` take them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from aligncli.cli.options import (
    alphabet_option,
    check_paths,
    literal_option,
    region_option,
    whole_header_option,
)
from aligncli.formats.readers.regions import Region
from aligncli.core.sources import (
    Source,
    file_sources,
    literal_source,
    refuse_sequences_as_paths,
    text_only,
)
from aligncli.core.alphabets import Alphabet

INPUT_OPTIONS = [
    literal_option,
    region_option("--query-region", "the queries"),
    region_option("--target-region", "the targets"),
    whole_header_option,
    alphabet_option,
]


class Inputs(NamedTuple):
    query: str
    target: str | None
    literal: bool
    query_regions: Sequence[Region]
    target_regions: Sequence[Region]
    alphabet: Alphabet | None
    strand: str | None
    zipped: bool = False
    whole_header: bool = False

    @property
    def settings(self) -> dict[str, Any]:
        return {"alphabet": self.alphabet.name if self.alphabet else "auto", "strand": self.strand}

    def open(self, output_path: str | None, implied: Alphabet | None) -> list[Source]:
        given = [self.query] if self.target is None else [self.query, self.target]
        paths = [] if self.literal else given
        refuse_sequences_as_paths(paths)
        check_paths([output_path], paths)
        sources = file_sources(
            paths, self.alphabet or text_only(implied), whole_header=self.whole_header
        )
        sources = sources or list(map(literal_source, ("query", "target"), given))
        if len(sources) == 1 and self.target_regions:  # the one input is both sides
            [source] = sources
            chunks = list(source.unchecked())
            sources = [Source(source.name, chunks, source.is_literal) for _ in range(2)]
        return list(map(Source.selected, sources, (self.query_regions, self.target_regions)))
