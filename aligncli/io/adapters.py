"""What it takes to use Biopython's parsers quickly and safely on a stream of lines."""

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec, module_from_spec
from itertools import chain

_MOST_READS_AT_THE_END = 100


@contextmanager
def without_setting_up(package: str) -> Iterator[None]:
    """Lets one module of a package be imported alone.

    Bio.SeqIO imports every format and NumPy, which would double the time of a small job.
    """
    spec = None if package in sys.modules else find_spec(package)
    if spec:
        sys.modules[package] = module_from_spec(spec)
    try:
        yield
    finally:
        # A later, ordinary import starts afresh.
        for name in [name for name in sys.modules if spec and name.startswith(package)]:
            del sys.modules[name]


class Handle(io.TextIOBase):
    """Lines in the form of a file, which is what Biopython's other parsers take."""

    def __init__(self, lines: Iterable[str]) -> None:
        # Some parsers would ask for ever for the rest of a cut-off file.
        self._lines = chain(lines, [""] * _MOST_READS_AT_THE_END)

    def read(self, size: int | None = -1) -> str:
        return "" if size == 0 else "".join(self._lines)

    def readline(self, size: int = -1) -> str:  # type: ignore[override]
        if (line := next(self._lines, None)) is None:
            raise ValueError("the file ends too early")
        return line
