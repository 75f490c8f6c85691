import os
import pathlib
import re
import subprocess
import sys
import zipfile

import sastro

CHECKOUT = pathlib.Path(__file__).parents[2]


def test_the_wheel_solves_the_manuals_example_in_a_fresh_environment():
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def run(*command):
        return subprocess.run(command, env=clean, check=True, stdout=subprocess.PIPE, text=True).stdout

    # Nothing is fetched. Debian's hatchling lacks a dependency that only editable installs need, hence the skipped check.
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--skip-dependency-check", "--outdir", "dist",
        CHECKOUT / "src/python")
    wheel, = pathlib.Path("dist").iterdir()
    assert "sastro/py.typed" in zipfile.ZipFile(wheel).namelist()
    run(sys.executable, "-m", "venv", "venv")
    run("venv/bin/pip", "install", "--no-index", wheel)

    example = re.search("```python\n(.*?)```", (CHECKOUT / "docs/python.md").read_text(), re.DOTALL)[1]
    assert len(example.splitlines()) < 10
    assert run("venv/bin/python", "-c", example) == "14\n"


def test_the_package_has_the_programs_version():
    assert f"<Version>{sastro.__version__}</Version>" in (CHECKOUT / "Directory.Build.props").read_text()
