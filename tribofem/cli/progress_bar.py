"""A run's progress on standard error."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from tribofem.cli.terminal import console, printable
from tribofem.runner.progress import Progress

if TYPE_CHECKING:
    from rich import progress as bars

_QUIET_S = 10


class ProgressBar(Progress):
    """One bar for each stage on a terminal; in a log file, a line now and then."""

    def __init__(self) -> None:
        self._console = console(stderr=True)
        self._tasks: dict[str, bars.TaskID] = {}
        self._last_line = time.monotonic()
        self._bars: bars.Progress | None = None

    def __enter__(self) -> ProgressBar:
        if self._console.is_terminal:
            from rich import progress as bars

            self._bars = bars.Progress(
                bars.TextColumn("{task.description}", markup=False),
                bars.BarColumn(),
                bars.MofNCompleteColumn(),
                bars.TimeElapsedColumn(),
                bars.TimeRemainingColumn(),
                console=self._console,
                transient=True,
            )
            self._bars.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bars:
            self._bars.stop()

    def advance(self, stage: str, done: int, total: int) -> None:
        if self._bars:
            if stage not in self._tasks:
                self._tasks[stage] = self._bars.add_task(printable(stage), total=total)
            self._bars.update(self._tasks[stage], completed=done, total=total)
        elif total > 1 and (done == total or time.monotonic() > self._last_line + _QUIET_S):
            self._last_line = time.monotonic()
            self.notify(f"{stage}: {done}/{total}")

    def notify(self, message: str) -> None:
        self._console.print(printable(message), soft_wrap=True)
