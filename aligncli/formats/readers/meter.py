"""Stop reading a record that will not fit in memory, without waiting for its end."""

from collections.abc import Iterable, Iterator, Sequence

from aligncli.core.errors import DataError
from aligncli.core.records import LONG_ROW, Record
from aligncli.runtime.memory import Memory, format_size

_COPIES = 3  # of a record's text: as it was read, joined, and cleaned
# A chunk of short records stays below this. The job judges those, and can say what it needs.
_ALWAYS_ALLOWED = 32_000_000


class MemoryMeter:
    """Estimates the memory behind what has been read of a file and not yet handed on."""

    def __init__(self, file_name: str, limit: int | None = None) -> None:
        self._file_name = file_name
        self._memory = Memory() if limit is None else Memory(limit)
        self._allowed = max(self._memory.free, _ALWAYS_ALLOWED)
        self._position = self._kept = self._held = 0

    def watch(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        """The same blocks, each counted as it passes."""
        for block in blocks:
            self._position += len(block)
            self.hold(_COPIES * len(block))
            yield block

    def hold(self, size: int) -> None:
        """Counts memory until the next `release`. Raises DataError if that passes the limit."""
        self._held += size
        if self._kept + self._held > self._allowed:
            raise DataError(
                f"{self._file_name}, byte {self._position:,}: the record or alignment here is too "
                f"large to read in {format_size(self._memory.limit)} of memory; raise --max-memory"
            )

    def keep(self, rows: Sequence[Record]) -> None:
        """Counts the rows of an alignment, which stay in memory."""
        copies = 1 if len(rows[0].letters) > LONG_ROW else 2  # with their gaps, and without
        self._kept += copies * (self._memory.holding(rows).used - self._memory.used)

    def release(self) -> None:
        """The parser has let go of what it has read so far."""
        self._held = 0
