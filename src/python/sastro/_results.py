"""The commands' JSON as typed objects. An attribute holds the key of the same name, with `stop_reason` for `stopReason`."""

from __future__ import annotations

import functools
import html
import os
import re
import types
import typing
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal

from ._errors import SastroError

if TYPE_CHECKING:
    from ._client import Client

Solution = dict[str, Any]
"""A whole number of a discrete variable is an `int`, and any other value a `float`."""


class Record(Mapping[str, Any]):
    """A JSON object. `record["key"]` gives any key as the command wrote it, even one that is newer than this package."""

    def __init__(self, json: dict[str, Any]) -> None:
        self.json = json
        for name, key, kind in _fields(type(self)):
            setattr(self, name, _convert(json.get(key), kind))

    def __getitem__(self, key: str) -> Any:
        return self.json[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.json)

    def __len__(self) -> int:
        return len(self.json)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={getattr(self, name)!r}' for name, _, _ in _fields(type(self)))})"


class Interval(Record):
    """An estimate from fresh draws, with its 95% interval."""

    mean: float
    low: float
    high: float


class Estimate(Interval):
    calls: int
    standard_error: float


class OutputEstimate(Record):
    """The mean of an output, with its 95% interval. Each is a `float`, or a list of them for an output that is a list."""

    mean: Any
    low: Any
    high: Any


class Constraint(Record):
    """`holds` is None where that is too close to tell."""

    formula: str
    value: float | None
    low: float | None
    high: float | None
    holds: bool | None
    price: float | None
    least_easing: float | None


class FitComparison(Record):
    output: str
    observed: list[float | None]
    simulated: list[Interval | None]


class SlicePoint(Record):
    at: float
    loss: float


class Variable(Record):
    """What is known of one variable round the optimum."""

    low: float | None
    high: float | None
    effect: float | None
    at_bound: bool
    matters: bool | None
    trades_with: list[str]
    slice: list[SlicePoint]


class Alternative(Record):
    solution: Solution
    value: float


class SolverChoice(Record):
    preset: str
    strata: str
    regime: str
    model: str


class HistoryEntry(Record):
    iteration: int
    calls: int
    solution: Solution
    value: float
    radius: float
    sample_size: int
    accepted: bool
    standard_error: float
    plain_standard_error: float


class Silo(Record):
    address: str
    machine: str
    process_id: int
    slots: int
    busy_slots: int
    queued_blocks: int
    calls: int
    draining: bool
    simulators: list[str]
    set_aside: dict[str, str]


class _Findings(Record):
    outputs: dict[str, OutputEstimate] | None
    statistics: dict[str, Interval] | None
    fit: list[FitComparison] | None
    constraints: list[Constraint]
    feasible: bool | None
    failed_calls: int
    seconds: float
    warnings: list[str]


class StartEstimate(_Findings, Estimate):
    """The aim, the outputs and the constraints at the start values."""


class Result(_Findings):
    """A run's result, or its state so far. In a notebook it shows as the run's report."""

    id: str
    name: str
    status: Literal["queued", "running", "interrupted", "completed", "failed", "cancelled"]
    stop_reason: str | None
    message: str | None
    goal: Literal["minimize", "maximize"]
    aim: str | None
    solution: Solution
    discrete: list[str]
    estimate: Estimate | None
    gain: Interval | None
    variables: dict[str, Variable] | None
    settled: bool | None
    advice: list[str]
    alternatives: list[Alternative] | None
    missed_chance: float | None
    value: float | None
    radius: float | None
    sample_size: int | None
    calls: int
    repeated_calls: int
    budget: int
    rounds: int
    iterations: int
    seed: int
    solver: SolverChoice
    created_at: str | None
    busy: float | None
    simulator_log: str | None
    history: list[HistoryEntry]

    def __init__(self, json: dict[str, Any], client: Client) -> None:
        super().__init__(json)
        self._client = client
        discrete = set(self.discrete)
        holders: list[Result | HistoryEntry | Alternative] = [self, *self.history, *(self.alternatives or [])]
        for holder in holders:
            holder.solution = {
                name: int(value) if name in discrete and float(value).is_integer() else float(value)
                for name, value in holder.solution.items()}

    def call_rows(self) -> list[dict[str, Any]]:
        """A row for each call, as `pandas.DataFrame` takes them."""
        return self._client.calls(self.id)

    def report(self, out: str | os.PathLike[str] | None = None) -> str:
        """The run's page, which is also written to `out` if that is given."""
        return self._client.report(self.id, out)

    def __repr__(self) -> str:
        return f"Result(id={self.id!r}, status={self.status!r}, solution={self.solution!r}, estimate={self.estimate!r})"

    def __str__(self) -> str:
        rows = [("run", f"{self.id}, {self.status} after {self.calls:,} calls"), ("", self.message)]
        rows += [("solution", ", ".join(f"{name} = {_number(value)}" for name, value in self.solution.items()))]
        rows += [(label, f"{found.mean:.6g} ({found.low:.6g} to {found.high:.6g})")
                 for label, found in [("estimate", self.estimate), ("gain", self.gain)] if found]
        verdicts = {True: "holds", False: "fails", None: "is too close to tell"}
        rows += [("constraint", f"{each.formula} {verdicts[each.holds]}") for each in self.constraints]
        rows += [("warning", warning) for warning in self.warnings]
        return "\n".join(f"{label:<12}{printable(text)}" for label, text in rows if text)

    def _repr_html_(self) -> str:
        try:
            page = self.report()
        except (SastroError, OSError):
            return f"<pre>{html.escape(str(self))}</pre>"
        # The frame keeps the page's styles from the notebook, and allows no script.
        return (f'<iframe sandbox title="The report of run {html.escape(self.id)}" srcdoc="{html.escape(page)}" '
                'style="width: 100%; height: 48rem; border: 0; resize: vertical"></iframe>')


def printable(text: str) -> str:
    """No name or message can steer the terminal."""
    return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in text)


def _number(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.6g}"


@functools.cache
def _fields(record: Any) -> list[tuple[str, str, Any]]:
    return [(name, re.sub("_(.)", lambda found: found[1].upper(), name), kind)
            for name, kind in typing.get_type_hints(record).items()]


def _convert(value: Any, kind: Any) -> Any:
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if value is None:
        return [] if origin is list else None
    if origin in (types.UnionType, typing.Union):
        return _convert(value, parts[0])
    if origin is list:
        return [_convert(item, parts[0]) for item in value]
    if origin is dict:
        return {name: _convert(item, parts[1]) for name, item in value.items()}
    return kind(value) if kind is float or (isinstance(kind, type) and issubclass(kind, Record)) else value
