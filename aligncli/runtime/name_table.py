"""A number for each of any count of names, in bounded memory."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from aligncli.core.errors import DataError

if TYPE_CHECKING:
    import sqlite3

_MOST_NAMES_IN_MEMORY = 250_000
_HASH_BITS = 1 << 27


class NameTable:
    """Maps names to numbers, and moves the older names to a temporary file."""

    def __init__(self) -> None:
        self._recent: dict[str, int] = {}
        self._older: sqlite3.Connection | None = None
        # A bit for the hash of each older name, which spares most new names a look in the file.
        self._hashes = bytearray()

    def update(self, numbers: Mapping[str, int]) -> None:
        """Gives each of these names its number."""
        if len(self._recent) >= _MOST_NAMES_IN_MEMORY:
            self._move_to_file()
        self._recent.update(numbers)

    def among(self, names: Iterable[str]) -> set[str]:
        """Those of the names that have a number."""
        if self._older is None:
            return self._recent.keys() & names
        return {name for name in names if self.get(name) is not None}

    def get(self, name: str) -> int | None:
        """The number that the name was last given, if any."""
        if self._older is None or name in self._recent:
            return self._recent.get(name)
        byte, bit = divmod(hash(name) % _HASH_BITS, 8)
        if not self._hashes[byte] >> bit & 1:
            return None
        found = self._older.execute("SELECT number FROM names WHERE name = ?", [_as_bytes(name)])
        row = found.fetchone()
        return row[0] if row else None

    def close(self) -> None:
        """Removes the file."""
        if self._older is not None:
            self._older.close()

    def _move_to_file(self) -> None:
        import sqlite3

        rows = ((_as_bytes(name), self._recent[name]) for name in sorted(self._recent))
        try:
            if self._older is None:
                # For an empty path, SQLite makes a file that goes when the process does.
                self._older = sqlite3.connect("", check_same_thread=False)
                self._older.execute("CREATE TABLE names (name PRIMARY KEY, number) WITHOUT ROWID")
                self._hashes = bytearray(_HASH_BITS // 8)
            with self._older:
                self._older.executemany("REPLACE INTO names VALUES (?, ?)", rows)
        except sqlite3.Error as error:
            raise DataError(
                f"cannot keep the query IDs in a temporary file: {error}; "
                "set TMPDIR to a folder with more room"
            ) from error
        for name in self._recent:
            byte, bit = divmod(hash(name) % _HASH_BITS, 8)
            self._hashes[byte] |= 1 << bit
        self._recent.clear()


def _as_bytes(name: str) -> bytes:
    return name.encode(errors="surrogatepass")
