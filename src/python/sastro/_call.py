"""One call of a function: what it is given, and how its answer becomes a reply of the line protocol."""

import inspect
import json
import math
import os
import traceback
from collections.abc import Callable, Iterator, Mapping
from typing import Any, SupportsFloat

LONGEST_ERROR = 500


class Call(Mapping[str, Any]):
    """The variables and inputs of one call by name, and its `seed`. A whole number is an `int`, and any other a `float`."""

    __slots__ = ("variables", "inputs", "seed")

    def __init__(self, variables: Mapping[str, Any], inputs: Mapping[str, Any] | None = None, seed: int = 0) -> None:
        self.variables = variables
        self.inputs = {} if inputs is None else inputs
        """The random inputs, the derived values and the data columns."""
        self.seed = seed
        """The source of all of the function's own randomness. It fits 31 bits."""

    def __getitem__(self, name: str) -> Any:
        if name in self.variables:
            return self.variables[name]
        if name in self.inputs:
            return self.inputs[name]
        raise KeyError(f"{name!r} is no variable or input. The call has {', '.join(self)}; its seed is call.seed")

    def __iter__(self) -> Iterator[str]:
        yield from self.variables
        yield from self.inputs

    def __len__(self) -> int:
        return len(self.variables) + len(self.inputs)

    def __repr__(self) -> str:
        return f"Call({self.variables!r}, {self.inputs!r}, seed={self.seed})"


Simulator = Callable[[Call], object]
"""Returns a number, or a mapping from the outputs' names to numbers and lists of numbers."""


def require_function(function: object) -> None:
    if not callable(function):
        raise TypeError(f"The simulator must be a function of one argument, the call, but it is a {type(function).__name__}.")
    if inspect.iscoroutinefunction(function):
        raise TypeError("The simulator is an async function. Give a plain one, such as lambda call: asyncio.run(model(call)).")


def answer(function: Simulator, request: dict[str, Any], on_error: Callable[[Exception], None]) -> str:
    """The reply's line. The command judges its shape, so that a function is told what any simulator would be."""
    try:
        given = function(Call(request["variables"], request["inputs"], request["seed"]))
        if type(given) is float and math.isfinite(given):
            return f'{{"id": {request["id"]}, "value": {given!r}}}\n'
        return _encode({"id": request["id"], **_members(given)}) + "\n"
    except Exception as error:
        # The first frame is this one, which tells the user nothing.
        on_error(error.with_traceback(error.__traceback__ and error.__traceback__.tb_next))
        return json.dumps({"id": request["id"], "error": _summary(error)}, ensure_ascii=False) + "\n"


def plain(value: Any) -> object:
    """A value of NumPy, pandas or the like as one that JSON has, or else the value itself."""
    if isinstance(value, Mapping):
        return dict(value)
    # NumPy's long double is its own tolist().
    if hasattr(value, "tolist") and type(listed := value.tolist()) is not type(value):
        return listed
    if isinstance(value, SupportsFloat) and not isinstance(value, complex):
        return float(value)
    return list(value) if isinstance(value, range) else value


def _members(given: Any) -> dict[str, object]:
    if given is None:
        return {"error": "the function returned None. Return a number or a dictionary of outputs"}
    if isinstance(given, Mapping):
        return {"outputs": given}
    if hasattr(given, "_asdict"):
        return {"outputs": given._asdict()}
    # A pandas Series holds outputs if it is indexed by names, and else a list.
    if hasattr(given, "keys") and all(isinstance(name, str) for name in given.keys()):
        return {"outputs": {name: given[name] for name in given.keys()}}
    return {"value": given}


def _summary(error: Exception) -> str:
    text = " ".join("".join(traceback.format_exception_only(type(error), error)).split())[:LONGEST_ERROR]
    # The command shows an error as it stands in the reply, so it should need no escapes there.
    text = text.replace('"', "'")
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]
    return text + (f" (in {frames[-1].name}, {os.path.basename(frames[-1].filename)}:{frames[-1].lineno})" if frames else "")


def _encodable(value: object) -> object:
    # An object is "not a number" to the command, and harmless in an output that the problem does not use.
    return {} if (converted := plain(value)) is value else converted


_encode = json.JSONEncoder(default=_encodable).encode
