"""Where results go: standard output, or a file that appears only when it is complete."""

import io
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from itertools import islice
from typing import IO, Any, BinaryIO, cast

from aligncli.core.errors import ClosedPipeError, DataError, UsageError

_COMPRESSIONS = {
    ".gz": "gz",
    ".bgz": "gz",
    ".bgzf": "gz",
    ".bz2": "bz2",
    ".xz": "xz",
    ".zst": "zst",
}
_PIECES_IN_A_WRITE, _LONG_PIECE = 256, 10_000
_BGZF_BLOCK_BYTES = 1 << 16
_OPEN_FILE = r"/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d{1,9})"
_MOST_LINKS = 40  # as in Linux
_partial_files: set[str] = set()
# The files of one run that wait to be renamed: the partial file, and the path as it was given.
_finished: ContextVar[list[tuple[str, str]]] = ContextVar("finished")


class OpenFile(str):
    """A file that a program has opened, which passes for a path. It is left open."""

    stream: IO[Any]

    @classmethod
    def of(cls, given: Any) -> Any:
        """Leaves a path as it is. The name of an open file may tell its format."""
        if not hasattr(given, "write"):
            return given
        file = cls(f"the open file {getattr(given, 'name', '')}".rstrip())
        file.stream = given
        return file


def format_suffix(path: str | None) -> str:
    """The extension that tells a file's format, under any that tells its compression."""
    stem, suffix = os.path.splitext((path or "").lower())
    return os.path.splitext(stem)[1] if suffix in _COMPRESSIONS else suffix


def _open_file_named(path: str) -> tuple[bool, int] | None:
    """For a path that leads to a process's descriptor: whether it is ours, and its number.

    Resolving the whole path would go on to the file behind it, which must not be replaced.
    """
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        folder = os.path.realpath(folder)
        if name.isdecimal() and (found := re.fullmatch(_OPEN_FILE, f"{folder}/{name}")):
            is_ours = not found[1] or os.path.realpath("/proc/self") == f"/proc/{found[1]}"
            return is_ours, int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def is_standard_output(path: str | None) -> bool:
    """Whether output to this path goes where that with no path does."""
    if path is None or path in ("-", "/dev/stdout"):
        return True
    return _open_file_named(path) == (True, 1) and not compression_of(path)


def compression_of(path: str) -> str | None:
    """The compression that a file's name asks for, if any."""
    return _COMPRESSIONS.get(os.path.splitext(path.lower())[1])


def is_terminal(path: str | None) -> bool:
    """Whether output to this path goes to a terminal."""
    return is_standard_output(path) and sys.stdout is not None and sys.stdout.isatty()


def takes_only_text(path: str | None) -> bool:
    """Whether output to this path goes to a terminal, or to a file that was opened for text."""
    return hasattr(path.stream, "encoding") if isinstance(path, OpenFile) else is_terminal(path)


def check_outputs(outputs: Sequence[str | None], inputs: Sequence[str]) -> None:
    """Finds, before any work is done, the paths that cannot be used together."""
    files = [path for path in outputs if path is not None and not is_standard_output(path)]
    for path in files:
        if isinstance(path, OpenFile) or (os.path.exists(path) and not os.path.isfile(path)):
            continue
        if sum(os.path.realpath(other) == os.path.realpath(path) for other in files) > 1:
            raise UsageError(f"{path} is named for two outputs; give each its own file")
        if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
            raise DataError(f"cannot write {path}: No such file or directory")
        for given in inputs:
            with suppress(OSError):
                if os.path.samestat(os.stat(path), os.stat(0 if given == "-" else given)):
                    raise UsageError(f"{path} is an input, so it is not overwritten; name another")


def write_text(path: str | None, pieces: Iterable[str]) -> None:
    """Writes text, passing each piece on at once so that results stream."""
    write_in_step([path], zip(pieces))


def write_files(files: Iterable[tuple[str | None, Iterable[str] | bytes]]) -> None:
    """Writes several files of text or pictures, one after another."""
    for path, content in files:
        if isinstance(content, bytes):
            with open_output(path) as stream:
                stream.write(content)
        else:
            write_text(path, _in_runs(iter(content)))


def _in_runs(pieces: Iterator[str]) -> Iterator[str]:
    """Joins short pieces, to spare calls. Long ones, such as genomes, would fill the memory."""
    for first in pieces:
        yield first + "".join(islice(pieces, _PIECES_IN_A_WRITE * (len(first) < _LONG_PIECE)))


def write_in_step(paths: Sequence[str | None], pieces: Iterable[Sequence[str]]) -> None:
    """Streams several files side by side. Each of `pieces` holds the next text for each path."""
    flushes = set(filter(is_standard_output, paths))
    with ExitStack() as stack:
        streams = [stack.enter_context(open_output(path)) for path in paths]
        for texts in pieces:
            for path, stream, text in zip(paths, streams, texts, strict=False):
                with _naming_faults(path):
                    data = memoryview(text.encode(errors="surrogateescape"))
                    while data:  # under PYTHONUNBUFFERED, standard output may take only a part
                        data = data[stream.write(data) or 0 :]
                    if path in flushes:
                        stream.flush()


class _Relay(io.RawIOBase):
    """A binary stream that hands all that it is given to a function."""

    def __init__(self, take: Callable[[bytes], object], most: int | None = None) -> None:
        self._take, self._most = take, most

    def write(self, data: Any) -> int:
        step = self._most or len(data) or 1
        for start in range(0, len(data), step):
            self._take(bytes(data[start : start + step]))
        return len(data)


def _as_binary(stream: IO[str]) -> Any:
    """Takes bytes for a stream that takes only text, as standard output does in a notebook."""
    return _Relay(lambda data: stream.write(data.decode(errors="surrogateescape")))


@contextmanager
def all_or_none() -> Iterator[None]:
    """Goes around all output of a run. Its files get their names only when all are complete."""
    files: list[tuple[str, str]] = []
    token = _finished.set(files)
    try:
        yield
        for partial, path in files:
            with _naming_faults(path):
                os.replace(partial, os.path.realpath(path))
    finally:
        _finished.reset(token)
        for partial, _ in files:
            with suppress(FileNotFoundError, NotADirectoryError):
                os.unlink(partial)
            _partial_files.remove(partial)


@contextmanager
def open_output(path: str | None) -> Iterator[BinaryIO]:
    """Opens standard output, or within `all_or_none` a path, compressed as its extension says."""
    with _naming_faults(path):
        if isinstance(path, OpenFile):
            yield cast(BinaryIO, _as_binary(path.stream) if takes_only_text(path) else path.stream)
        elif path is None or is_standard_output(path):
            if sys.stdout is None:
                raise DataError("standard output is closed")
            output = getattr(sys.stdout, "buffer", None) or _as_binary(sys.stdout)
            yield output
            output.flush()
        else:
            with _open_file(path) as stream, _compressed(stream, path) as writer:
                yield writer


@contextmanager
def _naming_faults(path: str | None) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError as error:
        raise ClosedPipeError from error
    except OSError as error:
        name = "standard output" if is_standard_output(path) else path
        raise DataError(f"cannot write {name}: {error.strerror or error}") from error


@contextmanager
def _open_file(path: str) -> Iterator[BinaryIO]:
    exists, named = os.path.exists(path), _open_file_named(path)
    if named and named[0]:
        # Opening the path anew would lose the position that the shell's next command writes at.
        with open(named[1], "wb", closefd=False) as stream:
            yield stream
        return
    if named or (exists and not os.path.isfile(path)):
        with open(path, "ab") as stream:  # a pipe or a device cannot be replaced
            yield stream
        return
    if exists or path.endswith(os.sep):
        open(path, "ab").close()  # renaming would get round a file's write protection
    final = os.path.realpath(path)
    partial = os.path.join(os.path.dirname(final), f".aligncli-{os.urandom(6).hex()}.part")
    _partial_files.add(partial)
    _finished.get().append((partial, path))
    with open(partial, "xb") as stream:
        if exists:
            os.chmod(partial, stat.S_IMODE(os.stat(final).st_mode))
        yield stream


def remove_partial_files() -> None:
    """Deletes unfinished output, for a process that is about to exit without unwinding."""
    for partial in list(_partial_files):
        with suppress(OSError):
            os.unlink(partial)


@contextmanager
def _compressed(stream: BinaryIO, path: str) -> Iterator[BinaryIO]:
    compression = compression_of(path)
    if compression is None:
        yield stream
    elif compression == "gz":
        from Bio.bgzf import BgzfWriter

        blocks = BgzfWriter(fileobj=stream, compresslevel=1)
        # It copies all that it holds once for each block, so it is given a block at a time.
        yield cast(BinaryIO, _Relay(blocks.write, _BGZF_BLOCK_BYTES))
        blocks.close()  # not after a fault, so that readers see that the file is cut off
    else:
        from xopen import xopen

        with xopen(stream, "wb", threads=0, format=compression) as writer:
            yield writer
