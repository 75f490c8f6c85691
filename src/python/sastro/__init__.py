"""Finds the settings that make a noisy simulator's expected output best.

`solve` optimizes a Python function, `serve` makes one a program for a run file or a cluster, and `Client` does what the commands
do. `solve` and `Client` drive the `sastro` on PATH, or the one that SASTRO_EXECUTABLE names.
"""

from ._call import Call, Simulator
from ._client import Client, solve
from ._errors import BadInputError, Interrupted, NotInstalledError, RunFailedError, SastroError, SastroWarning, UnavailableError
from ._problem import Problem
from ._results import (
    Alternative, Constraint, Estimate, FitComparison, HistoryEntry, Interval, OutputEstimate, Record, Result, Silo, SlicePoint,
    SolverChoice, StartEstimate, Variable,
)
from ._serve import serve

__version__ = "0.2.0"

__all__ = [
    "Alternative", "BadInputError", "Call", "Client", "Constraint", "Estimate", "FitComparison", "HistoryEntry", "Interrupted",
    "Interval", "NotInstalledError", "OutputEstimate", "Problem", "Record", "Result", "RunFailedError", "SastroError",
    "SastroWarning", "Silo", "Simulator", "SlicePoint", "SolverChoice", "StartEstimate", "UnavailableError", "Variable", "serve",
    "solve",
]
