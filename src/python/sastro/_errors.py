"""What the package raises. The messages are those of the `sastro` command."""

from __future__ import annotations

import traceback
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Result


class SastroError(Exception):
    """The base of this package's errors."""


class NotInstalledError(SastroError):
    """The `sastro` command is missing, cannot start or is too old."""


class BadInputError(SastroError, ValueError):
    """The problem, an option or an id was refused. Nothing was stored or changed."""


class UnavailableError(SastroError):
    """The store or the cluster cannot be reached, or the cluster's queue is full."""


class RunFailedError(SastroError):
    """The run failed or was cancelled. If the function raised, its last exception is the `__cause__`."""

    def __init__(self, message: str, result: Result | None = None, cause: BaseException | None = None) -> None:
        super().__init__(message)
        self.result = result
        """The run as it was saved. None for `check` and `estimate`, which store nothing."""
        self.traceback = None if cause is None else "".join(traceback.format_exception(cause))
        """The traceback of the function's last exception."""
        self.__cause__ = cause


class Interrupted(KeyboardInterrupt):
    """Ctrl+C stopped a run, which is saved. It is no `Exception`, so a loop that catches errors still ends."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result
        """The run as it was saved, or None if it had not begun."""


class SastroWarning(UserWarning):
    """Something to know before trusting a result."""
