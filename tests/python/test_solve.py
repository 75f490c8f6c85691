import html
import pathlib
import shutil
import tempfile
import threading

import numpy
import pandas
import pytest

import sastro


def test_a_closure_solves_a_constrained_integer_problem_on_data(capfd):
    pathlib.Path("days.csv").write_text("load\n" + "\n".join(map(str, range(1, 21))))
    seen, threads = [], set()

    def day(call):
        print('{"id": 1, "value": 0}')
        seen.append((call["agents"], call["load"], call.seed))
        threads.add(threading.current_thread())
        return {"cost": numpy.float32(call["agents"]) + (call["<b>x"] - 1) ** 2, "lost calls": numpy.maximum(
            0, call["load"] - call["agents"]), "flow": numpy.arange(2)}

    problem = {
        "name": "<script>alert(1)</script>",
        "variables": [{"name": "agents", "type": "integer", "min": numpy.int64(1), "max": 40}, {"name": "<b>x", "start": 2}],
        "data": {"file": pathlib.Path("days.csv")},
        "minimize": "mean(cost) + 0*mean(flow[2])",
        "constraints": ["mean([lost calls]) <= 0.9"],
        "budget": 3000,
    }
    result = sastro.solve(problem, day, store="runs", progress=False)

    # 15 agents lose 0.75 calls a day, and 14 lose 1.05.
    assert result.solution == {"agents": 15, "<b>x": pytest.approx(1, abs=0.05)}
    assert [type(value) for value in result.history[-1].solution.values()] == [int, float]
    assert result.feasible and result.constraints[0].holds and result.outputs["flow"].mean == [0, 1]
    assert result.stop_reason == result["stopReason"] and result.estimate.low <= 15.01 and "agents = 15" in str(result)
    assert threads == {threading.current_thread()} and capfd.readouterr().err == ""

    table = pandas.DataFrame(result.call_rows())
    assert sorted(zip(table["agents"], table["load"], table["seed"])) == sorted(seen) and len(seen) == result.calls
    assert table["agents"].dtype == "int64" and table["error"].isna().all()

    shown = result._repr_html_()
    page = html.unescape(shown.split('srcdoc="')[1].split('"')[0])
    assert shown.count("<") == 2 and "<svg" in page and "<script>" not in page and "&lt;script&gt;" in page
    shutil.rmtree("runs")
    assert "&lt;b&gt;x" in result._repr_html_() and "<b>" not in result._repr_html_()


def test_slots_are_threads_and_a_long_temporary_path_falls_back_to_loopback(tmp_path, monkeypatch):
    (tmp_path / ("t" * 100)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / ("t" * 100)))
    pathlib.Path("fit").mkdir()
    pathlib.Path("fit/seen.csv").write_text("y\n2\n4\n6\n")
    pathlib.Path("fit/run.json").write_text("""{ // A comment, which Python's JSON would refuse.
        "variables": [{"name": "slope", "start": 1}], "simulator": {"deterministic": true}, "budget": 60,
        "fit": [{"output": "y", "observed": {"file": "seen.csv", "column": "y"}}]}""")
    threads = set()

    def line(call):
        threads.add(threading.current_thread())
        return {"y": call["slope"] * numpy.arange(1, 4), "spare": object()}

    with pytest.warns(sastro.SastroWarning, match="spare") as caught:
        result = sastro.solve("fit/run.json", line, slots=2)
    assert result.solution["slope"] == pytest.approx(2) and result.estimate.low == result.estimate.high
    assert threading.current_thread() not in threads and caught[0].filename == __file__
    assert not any(thread.is_alive() for thread in threads) and not list((tmp_path / ("t" * 100)).glob("sastro-*"))


def test_a_failed_run_has_the_traceback_and_goes_on_once_mended_but_no_later_change_passes(bowl):
    def broken(call):
        return 1 / 0

    with pytest.raises(sastro.RunFailedError, match=r"ZeroDivisionError: division by zero \(in broken") as failure:
        sastro.solve(bowl, broken, id="one")
    assert "return 1 / 0" in failure.value.traceback and isinstance(failure.value.__cause__, ZeroDivisionError)
    assert failure.value.result.status == "failed"

    def centred(at, calls):
        return lambda call: calls.append(call) or (call["x"] - at) ** 2

    calls = []
    with pytest.warns(sastro.SastroWarning, match="has changed"):
        assert sastro.solve(bowl, centred(1, calls), id="one").solution["x"] == pytest.approx(1, abs=1e-3)
    calls_before = len(calls)
    assert sastro.solve(bowl, centred(1, calls), id="one").status == "completed" and len(calls) == calls_before
    with pytest.raises(sastro.BadInputError, match='changed since: "the function"'):
        sastro.solve(bowl, centred(2, []), id="one")


def test_a_wrong_shape_fails_the_call_as_any_simulators_does(bowl):
    shapes = iter([{"cots": 1}, {"cost": numpy.nan}, None, {"cost": "1"}])
    with pytest.raises(sastro.RunFailedError) as failure:
        sastro.solve({**bowl, "minimize": "mean(cost)", "simulator": {"retries": 3}}, lambda call: next(shapes, 1.5))
    errors = [row["error"] for row in failure.value.result.call_rows()]
    for error, expected in zip(errors[:5], ["cots", "not a finite number", "returned None", "is text", "cost"], strict=True):
        assert expected in error
    assert failure.value.traceback is None


@pytest.mark.parametrize("change, message", [
    ({"minimize": "cost"}, r"^problem: minimize: .*Write mean\(cost\)"),
    ({"variables": [{"name": "agents", "start": 1}], "constraints": ["agnets <= 4"]}, "Did you mean .?agents"),
    ({"simulator": {"timeoutSeconds": 1}}, "cannot be stopped"),
    ({"budget": {1}}, "problem.budget is a set"),
    ({"budget": numpy.inf}, "problem.budget is inf"),
])
def test_a_bad_problem_is_refused_before_any_call(bowl, change, message):
    calls = []
    with pytest.raises(sastro.BadInputError, match=message):
        sastro.solve({**bowl, **change}, calls.append)
    assert not calls


def test_a_bad_option_is_refused_by_its_name(bowl):
    with pytest.raises(sastro.BadInputError, match="--slots is"):
        sastro.solve(bowl, abs, slots=0)
