"""Makes the golden stores of a release with that release's own program: make.py PATH/TO/sastro FOLDER.

Each file holds a store's documents, what the release showed of them, and what it gave when they were resumed.
"""
import base64
import json
import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time

program, out = os.path.abspath(sys.argv[1]), os.path.abspath(sys.argv[2])
VARIABLES = [{"name": "a", "start": 0, "min": -5, "max": 5}, {"name": "b", "start": 3}]
INPUTS = [{"name": "u", "distribution": "uniform", "min": 0.5, "max": 1.5}]
STUDY = ["compare", "run.json", "--solvers", "auto,sastro-df", "--repeats", "2"]


def sastro(*arguments, **environment):
    done = subprocess.run([program, *arguments, "--json"], capture_output=True, env={**os.environ, **environment})
    return json.loads(done.stdout)


def kill_at(hang_at, words=("run", "run.json", "--id", "golden"), then=lambda process: None):
    running = subprocess.Popen([program, *words, "--slots", "1"], env={**os.environ, "HANG_AT": str(hang_at)},
                               stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    then(running)
    while not os.path.exists("hangs"):
        assert running.poll() is None, "the run ended before it was to hang"
        time.sleep(0.1)
    time.sleep(2.5)
    running.kill()
    running.wait()


def save(name, run_file, stop, show=("result", "golden"), resume=("resume", "golden", "--slots", "1")):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        shutil.copy(os.path.join(os.path.dirname(out), "sim.py"), ".")
        with open("run.json", "w") as file:
            json.dump(run_file, file)
        with open("rows.csv", "w") as file:
            file.write("x,y\n" + "".join(f"{i / 10},{2 * i / 10 - 1 + (i * 7 % 5) / 9}\n" for i in range(24)))
        stop()
        rows = sqlite3.connect(".sastro/sastro.db").execute("SELECT key, body FROM documents ORDER BY key").fetchall()
        lines = [f'"{key}": ' + (body.decode() if body.startswith(b"{") else f'"{base64.b64encode(body).decode()}"')
                 for key, body in rows]
        text = '{"documents": {\n%s\n},\n"shown": %s,\n"resumed": %s}\n' % (
            ",\n".join(lines), json.dumps(sastro(*show)), json.dumps(sastro(*resume)))
        with open(os.path.join(out, f"{name}.json"), "w") as file:
            file.write(text.replace(folder, "/golden").replace(f'":"{socket.gethostname()}"', '":"machine"'))
        os.chdir(out)


def command(preset, mode="steady"):
    return {"variables": VARIABLES, "inputs": INPUTS, "objective": {"command": ["python3", "sim.py", mode]},
            "budget": 600, "validation": 100, "solver": preset}


def cancel():
    kill_at(131)
    sastro("cancel", "golden")


def complete(**environment):
    return sastro("run", "run.json", "--id", "golden", **environment)


def in_validation():
    result = sastro("run", "run.json", "--store", "other")
    kill_at(result["calls"] - 40)


def on_a_cluster():
    with open("catalog.json", "w") as file:
        json.dump({"golden": command("")["objective"]}, file)
    kill_at(203, ("silo", "--simulators", "catalog.json"),
            lambda silo: silo.stdout.readline() and sastro("submit", "run.json", "--id", "golden"))


for preset in ("auto", "sastro-df"):
    save(f"search-{preset}", command(preset), lambda: kill_at(203))
    save(f"validation-{preset}", command(preset), in_validation)
    save(f"retry-{preset}", command(preset, "flaky"), lambda: kill_at("retry"))
    save(f"cancelled-{preset}", command(preset), cancel)
    save(f"failed-{preset}", command(preset), lambda: complete(BROKEN="1"))
    save(f"completed-{preset}", command(preset), complete, resume=("resume", "golden", "--budget", "2000"))
    census = {**command(preset), "inputs": [], "data": {"file": "rows.csv"}, "budget": 3000,
              "objective": {"formula": "(a*x + b - y)^2"}}
    save(f"census-{preset}", census, complete, resume=("resume", "golden", "--budget", "6000"))
save("unpaired-auto", command("auto", "unpaired"), lambda: kill_at(203))
save("cluster", {**command("sastro-df"), "objective": {"simulator": "golden"}}, on_a_cluster,
     resume=("resume", "golden", "--slots", "1", "--simulators", "catalog.json"))
save("study", {**command("auto"), "objective": {"formula": "(a - 2*u)^2 + (b + u)^2"}},
     lambda: sastro(*STUDY), show=STUDY, resume=STUDY)
