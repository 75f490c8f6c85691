import os
import pathlib
import signal
import subprocess
import sys
import time

import pytest

import sastro

# The first attempt hangs in its 30th call, with a forked child alive as a pool of processes would leave one.
SCRIPT = """
import os, pathlib, sys, time, sastro
calls = []
def model(call):
    calls.append(call)
    if len(calls) == 30 and not os.path.exists("hanging"):
        if (child := os.fork()) == 0:
            time.sleep(300)
            os._exit(0)
        pathlib.Path("child").write_text(str(child))
        os.rename("child", "hanging")
        time.sleep(300)
    return (call["x"] - call["u"]) ** 2
problem = {"variables": [{"name": "x", "start": 3}], "inputs": [{"name": "u", "distribution": "uniform", "min": 0, "max": 1}]}
try:
    if sys.argv[1] == "resume":
        print(sastro.Client().resume("one", model).json["solution"]["x"])
    else:
        sastro.solve(problem, model, id="one", budget=300, slots=int(sys.argv[1]))
except sastro.Interrupted as stop:
    print(stop.result.status, stop)
"""


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def descendants(process):
    lists = pathlib.Path(f"/proc/{process}/task").glob("*/children")
    children = [int(child) for file in lists for child in read_if_there(file).split()]
    return children + [each for child in children for each in descendants(child)]


def read_if_there(file):
    try:
        return file.read_text()
    except OSError:
        return ""


def is_alive(process):
    return read_if_there(pathlib.Path(f"/proc/{process}/stat")).rpartition(") ")[2][:1] not in ("", "Z")


@pytest.mark.parametrize("sign, slots", [(signal.SIGINT, 1), (signal.SIGKILL, 2)])
def test_the_run_is_saved_and_no_process_is_left(sign, slots, tmp_path):
    with open("printed", "w") as printed:
        python = subprocess.Popen(
            [sys.executable, "-c", SCRIPT, str(slots)], stdout=printed, env={**os.environ, "TMPDIR": str(tmp_path)},
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), start_new_session=True)
    try:
        wait_until(lambda: os.path.exists("hanging"))
        started = set(descendants(python.pid)) - {int(pathlib.Path("hanging").read_text())}
        assert len(started) >= 2
        python.send_signal(sign)
        python.wait(120)
        wait_until(lambda: not any(map(is_alive, started)))
    finally:
        os.killpg(python.pid, signal.SIGKILL)

    saved = sastro.Client().status("one")
    assert saved.status == "interrupted" and saved.calls > 0 and saved.failed_calls == 0
    if sign == signal.SIGINT:
        assert pathlib.Path("printed").read_text().startswith("interrupted The run one")
        with pytest.raises(sastro.BadInputError, match="is a Python function"):
            sastro.Client().resume("one")
    else:
        resumed = subprocess.run([sys.executable, "-c", SCRIPT, "resume"], capture_output=True, text=True, check=True)
        assert float(resumed.stdout) == pytest.approx(0.5, abs=0.1) and "changed" not in resumed.stderr


def test_an_error_in_the_progress_function_stops_the_run(bowl):
    def impatient(run):
        raise TimeoutError(run.budget)

    with pytest.raises(TimeoutError, match="200"):
        sastro.solve(bowl, lambda call: time.sleep(0.3) or call["x"] ** 2, progress=impatient)
