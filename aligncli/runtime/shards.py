"""One of N contiguous parts of a run, of about equal work. In order, the parts make the whole."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from aligncli.core.records import Record
from aligncli.runtime.spool import Spool

_Item = TypeVar("_Item")

_SPOOLED_AT_A_TIME = 1000


@dataclass(frozen=True)
class Shard:
    """The part of a run that `--shard I/N` asks for."""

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
        """This part's share of the total weight. Work belongs to the part in which it starts."""
        first = divide_up(total * (self.number - 1), self.count)
        end = divide_up(total * self.number, self.count)
        return range(first, end)

    def of_queries(self, queries: Iterable[Record]) -> Iterator[Record]:
        """The queries of this part, balanced by their lengths."""
        return self.of(queries, weight_of, lambda query: query)

    def of(
        self,
        items: Iterable[_Item],
        weigh: Callable[[_Item], int],
        query_of: Callable[[_Item], Record],
    ) -> Iterator[_Item]:
        """The items of this part. Queries that a writer joins are never parted."""
        last_places: dict[str, int] = {}

        def remembered() -> Iterator[_Item]:
            for place, item in enumerate(items):
                if self.written_name:
                    last_places[self.written_name(query_of(item).name)] = place
                yield item

        offset, is_own, previous = 0, False, None
        reach = -1  # the last place of any written name so far
        for place, (item, total) in enumerate(with_total(remembered(), weigh)):
            query = query_of(item)
            if place > reach and query.key != previous:
                is_own = offset in self.span(total)
            if is_own:
                yield item
            if self.written_name:
                reach = max(reach, last_places[self.written_name(query.name)])
            offset, previous = offset + weigh(item), query.key


def divide_up(dividend: int, divisor: int) -> int:
    """The quotient, rounded up. It is exact for numbers of any size."""
    return (dividend + divisor - 1) // divisor


def weight_of(record: Record) -> int:
    """The work in a record. An empty one counts too."""
    return len(record.letters) + 1


def with_total(
    items: Iterable[_Item], weigh: Callable[[_Item], int]
) -> Iterator[tuple[_Item, int]]:
    """Each item with the weight of all. A pipe is read only once, so they wait in a file."""
    waiting, total = iter(items), 0
    with closing(Spool[list[_Item]]()) as spool:
        while part := list(islice(waiting, _SPOOLED_AT_A_TIME)):
            total += sum(map(weigh, part))
            spool.append(part)
        for part in spool:
            yield from ((item, total) for item in part)
