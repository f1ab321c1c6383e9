"""A place where the items of a stream wait to be read again, since a pipe gives them only once."""

from collections.abc import Iterator
from typing import Generic, TypeVar

_Item = TypeVar("_Item")

_MOST_BYTES_IN_MEMORY = 32 << 20


class Spool(Generic[_Item]):
    """A list in a temporary file, once it is too large for memory. It must be closed."""

    def __init__(self) -> None:
        from tempfile import SpooledTemporaryFile

        self._file = SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        self._starts: list[int] = []
        self._end = 0

    def append(self, item: _Item) -> None:
        """Keeps a copy of the item."""
        import pickle

        self._starts.append(self._file.seek(self._end))
        pickle.dump(item, self._file)
        self._end = self._file.tell()

    def __iter__(self) -> Iterator[_Item]:
        import pickle

        for start in self._starts:
            self._file.seek(start)
            yield pickle.load(self._file)

    def close(self) -> None:
        """Removes the file."""
        self._file.close()
