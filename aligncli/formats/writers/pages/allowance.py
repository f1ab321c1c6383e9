"""Keeps a page small, however many results stream past."""

from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Allowance(Generic[Item]):
    """Room that several lists share. When it runs out, the largest list loses its last item."""

    def __init__(self, room: int, size_of: Callable[[Item], int]) -> None:
        self._room, self._size_of = room, size_of
        self._lists: list[list[Item]] = []
        self._largest: list[tuple[int, int]] = []  # a heap of minus the size, and the list's index

    def keep(self, items: Iterable[Item]) -> list[Item]:
        """The first items that fit, reading no more than needed. Later calls may shorten it."""
        kept: list[Item] = []
        size = 0
        for item in items:
            needed = self._size_of(item)
            while needed > self._room and self._largest and -self._largest[0][0] > size + needed:
                self._shorten_largest()
            if needed > self._room:
                break
            kept.append(item)
            size += needed
            self._room -= needed
        heappush(self._largest, (-size, len(self._lists)))
        self._lists.append(kept)
        return kept

    def _shorten_largest(self) -> None:
        minus_size, index = heappop(self._largest)
        freed = self._size_of(self._lists[index].pop())
        self._room += freed
        heappush(self._largest, (minus_size + freed, index))
