"""The memory that a run may use. Sizes are in bytes, and needs are estimates."""

import os
import re
import resource
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from aligncli.core.errors import DataError, LimitError
from aligncli.core.records import Record, total_letters
from aligncli.runtime.control_groups import memory_limits

_INTERPRETER = 60_000_000  # with Biopython and NumPy
_BYTES_PER_RECORD = 250
_USABLE_SHARE = 0.8
_SIZE = re.compile(r"(\d{1,15}(?:\.\d*)?|\.\d+) ?(?:([KMGT])(I?))?B?")


def parse_size(given: str | int) -> int:
    """The bytes in a size such as 500M. Raises ValueError, with the reason."""
    text = str(given)
    found = _SIZE.fullmatch(text.strip().upper())
    if not found or not float(found[1]):
        raise ValueError(f"{text!r} is not a size; write it like 500M or 4G")
    number, unit, is_binary = found.groups()
    return int(float(number) * (1024 if is_binary else 1000) ** " KMGT".index(unit or " "))


def format_size(size: int) -> str:
    """A number of bytes as messages give it."""
    if size < 10**6:
        return f"{size:,} bytes"
    return f"{size / 1e6:.0f} MB" if size < 10**9 else f"{size / 1e9:,.1f} GB"


def default_limit() -> int:
    """The limit if the user names none: most of what the machine, cgroup and ulimit allow."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *memory_limits()]
    limits += (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return int(_USABLE_SHARE * min(limit for limit in limits if limit > 0))


@dataclass(eq=False, repr=False)
class Memory:
    """The limit of a run, and how much of it is taken."""

    limit: int = field(default_factory=default_limit)
    used: int = _INTERPRETER

    @property
    def free(self) -> int:
        """The bytes that are left."""
        return max(self.limit - self.used, 0)

    def holding(self, records: Sequence[Record]) -> "Memory":
        """The same limit, with these records counted as taken."""
        size = total_letters(records) + _BYTES_PER_RECORD * len(records)
        return replace(self, used=self.used + size)

    def threads_for(self, each: int, threads: int, work: str) -> int:
        """How many of the threads fit, when each needs that much."""
        self.require(each, work)
        return min(threads, self.free // max(each, 1))

    def require(self, needed: int, work: str, limit: str = "") -> None:
        """Raises DataError if the work needs more than is left. `limit` is for a `LimitError`."""
        if self.used + needed > self.limit:
            message = (
                f"{work} needs about {format_size(self.used + needed)} of memory, and the limit is "
                f"{format_size(self.limit)}; raise --max-memory"
            )
            raise LimitError(limit, message) if limit else DataError(message)
