"""A progress bar on standard error."""

import sys
import time
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

_QUIET_SECONDS = 1.0


class Progress:
    """A bar on standard error. It appears only on a terminal, once the work has proved long."""

    def __init__(self, total: int | None = None, unit: str = "cells", wanted: bool = True) -> None:
        self._total, self._unit = total, unit
        self._wanted = wanted and sys.stderr is not None and sys.stderr.isatty()
        self._start = time.monotonic()
        self._bar: tqdm[NoReturn] | None = None

    def show(self, done: int) -> None:
        """Draws the bar with this much of the work done, if it is due."""
        if not self._wanted or time.monotonic() - self._start < _QUIET_SECONDS:
            return
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(
                total=self._total, initial=done, unit=f" {self._unit}", unit_scale=True, leave=False
            )
        self._bar.n = min(done, self._total or done)
        self._bar.refresh()

    def make_room(self) -> None:
        """Takes the bar off the screen, where results are about to be printed."""
        if self._bar is not None and sys.stdout.isatty():
            self._bar.clear()

    def close(self) -> None:
        """Takes the bar off the screen for good."""
        if self._bar is not None:
            self._bar.close()
