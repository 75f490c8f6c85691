"""The tests drive the real command, which SASTRO_EXECUTABLE names. `dotnet test` sets it, and PYTHONPATH."""

import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SASTRO_STORE", raising=False)


@pytest.fixture
def bowl():
    return {"variables": [{"name": "x", "start": 3}], "budget": 200}
