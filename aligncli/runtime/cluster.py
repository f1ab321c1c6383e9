"""Run tasks on the workers of a Dask scheduler, which runs them again if a worker is lost."""

import pickle
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from aligncli import native
from aligncli.core.errors import DataError, UsageError, missing_extra, note
from aligncli.core.version import __version__

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 2
_OUR_FAULTS = DataError, UsageError, OverflowError, MemoryError


class DaskCluster:
    """A connection to a Dask scheduler, whose workers take the place of threads."""

    def __init__(self, address: str) -> None:
        with missing_extra("cluster", "distributed", "--cluster"):
            from distributed import Client

        self._address = address
        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self._threads, self._counted = self._count(), time.monotonic()
        except Exception as error:  # each transport has exception classes of its own
            raise DataError(f"cannot reach a Dask scheduler at {address}: {error}") from error
        if not self._threads:
            note(f"the scheduler at {address} has no workers yet; waiting for some")

    @property
    def threads(self) -> int:
        """The threads of all workers, counted again now and then, as workers come and go."""
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            try:
                self._threads, self._counted = self._count(), time.monotonic()
            except Exception as error:
                raise self._failure(error) from error
        return max(self._threads, 1)

    def submit(self, work: Callable[[Any, "native.Monitor"], Any], task: object) -> Future[Any]:
        """Starts `work` on a task. A failure of the cluster becomes a DataError."""
        # As plain bytes, or Dask would look through every record for work of its own.
        call = pickle.dumps((work, task))
        try:
            remote = self._client.submit(_run, __version__, call, pure=False)
        except Exception as error:
            raise self._failure(error) from error
        local: Future[Any] = Future()
        local.set_running_or_notify_cancel()

        def fetch(_: object) -> None:
            try:
                local.set_result(pickle.loads(remote.result()))
            except _OUR_FAULTS as error:
                local.set_exception(error)
            except BaseException as error:  # a cancellation is no Exception
                local.set_exception(self._failure(error))

        remote.add_done_callback(fetch)
        return local

    def close(self) -> None:
        """Disconnects, upon which the scheduler drops whatever is left of our work."""
        self._client.close()

    def _count(self) -> int:
        return sum(self._client.nthreads().values())

    def _failure(self, error: BaseException) -> DataError:
        cause = " ".join(str(error).split()) or type(error).__name__
        return DataError(f"the cluster at {self._address} failed: {cause}")


def _run(version: str, call: bytes) -> bytes:
    if version != __version__:
        raise DataError(f"a worker has aligncli {__version__}, and this is {version}; use one")
    work, task = pickle.loads(call)
    return pickle.dumps(work(task, native.Monitor()))
