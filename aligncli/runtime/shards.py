"""One of N contiguous parts of a run, of about equal work. In order, the parts make the whole."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from aligncli.core.records import Record
from aligncli.runtime.name_table import NameTable

_Item = TypeVar("_Item")

_SPOOLED_AT_A_TIME = 1000
_MOST_BYTES_IN_MEMORY = 32 << 20


@dataclass(frozen=True)
class Shard:
    number: int  # from 1
    count: int
    # How names are written, for an output that needs all the queries of a name in one part.
    written_name: Callable[[str], str] | None = None

    @classmethod
    def parse(cls, text: "str | Shard") -> "Shard":
        """Reads I/N. Raises ValueError, with the reason."""
        if isinstance(text, Shard):
            return text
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
        """The items of this part. Queries that a writer joins are never parted."""
        if self.written_name:
            marked = _with_cuts_between_names(items, weigh, query_of, self.written_name)
        else:
            marked = _with_cuts_between_queries(items, weigh, query_of)
        offset, is_own = 0, False
        for item, total, may_cut in marked:
            if may_cut:
                is_own = offset in self.span(total)
            offset += weigh(item)
            if is_own:
                yield item


def _with_cuts_between_queries(
    items: Iterable[_Item], weigh: Callable[[_Item], int], query_of: Callable[[_Item], Record]
) -> Iterator[tuple[_Item, int, bool]]:
    """Each item, the weight of all, and whether its query is no copy of the one before."""
    previous = None
    for item, total in with_total(items, weigh):
        key = query_of(item).key
        yield item, total, key != previous
        previous = key


def _with_cuts_between_names(
    items: Iterable[_Item],
    weigh: Callable[[_Item], int],
    query_of: Callable[[_Item], Record],
    written_name: Callable[[str], str],
) -> Iterator[tuple[_Item, int, bool]]:
    """Each item, the weight of all, and whether all the names before it are done with."""
    with closing(NameTable()) as last_places:

        def remembered() -> Iterator[_Item]:
            for place, item in enumerate(items):
                last_places[written_name(query_of(item).name)] = place
                yield item

        reach = -1  # the last place of any name so far
        for place, (item, total) in enumerate(with_total(remembered(), weigh)):
            yield item, total, place > reach
            reach = max(reach, last_places.get(written_name(query_of(item).name)) or 0)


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
