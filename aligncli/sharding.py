"""One of N contiguous parts of a run, of about equal work. In order, the parts make the whole."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from aligncli.records import Record

_Item = TypeVar("_Item")

_SPOOLED_AT_A_TIME = 1000
_MOST_BYTES_IN_MEMORY = 32 << 20


@dataclass(frozen=True)
class Shard:
    number: int  # from 1
    count: int

    @classmethod
    def parse(cls, text: str) -> "Shard":
        """Raises ValueError, with the reason."""
        found = re.fullmatch(r"(\d{1,9})/(\d{1,9})", text)
        if not found or not 1 <= int(found[1]) <= int(found[2]):
            raise ValueError(f"{text!r} is no part; write I/N with I from 1 to N, such as 2/8")
        return cls(int(found[1]), int(found[2]))

    def span(self, total: int) -> range:
        """Work belongs to the part in whose span it starts."""
        first, end = (-(-total * each // self.count) for each in (self.number - 1, self.number))
        return range(first, end)

    def of_queries(self, queries: Iterable[Record]) -> Iterator[Record]:
        return self.of(queries, weight_of, lambda query: query)

    def of(
        self,
        items: Iterable[_Item],
        weigh: Callable[[_Item], int],
        query_of: Callable[[_Item], Record],
    ) -> Iterator[_Item]:
        """Copies of one query that follow each other stay together, since writers join them."""
        offset, is_own, previous = 0, False, None
        for item, total in with_total(items, weigh):
            if (key := query_of(item).key) != previous:
                is_own, previous = offset in self.span(total), key
            offset += weigh(item)
            if is_own:
                yield item


def weight_of(record: Record) -> int:
    return len(record.letters) + 1


def with_total(
    items: Iterable[_Item], weigh: Callable[[_Item], int]
) -> Iterator[tuple[_Item, int]]:
    """Each item with the weight of all. A pipe is read only once, so they wait in a file."""
    import pickle
    from tempfile import SpooledTemporaryFile

    waiting, total, parts = iter(items), 0, 0
    with SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as spool:
        while part := list(islice(waiting, _SPOOLED_AT_A_TIME)):
            total, parts = total + sum(map(weigh, part)), parts + 1
            pickle.dump(part, spool)
        spool.seek(0)
        for _ in range(parts):
            yield from ((item, total) for item in pickle.load(spool))
