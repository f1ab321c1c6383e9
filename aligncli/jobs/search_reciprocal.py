"""Reciprocal best hits: the best targets are searched in turn among the queries."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from aligncli.core.alignments import NO_TARGET, Alignment
from aligncli.core.records import Record, total_letters
from aligncli.engines.pairwise.aligner import Request
from aligncli.engines.similarity.pipeline import SimilaritySearch
from aligncli.jobs.database import Database, HitTargets
from aligncli.runtime.memory import Memory
from aligncli.runtime.threads import Machines


def reciprocal_hits(
    search: SimilaritySearch,
    best_hits: Iterable[list[Alignment]],
    queries: list[Record],
    database: Database,
    memory: Memory,
    workers: int | Machines,
) -> Iterator[list[Alignment]]:
    """Of each query's best hits, those whose target has that query among its own best."""
    forward, hit_targets = [], HitTargets()
    with database.rereadable():
        for hits in best_hits:
            forward.append(hits)
            hit_targets.add(hits)
        targets = list(database.whole_records(hit_targets))
    memory = memory.holding(queries)
    memory.holding(targets).require(0, "holding the best hits")
    backward = _reversed(search, queries).run(targets, [queries], Request(memory=memory), workers)
    pairs = {(_identity(hit.target), _identity(hit.query)) for hits in backward for hit in hits}
    for hits in forward:
        mutual = [hit for hit in hits if (_identity(hit.query), _identity(hit.target)) in pairs]
        yield mutual or [Alignment(hits[0].query.as_given, NO_TARGET, 0)]


def _identity(record: Record) -> tuple[str, str, int]:
    return record.name, record.description, record.full_length


def _reversed(search: SimilaritySearch, queries: list[Record]) -> SimilaritySearch:
    """The same search with its sides exchanged. The strands of plain DNA stay with the queries."""
    least = search.selection.hit_filter
    exchanged = least._replace(query_cover=least.target_cover, target_cover=least.query_cover)
    frames = search.query_frames, search.target_frames
    query_frames, target_frames = (
        frames[::-1] if any(each.genetic_code for each in frames) else frames
    )
    return replace(
        search,
        selection=replace(search.selection, hit_filter=exchanged),
        query_frames=query_frames,
        target_frames=target_frames,
        on_query_done=lambda *_: None,
        expected_letters=total_letters(queries),
    )
