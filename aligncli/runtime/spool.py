"""A place where the items of a stream wait to be read again, since a pipe gives them only once."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from io import SEEK_END
from typing import IO, Generic, TypeVar

from aligncli.core.errors import DataError

_Item = TypeVar("_Item")

_MOST_BYTES_IN_MEMORY = 32 << 20


class Spool(Generic[_Item]):
    """A list in a temporary file, once it is too large for memory. It must be closed."""

    def __init__(self, most_bytes_in_memory: int = _MOST_BYTES_IN_MEMORY) -> None:
        self._most_bytes_in_memory = most_bytes_in_memory
        self._starts: list[int] = []

    @cached_property
    def _file(self) -> IO[bytes]:
        from tempfile import SpooledTemporaryFile  # slow to import, and often not needed

        return SpooledTemporaryFile(self._most_bytes_in_memory)

    def append(self, item: _Item) -> None:
        """Keeps a copy of the item."""
        import pickle

        try:
            self._starts.append(self._file.seek(0, SEEK_END))
            pickle.dump(item, self._file)
            self._file.flush()
        except OSError as error:
            raise DataError(
                f"cannot write a temporary file: {error.strerror or error}; "
                "set TMPDIR to a folder with room"
            ) from error

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, number: int) -> _Item:
        import pickle

        self._file.seek(self._starts[number])
        item: _Item = pickle.load(self._file)
        return item

    def __iter__(self) -> Iterator[_Item]:
        return map(self.__getitem__, range(len(self)))

    def close(self) -> None:
        """Removes the file."""
        if self._starts:
            with suppress(OSError):  # what could not be written is not wanted either
                self._file.close()
