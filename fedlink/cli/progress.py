"""The bars that show how far a run is."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fedlink.cli.common import error_console, printable
from fedlink.core.progress import Progress, silent

if TYPE_CHECKING:
    from rich.progress import Progress as Bars
    from rich.progress import TaskID

_BETWEEN_STAGES = "Working"


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """A bar for each stage under way, if there is a terminal to show it on."""
    if not error_console.is_terminal:
        yield silent
        return
    from rich import progress as rich

    bars = rich.Progress(
        rich.SpinnerColumn(),
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TextColumn("{task.fields[count]}", markup=False),
        rich.TimeElapsedColumn(),
        console=error_console,
        transient=True,
        redirect_stdout=False,
    )
    with bars:
        yield _Stages(bars).report


class _Stages:
    """A finished bar stands still, so one that keeps moving takes its place until the next stage begins."""

    def __init__(self, bars: "Bars") -> None:
        self._bars, self._lock = bars, threading.Lock()
        self._tasks: dict[str, TaskID] = {}
        self._of_unknown_length: set[str] = set()
        self.report(_BETWEEN_STAGES, 0, None)

    def report(self, stage: str, done: int, total: int | None) -> None:
        with self._lock:
            if total is not None and done >= total:
                self._remove(stage)
                if self._tasks:
                    return
                stage, done, total = _BETWEEN_STAGES, 0, None
            if stage not in self._tasks:
                # Nothing tells when these end, so they make way for a new one.
                for other in list(self._of_unknown_length):
                    self._remove(other)
                self._tasks[stage] = self._bars.add_task(printable(stage), total=total, count="")
            (self._of_unknown_length.add if total is None else self._of_unknown_length.discard)(stage)
            count = f"{done:,}/{total:,}" if total else f"{done:,}" * bool(done)
            self._bars.update(self._tasks[stage], completed=done, total=total, count=count)

    def _remove(self, stage: str) -> None:
        self._of_unknown_length.discard(stage)
        if stage in self._tasks:
            self._bars.remove_task(self._tasks.pop(stage))
