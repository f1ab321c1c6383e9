"""Run tasks on threads or a cluster, in order, with few in flight and a progress bar."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from itertools import islice
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from aligncli import native
from aligncli.core.errors import DataError
from aligncli.runtime.control_groups import core_limits
from aligncli.runtime.progress import Progress
from aligncli.runtime.shards import divide_up

if TYPE_CHECKING:
    from concurrent.futures import Future

_REFRESH_SECONDS = 0.1
_NO_THREAD = "the system refuses another thread ({}); lower --threads"


class Task(Protocol):
    """A piece of work for one thread."""

    @property
    def cost(self) -> int:
        """The work in the task, in the unit that its kernel reports to the monitor."""


class Machines(Protocol):
    """Other machines, in place of this one's threads."""

    @property
    def threads(self) -> int:
        """How many tasks can run at once."""

    def submit(self, work: Callable[[Any, "native.Monitor"], Any], task: Task) -> "Future[Any]":
        """Starts `work` on a task, on another machine."""


def thread_count(workers: int | Machines) -> int:
    """How many tasks can run at once, here or on a cluster."""
    return workers if isinstance(workers, int) else workers.threads


AnyTask = TypeVar("AnyTask", bound=Task)
Result = TypeVar("Result")
Item = TypeVar("Item")


def usable_cores() -> int:
    """The number of cores that this process may run on, within any CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *core_limits()])


def run_in_order(
    work: Callable[[AnyTask, "native.Monitor"], Result],
    tasks: Iterable[AnyTask],
    workers: int | Machines,
    progress: Progress,
    brief_cost: int = 0,
) -> Generator[Result, None, None]:
    """The result of `work` on each task, in the order of the tasks.

    Kernels run off the main thread, which stays free to notice Ctrl-C and cancel them.
    A lone thread does tasks below `brief_cost` itself, which keeps their data in its cache.
    """
    from concurrent.futures import Future, ThreadPoolExecutor, wait  # slow to import

    waiting = iter(tasks)
    running: deque[tuple[Future[Result], native.Monitor, int]] = deque()
    finished = 0
    pool = ThreadPoolExecutor(thread_count(workers))  # it starts no thread until it is used
    try:
        while True:
            # With one thread nothing runs ahead, so that the process really uses one core.
            window = 1 if workers == 1 else 2 * thread_count(workers)
            for task in islice(waiting, max(window - len(running), 0)):
                monitor = native.Monitor()
                if not isinstance(workers, int):
                    future: Future[Result] = workers.submit(work, task)
                elif workers == 1 and task.cost < brief_cost:
                    future = Future()
                    future.set_result(work(task, monitor))
                else:
                    try:
                        future = pool.submit(work, task, monitor)
                    except RuntimeError as error:
                        raise DataError(_NO_THREAD.format(error)) from error
                running.append((future, monitor, task.cost))
            if not running:
                return
            is_done = wait([running[0][0]], timeout=_REFRESH_SECONDS).done
            progress.show(finished + sum(min(each.done(), cost) for _, each, cost in running))
            if is_done:
                future, _, cost = running.popleft()
                finished += cost
                progress.make_room()
                yield future.result()
    finally:
        for _, monitor, _ in running:
            monitor.cancel()
        pool.shutdown(wait=False, cancel_futures=True)
        progress.close()


def run_alone(work: Callable[["native.Monitor"], Result], cost: int, unit: str = "cells") -> Result:
    """One long call, with a progress bar."""
    progress = Progress(cost, unit)
    (result,) = run_in_order(
        lambda _, monitor: work(monitor), [SimpleNamespace(cost=cost)], 1, progress
    )
    return result


def shared_out(
    work: Callable[[Sequence[Item]], Result], items: Sequence[Item], threads: int
) -> list[Result]:
    """Within one task, gives each of some threads a run of the items. The results are in order."""
    if threads == 1 or len(items) < 2:
        return [work(items)]
    size = divide_up(len(items), threads)
    runs = [items[start : start + size] for start in range(0, len(items), size)]
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(len(runs)) as pool:
        return list(pool.map(work, runs))
