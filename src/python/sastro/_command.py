"""Carries out one command, and turns its end into a document or an exception."""

from __future__ import annotations

import contextlib
import datetime
import os
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._call import Simulator, require_function
from ._errors import BadInputError, Interrupted, RunFailedError, SastroError, SastroWarning, UnavailableError
from ._fingerprint import fingerprint, note_run
from ._host import ENTRY, Host
from ._passwords import hide_passwords
from ._problem import Problem, path_of
from ._process import Process
from ._progress import Progress, ProgressDisplay
from ._results import Result

if TYPE_CHECKING:
    from ._client import Client

FAILED, BAD_INPUT, UNREACHABLE, INTERRUPTED = 1, 2, 3, 130
# The user never saw the text that a dictionary became, so a line and a column in it would only mislead.
_PLACE_IN_DICTIONARY = re.compile(r"^(problem\d*):\d+:\d+:")

# What a message that was written for run files and shells leaves out for the user of a function.
_HINTS = {
    "Choose another --id": "\nIn Python, use the keywords id and start_from, or the client's delete and resume.",
    '"outputs" does not list': ' To keep them, list all outputs in the problem: "simulator": {"outputs": [...]}.',
}


class Command:
    """An option that is None or False is left out, and `max_time` stands for `--max-time`."""

    def __init__(self, client: Client, store: str, name: str, options: Mapping[str, object], progress: Progress = False) -> None:
        self._client = client
        self._store = store
        self._name = name
        self._options = dict(options)
        self._progress = progress
        self._has_function = False

    def run(self, *words: str, problems: Sequence[Problem] = (), function: Simulator | None = None) -> Any:
        with contextlib.ExitStack() as stack:
            folder = stack.enter_context(private_folder())
            paths = [path_of(problem, folder / f"problem{number if len(problems) > 1 else ''}")
                     for number, problem in enumerate(problems, 1)]
            host = None if function is None else stack.enter_context(self._offer(function, folder))
            display = stack.enter_context(contextlib.closing(ProgressDisplay(self._progress)))
            process = self._start([*words, *paths], folder, display)
            try:
                with process:
                    if host is None:
                        process.wait()
                    else:
                        host.serve(process.has_ended)
            except KeyboardInterrupt:
                raise self._interruption(process.document()) from None
        return self._conclude(process, None if host is None else host.last_error)

    @contextlib.contextmanager
    def keep_running(self) -> Iterator[Any]:
        """Gives the document that the command prints when it is ready, and stops the command after the block."""
        with private_folder() as folder, self._start([], folder, ProgressDisplay(False)) as process:
            process.wait(until=lambda: process.document() is not None)
            if (ready := process.document()) is not None and "exitCode" not in ready:
                yield ready
                return
            process.wait()
        raise self._failure(process, None)

    @contextlib.contextmanager
    def _offer(self, function: Simulator, folder: Path) -> Iterator[Host]:
        require_function(function)
        if clash := next((name for name in ("cluster", "simulator", "simulators") if self._options.get(name)), None):
            raise BadInputError(f"A function runs in this process, so it does not go with `{clash}`. Leave out one of the two. "
                                "For a cluster, put a program that calls sastro.serve in the silos' catalog.")
        self._has_function = True
        mark = fingerprint(function)
        if self._options.get("slots") is None:
            self._options["slots"] = 1
        if self._name != "resume":
            self._options["simulator"] = ENTRY
        if self._name == "compare":
            # A study takes up the stored runs of the same name, so another function needs another name.
            self._options["name"] = f"{self._options.get('name') or 'python'}-{mark[:8]}"
        with contextlib.closing(Host(function, mark, folder / "host", threaded=self._options["slots"] != 1)) as host:
            self._options["simulators"] = host.catalog
            try:
                yield host
            finally:
                note_run(function, mark)

    def _start(self, words: Sequence[str], folder: Path, display: ProgressDisplay) -> Process:
        # Other users can read a command line, and an address may hold a password.
        is_address = "://" in self._store
        arguments = [self._name, "--json", *_arguments({**self._options, "store": None if is_address else self._store})]
        if any(word.startswith("-") for word in words):
            arguments.append("--")
        return Process(
            [*arguments, *words], {"SASTRO_STORE": self._store}, folder,
            lambda note, run: display.show(note, run and Result(run, self._client)))

    def _conclude(self, process: Process, cause: Exception | None) -> Any:
        document = process.document()
        if process.exit_code == INTERRUPTED:
            raise self._interruption(document)
        # A study with a failed run still has its tables.
        if document is None or (process.exit_code != 0 and "profiles" not in document):
            raise self._failure(process, cause)
        kept = document.get("warnings", []) if isinstance(document, dict) and self._progress is False else []
        for warning in dict.fromkeys(process.warnings):
            if warning not in kept:
                warnings.warn(self._tidy(warning), SastroWarning, stacklevel=_levels_to_caller())
        return document

    def _failure(self, process: Process, cause: Exception | None) -> SastroError:
        document = process.document() or {}
        if "solution" in document:
            run = Result(document, self._client)
            message = f"The run {run.id} {'failed' if run.status == 'failed' else f'was {run.status}'}"
            message += f": {run.message}" if run.message else "."
            return RunFailedError(
                self._tidy(f"{message}\n{self._resuming(run)}"), run, cause if run.status == "failed" else None)
        if "error" not in document:
            return SastroError(self._tidy("\n".join([f"sastro ended with exit code {process.exit_code}.", *process.notes])))
        message = self._tidy(document["error"])
        if process.exit_code == FAILED and self._name in ("check", "estimate"):
            return RunFailedError(message, None, cause)
        return {BAD_INPUT: BadInputError, UNREACHABLE: UnavailableError}.get(process.exit_code, SastroError)(message)

    def _interruption(self, document: Any) -> KeyboardInterrupt:
        if isinstance(document, dict) and "solution" in document:
            run = Result(document, self._client)
            return Interrupted(f"The run {run.id} is {run.status} at {run.calls:,} calls. {self._resuming(run)}", run)
        return Interrupted(self._tidy(document["error"]) if isinstance(document, dict) and "error" in document else "")

    def _resuming(self, run: Result) -> str:
        on_cluster = self._name == "watch" or self._options.get("cluster")
        more = ", function" if self._has_function else ", cluster=True" if on_cluster else ""
        return f"It is saved. To go on: sastro.{self._client!r}.resume({run.id!r}{more})"

    def _tidy(self, message: str) -> str:
        message += "".join(hint for words, hint in _HINTS.items() if self._has_function and words in message)
        return _PLACE_IN_DICTIONARY.sub(r"\1:", hide_passwords(message, self._store, str(self._options.get("to"))))


@contextlib.contextmanager
def private_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="sastro-", ignore_cleanup_errors=True) as folder:
        yield Path(folder).resolve()


def _arguments(options: Mapping[str, object]) -> Iterator[str]:
    for name, given in options.items():
        option = "--" + name.replace("_", "-")
        for value in given if isinstance(given, list) else [given]:
            if isinstance(value, datetime.timedelta):
                value = value.total_seconds()
            if value is True:
                yield option
            elif name == "max_time" and isinstance(value, (int, float)):
                yield from (option, f"{value:f}s")
            elif value is not None and value is not False:
                yield from (option, str(int(value) if isinstance(value, float) and value.is_integer() else value))


def _levels_to_caller() -> int:
    """So that a warning names the user's line."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    return level
