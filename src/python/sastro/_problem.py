"""A problem as the command takes it: the path of a run file."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._call import plain
from ._errors import BadInputError

Problem = Mapping[str, Any] | str | os.PathLike[str]
"""A run file as a dictionary, or its path."""


def path_of(problem: Problem, file: Path) -> str:
    """A dictionary is written to the file first."""
    if isinstance(problem, (str, os.PathLike)):
        return os.fspath(problem)
    if not isinstance(problem, Mapping):
        raise TypeError(f"The problem must be a dictionary or the path of a run file, but it is a {type(problem).__name__}.")
    file.write_text(json.dumps(_to_json(problem, "problem"), ensure_ascii=False), encoding="utf-8")
    return str(file)


def _to_json(value: object, place: str) -> object:
    if isinstance(value, Mapping):
        # The order of keys must not decide whether a problem is the same as a stored one.
        return {str(key): _to_json(value[key], f"{place}.{key}") for key in sorted(value, key=str)}
    if isinstance(value, (list, tuple)):
        return [_to_json(item, f"{place}[{index}]") for index, item in enumerate(value)]
    if isinstance(value, float) and value - value != 0:
        # NumPy and SciPy write so what a run file leaves out: a missing observation, an open end or no bound.
        is_open = place.endswith((".max", ".truncate[1]") if value > 0 else (".min", ".truncate[0]"))
        if is_open if value == value else ".observed[" in place:
            return None
        raise BadInputError(f"{place} is {value}. Give a finite number.")
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if (converted := plain(value)) is value:
        raise BadInputError(f"{place} is a {type(value).__name__}. A problem holds only text, numbers, lists and dictionaries.")
    return _to_json(converted, place)
