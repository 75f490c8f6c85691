"""The commands, as methods. A keyword is the option of the same name, and `start_from` is `--from`."""

from __future__ import annotations

import builtins
import contextlib
import datetime
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from ._call import Simulator
from ._command import Command, private_folder
from ._passwords import hide_passwords
from ._problem import Problem
from ._progress import Progress
from ._results import Result, Silo, StartEstimate
from ._rows import read_rows

Path = str | os.PathLike[str]
Duration = str | float | datetime.timedelta
"""Such as "90m", or a number of seconds."""
Search = Literal["local", "global"]
Run = str | Result
"""A run's id, or its result."""


def solve(
    problem: Problem, function: Simulator | None = None, *, store: Path | None = None, id: str | None = None,
    seed: int | None = None, budget: int | None = None, max_time: Duration | None = None, parallel: int | None = None,
    search: Search | None = None, solver: str | None = None, start_from: Run | None = None, slots: int | None = None,
    progress: Progress = None,
) -> Result:
    """Solves a problem with the function as its simulator, and saves the run in the store.

    The function is given a `Call`, and returns a number or a dictionary of outputs. It runs in the calling thread, or with
    `slots` above 1 in so many threads. `progress` is True, False or a function that is given the run's state; by default a bar
    shows on a terminal and in a notebook. The same `id`, problem and function again go on with that run.

    Raises `BadInputError` for a problem that is refused, `RunFailedError` if the run fails, and `Interrupted` on Ctrl+C.
    """
    return Client(store).run(
        problem, function, id=id, seed=seed, budget=budget, max_time=max_time, parallel=parallel, search=search, solver=solver,
        start_from=start_from, slots=slots, progress=progress)


class Client:
    """The runs of one store: a folder, "azure" or a PostgreSQL address. The default is SASTRO_STORE, else `.sastro`.

    `tls` is the folder of the cluster's certificates. A client holds nothing open, and threads may share it.
    """

    def __init__(self, store: Path | None = None, *, tls: Path | None = None) -> None:
        self._store = _anchored(os.environ.get("SASTRO_STORE") or ".sastro" if store is None else store)
        self._tls = None if tls is None else os.path.abspath(tls)

    def __repr__(self) -> str:
        return f"Client({hide_passwords(self._store, self._store)!r}{'' if self._tls is None else f', tls={self._tls!r}'})"

    def run(
        self, problem: Problem, function: Simulator | None = None, *, id: str | None = None, seed: int | None = None,
        budget: int | None = None, max_time: Duration | None = None, parallel: int | None = None, search: Search | None = None,
        solver: str | None = None, start_from: Run | None = None, slots: int | None = None, simulator: str | None = None,
        simulators: Path | None = None, keep_folders: Path | None = None, progress: Progress = None,
    ) -> Result:
        """Solves a problem on an embedded silo, as `solve` does."""
        command = self._command(
            "run", progress, start_from, id=id, seed=seed, budget=budget, max_time=max_time, parallel=parallel, search=search,
            solver=solver, slots=slots, simulator=simulator, simulators=simulators, keep_folders=keep_folders)
        return Result(command.run(problems=[problem], function=function), self)

    def resume(
        self, run: Run, function: Simulator | None = None, *, budget: int | None = None, max_time: Duration | None = None,
        slots: int | None = None, simulators: Path | None = None, keep_folders: Path | None = None, cluster: bool = False,
        progress: Progress = None,
    ) -> Result:
        """Goes on with a run that has stopped; with a larger `budget` or `max_time`, with a completed one."""
        command = self._command(
            "resume", progress, budget=budget, max_time=max_time, slots=slots, simulators=simulators, keep_folders=keep_folders,
            cluster=cluster, tls=self._tls)
        return Result(command.run(_id(run), function=function), self)

    def check(
        self, problem: Problem, function: Simulator | None = None, *, seed: int | None = None, budget: int | None = None,
        max_time: Duration | None = None, parallel: int | None = None, search: Search | None = None, solver: str | None = None,
        start_from: Run | None = None, slots: int | None = None, simulator: str | None = None, simulators: Path | None = None,
        keep_folders: Path | None = None,
    ) -> dict[str, Any]:
        """Validates a problem, calls its simulator a few times, and says what a run would do."""
        command = self._command(
            "check", False, start_from, seed=seed, budget=budget, max_time=max_time, parallel=parallel, search=search,
            solver=solver, slots=slots, simulator=simulator, simulators=simulators, keep_folders=keep_folders)
        return dict(command.run(problems=[problem], function=function))

    def estimate(
        self, problem: Problem, function: Simulator | None = None, *, samples: int | None = None, seed: int | None = None,
        solver: str | None = None, start_from: Run | None = None, slots: int | None = None, simulator: str | None = None,
        simulators: Path | None = None, keep_folders: Path | None = None, cluster: bool = False, progress: Progress = None,
    ) -> StartEstimate:
        """Estimates the aim, the outputs and the constraints at the start values. Nothing is stored."""
        command = self._command(
            "estimate", progress, start_from, samples=samples, seed=seed, solver=solver, slots=slots, simulator=simulator,
            simulators=simulators, keep_folders=keep_folders, cluster=cluster, tls=self._tls)
        return StartEstimate(command.run(problems=[problem], function=function))

    def compare(
        self, problems: Problem | Sequence[Problem], function: Simulator | None = None, *, solvers: Sequence[str] | None = None,
        repeats: int | None = None, budget: int | None = None, out: Path | Sequence[Path] = (), plots: Path | None = None,
        tolerances: Sequence[float] | None = None, score_samples: int | None = None, name: str | None = None,
        parallel: int | None = None, slots: int | None = None, simulator: str | None = None, simulators: Path | None = None,
        cluster: bool = False, progress: bool | None = None,
    ) -> dict[str, Any]:
        """Runs solvers on problems over several seeds, and gives the study."""
        command = self._command(
            "compare", progress, solvers=_commas(solvers), repeats=repeats, budget=budget, out=_listed(out), plots=plots,
            tolerances=_commas(tolerances), score_samples=score_samples, name=name, parallel=parallel, slots=slots,
            simulator=simulator, simulators=simulators, cluster=cluster, tls=self._tls)
        return dict(command.run(problems=_listed(problems), function=function))

    def submit(
        self, problem: Problem, *, id: str | None = None, seed: int | None = None, budget: int | None = None,
        max_time: Duration | None = None, parallel: int | None = None, search: Search | None = None, solver: str | None = None,
        start_from: Run | None = None, simulator: str | None = None,
    ) -> str:
        """Hands a run to the store's cluster, and gives its id. The run outlives this process."""
        command = self._command(
            "submit", False, start_from, id=id, seed=seed, budget=budget, max_time=max_time, parallel=parallel, search=search,
            solver=solver, simulator=simulator, tls=self._tls)
        return str(command.run(problems=[problem])["id"])

    def watch(self, run: Run, *, progress: Progress = None) -> Result:
        """Waits for a run's end. Ctrl+C leaves the run running."""
        return Result(self._command("watch", progress, tls=self._tls).run(_id(run)), self)

    def status(self, run: Run) -> Result:
        """Where a run stands, without its history."""
        return Result(self._command("status").run(_id(run)), self)

    def result(self, run: Run) -> Result:
        """A run's result, or its best point so far."""
        return Result(self._command("result").run(_id(run)), self)

    def list(self) -> builtins.list[Result]:
        """The store's runs, oldest first and without their histories."""
        return [Result(run, self) for run in self._command("list").run()]

    def cancel(self, run: Run) -> Result:
        """Stops a run, whichever process drives it. It stays saved."""
        return Result(self._command("cancel").run(_id(run)), self)

    def delete(self, run: Run) -> None:
        """Deletes a run that is not running."""
        self._command("delete").run(_id(run))

    def copy(self, run: Run, to: Path | Client) -> Client:
        """Copies a run to another store, and gives a client of that store."""
        target = to if isinstance(to, Client) else Client(to)
        self._command("copy", to=target._store).run(_id(run))
        return target

    def calls(self, run: Run) -> builtins.list[dict[str, Any]]:
        """A row for each call, as `pandas.DataFrame` takes them. An empty cell is None."""
        with private_folder() as folder:
            self._command("calls", out=folder / "calls.csv").run(_id(run))
            return read_rows(folder / "calls.csv")

    def report(self, run: Run, out: Path | None = None) -> str:
        """A run as a self-contained page, which is also written to `out` if that is given."""
        with private_folder() as folder:
            written = self._command("report", out=folder / "report.html" if out is None else out).run(_id(run))
            with open(written["file"], encoding="utf-8") as page:
                return page.read()

    def silo(
        self, *, slots: int | None = None, simulators: Path | None = None, keep_folders: Path | None = None,
        **options: object,
    ) -> contextlib.AbstractContextManager[dict[str, Any]]:
        """Keeps a silo in the store's cluster for a `with` block. It takes the command's other options too, as `http_port`."""
        options.update(slots=slots, simulators=simulators, keep_folders=keep_folders, tls=self._tls)
        return Command(self, self._store, "silo", options).keep_running()

    def silos(self) -> builtins.list[Silo]:
        """The live silos, with their slots, load and simulators."""
        return [Silo(silo) for silo in self._command("silos", tls=self._tls).run()]

    def certificates(self, out: Path, *, days: int | None = None, if_missing: bool = False) -> None:
        """Makes the certificates for mutual TLS in a folder."""
        self._command("certificates", out=out, days=days, if_missing=if_missing).run()

    def init(self, folder: Path = ".", *, formula: bool = False, files: bool = False) -> builtins.list[str]:
        """Writes a run file and a simulator to start from, and gives their paths."""
        return [*self._command("init", formula=formula, files=files).run(os.fspath(folder))["files"]]

    def schema(self) -> dict[str, Any]:
        """The JSON Schema of run files."""
        return dict(self._command("schema").run())

    def _command(self, command: str, progress: Progress = False, start_from: Run | None = None, /, **options: object) -> Command:
        return Command(self, self._store, command, {**options, "from": None if start_from is None else _id(start_from)}, progress)


def _anchored(store: Path) -> str:
    """A result must still find its store after the program has changed its folder."""
    name = os.fspath(store)
    return name if "://" in name or store in ("azure", "") else os.path.abspath(os.path.expanduser(name))


def _id(run: Run) -> str:
    return run.id if isinstance(run, Result) else str(run)


def _listed(given: Any) -> list[Any]:
    return [given] if isinstance(given, (str, os.PathLike, Mapping)) else list(given)


def _commas(items: Sequence[object] | None) -> str | None:
    return None if items is None else ",".join(map(str, _listed(items)))
