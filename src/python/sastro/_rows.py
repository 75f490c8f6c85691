"""Reads the record of calls."""

import csv
import re
from pathlib import Path
from typing import Any

_TEXT_COLUMNS = ("error", "silo")
# The file has an apostrophe before text that a spreadsheet would take for a formula.
_GUARD = re.compile(r"^'(?=\s*[=+\-@])")


def read_rows(path: Path) -> list[dict[str, Any]]:
    with open(path, encoding="utf-8-sig", newline="") as file:
        lines = csv.reader(file)
        names = [_GUARD.sub("", name) for name in next(lines)]
        return [{name: _value(name, cell) for name, cell in zip(names, line)} for line in lines]


def _value(name: str, cell: str) -> object:
    if not cell:
        return None
    if name in _TEXT_COLUMNS:
        return _GUARD.sub("", cell)
    return int(cell) if cell.lstrip("-").isdigit() else float(cell)
