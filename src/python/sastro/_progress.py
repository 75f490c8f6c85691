"""Shows a run's progress: as a line on a terminal, as a bar in a notebook, or by the user's own function."""

import html
import re
import shutil
import sys
import time
from collections.abc import Callable
from typing import Any

from ._results import Result, printable

Progress = bool | Callable[[Result], object] | None
BAR_WIDTH = 20
SECONDS_BETWEEN_LOG_LINES = 10
_STUDY_COUNT = re.compile(r"([\d,]+) of ([\d,]+) runs? done")


class ProgressDisplay:
    def __init__(self, wanted: Progress) -> None:
        self._callback = wanted if callable(wanted) else None
        self._first: tuple[int, float] | None = None
        self._view: _Notebook | _Terminal | None = None
        if wanted is None or wanted is True:
            if _in_notebook():
                self._view = _Notebook()
            elif sys.stderr is not None and (wanted or sys.stderr.isatty()):
                self._view = _Terminal()

    def show(self, note: str, run: Result | None) -> None:
        if run is not None and self._callback is not None:
            self._callback(run)
        elif run is not None and self._view is not None:
            self._view.draw(run.calls / run.budget, self._describe(run))
        elif self._view is not None and (count := _STUDY_COUNT.match(note)):
            done, total = (int(number.replace(",", "")) for number in count.groups())
            self._view.draw(done / total, note)

    def close(self) -> None:
        if self._view is not None:
            self._view.clear()

    def _describe(self, run: Result) -> str:
        now = time.monotonic()
        calls, since = self._first = self._first or (run.calls, now)
        parts = [f"{run.calls:,} of {run.budget:,} calls"]
        if run.value is not None:
            parts.append(f"best {run.value:.6g}{' (not feasible)' if run.feasible is False else ''}")
        if run.calls > calls:
            parts.append(f"up to {_duration((run.budget - run.calls) * (now - since) / (run.calls - calls))} left")
        return printable(", ".join(parts + ([run.message] if run.message else [])))


class _Terminal:
    """One line that is redrawn, or a line now and then where standard error is a file."""

    def __init__(self) -> None:
        self._stream = sys.stderr
        self._width = 0
        self._next_line = 0.0

    def draw(self, share: float, text: str) -> None:
        line = f"[{'#' * int(BAR_WIDTH * share):-<{BAR_WIDTH}}] {text}"
        if self._stream.isatty():
            line = line[:shutil.get_terminal_size().columns - 1]
            print(f"\r{line:<{self._width}}", end="", file=self._stream, flush=True)
            self._width = len(line)
        elif time.monotonic() >= self._next_line:
            self._next_line = time.monotonic() + SECONDS_BETWEEN_LOG_LINES
            print(line, file=self._stream, flush=True)

    def clear(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=self._stream, flush=True)


class _Notebook:
    """An output of the cell that is updated in place, which needs no widgets."""

    def __init__(self) -> None:
        self._output: Any = sys.modules["IPython.display"].display({"text/plain": ""}, raw=True, display_id=True)

    def draw(self, share: float, text: str) -> None:
        bar = f'<progress value="{share:.4f}"></progress> {html.escape(text)}'
        self._output.update({"text/html": bar, "text/plain": text}, raw=True)

    def clear(self) -> None:
        self._output.update({"text/plain": ""}, raw=True)


def _in_notebook() -> bool:
    return "IPython.display" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.0f} h"
