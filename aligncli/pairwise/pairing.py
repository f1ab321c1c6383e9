"""Which pairs a run aligns: one input, two inputs, or two inputs side by side."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from aligncli.errors import DataError, UsageError
from aligncli.io.sequences import Source
from aligncli.pairwise import batches
from aligncli.pairwise.aligner import Request
from aligncli.pairwise.batches import Batch, Budget
from aligncli.records import Record
from aligncli.scoring.alphabets import Alphabet

_BYTES_PER_TASK, _BYTES_PER_LETTER = 5_000_000, 6
# Each block of rows hands an edge as long as the target to the next.
_BLOCK_ROWS, _BYTES_PER_EDGE_CELL = 2048, 32


@dataclass(frozen=True)
class Pairing:
    batches: Iterator[Batch]
    targets: Sequence[Record]  # empty if they are streamed
    cells: int | None  # unknown while an input is streamed


def threads_within(request: Request, queries: Sequence[Record], targets: Sequence[Record]) -> int:
    """As many as can each take the largest pair of these."""
    query, target = (
        max(side, key=lambda record: len(record.letters)) for side in (queries, targets)
    )
    rows, columns = len(query.letters), len(target.letters)
    needed = _BYTES_PER_TASK + _BYTES_PER_LETTER * (rows + columns)
    needed += _BYTES_PER_EDGE_CELL * columns * (rows > _BLOCK_ROWS)
    memory = request.memory.holding(queries if queries is targets else [*queries, *targets])
    return memory.threads_for(needed, request.threads, f"{query.name} against {target.name}")


def pair_up(
    sources: Sequence[Source],
    alphabet: Alphabet,
    budget: Budget,
    zipped: bool,
    needs_targets: bool = False,
) -> Pairing:
    if len(sources) == 1:
        if zipped:
            raise UsageError("--zip pairs the records of two inputs; give a TARGET too")
        return _within(sources[0], alphabet, budget)
    first, second = sources
    queries: Iterable[Record] = first.records(alphabet)
    if first.is_all_sampled:
        queries = list(queries)  # so that a fault in a small file shows before any result
    if not zipped:
        targets = list(second.records(alphabet))
        cells = _letters(first.sample) * _letters(targets) if first.is_all_sampled else None
        return Pairing(batches.crossed(queries, targets, budget), targets, cells)
    names = [first.name, second.name]
    if not (needs_targets or second.is_all_sampled):
        return Pairing(batches.zipped(queries, second.records(alphabet), names, budget), [], None)
    targets = list(second.records(alphabet))
    if not first.is_all_sampled:
        return Pairing(batches.zipped(queries, targets, names, budget), targets, None)
    whole = list(batches.zipped(queries, targets, names, budget))
    return Pairing(iter(whole), targets, sum(batch.cost for batch in whole))


def _within(source: Source, alphabet: Alphabet, budget: Budget) -> Pairing:
    records = list(source.records(alphabet))
    if len(records) < 2:
        raise DataError(
            f"{source.name} holds one record, so there is no pair; give a second file as TARGET"
        )
    on_diagonal = sum(len(record.letters) ** 2 for record in records)
    cells = (_letters(records) ** 2 - on_diagonal) // 2
    return Pairing(batches.triangle(records, budget), records, cells)


def _letters(records: Iterable[Record]) -> int:
    return sum(len(record.letters) for record in records)
