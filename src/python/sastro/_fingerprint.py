"""A hash of a function: its code, and the values and the user's other code that it reaches.

Names of files and numbers of lines are left out, so the same cell run again in a notebook is the same function.
"""

import collections
import contextlib
import hashlib
import os
import sys
import sysconfig
import types
from collections.abc import Iterable, Iterator
from typing import Any

MOST_OBJECTS = 2_000_000
_ATOMS = (type(None), bool, int, float, complex, str, type(...))
_STANDARD_LIBRARY = sysconfig.get_path("stdlib") + os.sep

# A function that counts its calls or fills a cache differs after a run, though nobody has edited it.
_before_run: dict[str, str] = {}


def fingerprint(function: object) -> str:
    digest = _hash(function)
    return _before_run.get(digest, digest)


def note_run(function: object, before: str) -> None:
    """Takes the function as a run has left it for the one that the run began with."""
    _before_run[_hash(function)] = before


def _hash(function: object) -> str:
    digest = hashlib.sha256()
    # The objects are kept, so that no id is used twice.
    seen: dict[int, tuple[int, object]] = {}
    # What is nearest comes first, so that the limit cuts off only the depths of large data.
    waiting = collections.deque([function])
    while waiting and len(seen) < MOST_OBJECTS:
        value = waiting.popleft()
        if type(value) in _ATOMS:
            digest.update(f"{value:x},".encode() if type(value) is int else f"{value!a},".encode())
        elif isinstance(value, (bytes, bytearray)):
            digest.update(b"%d:" % len(value))
            digest.update(value)
        elif id(value) in seen:
            digest.update(b"@%d," % seen[id(value)][0])
        else:
            # Which equal tuples and sets are one object is the compiler's choice.
            if not isinstance(value, (tuple, frozenset)):
                seen[id(value)] = (len(seen), value)
            parts: list[object] = []
            # A lock, a file or a connection has no parts to give, and counts by its type.
            with contextlib.suppress(Exception):
                parts.extend(_parts(value))
            digest.update(f"{type(value).__qualname__!a}({len(parts)}".encode())
            waiting += parts
    return digest.hexdigest()


def _parts(value: Any) -> Iterable[object]:
    kind: object = type(value)
    if kind in (list, tuple):
        return list(value)
    if kind in (dict, types.MappingProxyType):
        return [part for key in value for part in (key, value[key])]
    if kind in (set, frozenset):
        return sorted(value, key=repr)
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
    if isinstance(value, types.FunctionType):
        return _function_parts(value)
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, types.ModuleType):
        return [value.__name__]
    if isinstance(value, (staticmethod, classmethod)):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, type):
        # A class that exec() made claims to be a built-in.
        is_library = _is_library(value.__module__) and hasattr(sys.modules[value.__module__], value.__qualname__.split(".")[0])
        members = {} if is_library else dict(vars(value))
        kept = {name: member for name, member in members.items() if callable(member) or not name.startswith("__")}
        return [value.__qualname__, value.__bases__, kept]
    # Compilers and caches, such as Numba's and functools', keep the function that they were given.
    if callable(value) and hasattr(value, "__wrapped__"):
        return [value.__wrapped__]
    reduced = value.__reduce_ex__(4)
    return [reduced] if isinstance(reduced, str) else [list(part) if isinstance(part, Iterator) else part for part in reduced]


def _function_parts(function: types.FunctionType) -> Iterator[object]:
    reached = []
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):
            reached.append(cell.cell_contents)
    if _is_library(function.__globals__.get("__name__")):
        # It may be a decorator's wrapper of the user's function.
        yield from (function.__module__, function.__qualname__, *reached)
        return
    names = sorted(set(_names(function.__code__)))
    reached += [function.__globals__[name] for name in names if name in function.__globals__]
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__)

    # Of the user's own modules, only what the code names counts. The list grows as their members are found.
    opened = set()
    for value in reached:
        yield value
        if isinstance(value, types.ModuleType) and value not in opened and not _is_library(value.__name__):
            opened.add(value)
            reached += [vars(value)[name] for name in names if name in vars(value)]


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


def _is_library(module: str | None) -> bool:
    if module == "__main__" or module not in sys.modules:
        return False
    path = getattr(sys.modules[module], "__file__", None) or ""
    return (module in sys.builtin_module_names or module.partition(".")[0] == __package__ or path.startswith(_STANDARD_LIBRARY)
            or not {"site-packages", "dist-packages"}.isdisjoint(path.split(os.sep)))
