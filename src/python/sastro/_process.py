"""One `sastro` process, which never outlives this one."""

import collections
import contextlib
import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any

from ._executable import find_executable

SAVING_SECONDS = 60
TICK_SECONDS = 0.05

# `sastro` saves its run and ends when this end of its standard input closes, so a forked child must not keep it open.
_lifelines: set[int] = set()


def _release_lifelines() -> None:
    with open(os.devnull, "wb") as nothing:
        for lifeline in _lifelines:
            os.dup2(nothing.fileno(), lifeline, inheritable=False)
    _lifelines.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_release_lifelines)


class Process:
    """Starts the command, and reads its output as it comes. Leaving the `with` block stops it."""

    def __init__(
        self, arguments: Sequence[str], environment: dict[str, str], folder: Path, on_progress: Callable[[str, Any], None],
    ) -> None:
        self.output: list[bytes] = []
        self.warnings: list[str] = []
        self.notes: collections.deque[str] = collections.deque(maxlen=20)
        self._on_progress = on_progress
        self._progress_error: BaseException | None = None

        # Ctrl+C is kept from the command: given that and the request to stop, it could not tell one signal from two.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        self._child = subprocess.Popen(
            [find_executable(), *arguments], env={**os.environ, **environment, "SASTRO_DRIVER": str(folder)},
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True, creationflags=flags)
        assert self._child.stdin is not None
        self._lifeline = self._child.stdin
        _lifelines.add(self._lifeline.fileno())
        self._readers = [
            threading.Thread(target=self._read, args=[self._child.stdout, self.output.append], daemon=True),
            threading.Thread(target=self._read, args=[self._child.stderr, self._sort], daemon=True),
        ]
        for reader in self._readers:
            reader.start()

    def __enter__(self) -> "Process":
        return self

    def __exit__(self, *_: object) -> None:
        """Asks the command to save its run and end. If it does not, or at a second Ctrl+C, it is killed."""
        try:
            _lifelines.discard(self._lifeline.fileno())
            with contextlib.suppress(OSError), self._lifeline:
                os.write(self._lifeline.fileno(), b"\n")
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(SAVING_SECONDS)
        finally:
            self._child.kill()
            self._child.wait()
        for reader in self._readers:
            reader.join(SAVING_SECONDS)

    @property
    def exit_code(self) -> int:
        return self._child.returncode

    def has_ended(self) -> bool:
        if self._progress_error is not None:
            raise self._progress_error
        return self._child.poll() is not None

    def wait(self, until: Callable[[], bool] = lambda: False) -> None:
        while not self.has_ended() and not until():
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(TICK_SECONDS)

    def document(self) -> Any:
        """The JSON that it has printed, or None."""
        try:
            return json.loads(b"".join(self.output))
        except ValueError:
            return None

    @staticmethod
    def _read(stream: IO[bytes], take: Callable[[bytes], None]) -> None:
        with stream:
            for line in stream:
                take(line)

    def _sort(self, raw: bytes) -> None:
        line = raw.decode(errors="replace").rstrip()
        kind, _, rest = line.partition(": ")
        if kind == "warning":
            self.warnings.append(rest)
            return
        try:
            if kind == "progress" and rest.startswith("{") and rest.endswith("}"):
                self._on_progress("", json.loads(rest))
            else:
                self.notes.append(line)
                self._on_progress(line, None)
        except BaseException as error:
            # The pipe must be read on, or the command would block while it saves.
            self._progress_error = self._progress_error or error
            self._on_progress = lambda line, run: None
