import json
import pathlib
import sys

import pytest

import sastro

SERVED = """
import os, sastro
print("loading", end="")
def model(call):
    os.write(1, b'{"id": 1, "value": 0}')
    return (call["x"] - 1) ** 2
sastro.serve(model)
"""


def test_a_served_function_runs_on_a_cluster(bowl):
    pathlib.Path("sim.py").write_text(SERVED)
    pathlib.Path("catalog.json").write_text(json.dumps({"bowl": {"command": [sys.executable, "sim.py"]}}))
    client = sastro.Client("runs")
    with client.silo(slots=1, simulators="catalog.json"):
        assert [silo.simulators for silo in client.silos()] == [["bowl"]]
        result = client.watch(client.submit({**bowl, "simulator": "bowl"}, id="first", max_time=600))
    assert result.solution["x"] == pytest.approx(1, abs=1e-3) and result.failed_calls == 0
    assert [run.id for run in client.list()] == ["first"]
    client.delete(result)
    with pytest.raises(sastro.BadInputError, match="first"):
        client.result("first")


def test_check_estimate_and_compare_take_a_function(bowl):
    client = sastro.Client()
    assert client.check(bowl, lambda call: call["x"])["value"] == 3
    estimate = client.estimate({**bowl, "minimize": "mean(cost)"}, lambda call: {"cost": call["x"]}, samples=10)
    assert (estimate.mean, estimate.outputs["cost"].mean) == (3, 3)
    for at in (1, 2):
        study = client.compare(bowl, lambda call: (call["x"] - at) ** 2, solvers=["auto"], repeats=2, progress=False)
        assert [run["solution"]["x"] for run in study["runs"]] == pytest.approx([at, at], abs=1e-3)


@pytest.mark.parametrize("store", ["postgresql://me:s3cr@t@127.0.0.1:1/db", "postgresql://me@127.0.0.1:1/db?password=s3cr"])
def test_a_password_is_not_shown(store):
    client = sastro.Client(store)
    with pytest.raises(sastro.SastroError) as failure:
        client.status("none")
    assert "s3cr" not in repr(client) + str(failure.value) and "127.0.0.1" in repr(client)


@pytest.mark.parametrize("script, message", [
    (None, "which is no program"), ("echo 0.1.0+3e63e8a", "is release 0.1.0, and this package needs 0.2.0"),
    ("echo 'You must install .NET'; echo more; exit 150", "You must install .NET"),
])
def test_a_missing_or_old_command_gives_one_line(script, message, tmp_path, monkeypatch, bowl):
    if script:
        (tmp_path / "sastro").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "sastro").chmod(0o755)
    monkeypatch.setenv("SASTRO_EXECUTABLE", str(tmp_path / "sastro"))
    with pytest.raises(sastro.NotInstalledError, match=message) as failure:
        sastro.solve(bowl, abs)
    assert "\n" not in str(failure.value)
