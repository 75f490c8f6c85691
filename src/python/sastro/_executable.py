"""Finds the `sastro` command, and checks that it is new enough."""

import functools
import os
import re
import shutil
import subprocess

from ._errors import NotInstalledError

OLDEST = (0, 2, 0)
INSTALL = "Install it with `dotnet tool install --global Sastro.Cli --source artifacts` in a packed clone"


def find_executable() -> str:
    named = os.environ.get("SASTRO_EXECUTABLE")
    # A notebook that was started from the desktop often lacks the tools' folder on its PATH.
    tools = os.path.expanduser(os.path.join("~", ".dotnet", "tools"))
    path = shutil.which(os.path.expanduser(named)) if named else shutil.which("sastro") or shutil.which("sastro", path=tools)
    if path is None:
        raise NotInstalledError(
            f"SASTRO_EXECUTABLE is {named!r}, which is no program. Set it to the path of the sastro command." if named
            else f"The sastro command is not on PATH. {INSTALL}, or set SASTRO_EXECUTABLE to its path.")
    path = os.path.abspath(path)
    _check_version(path, os.stat(path).st_mtime_ns)
    return path


@functools.cache
def _check_version(path: str, _modified: int) -> None:
    try:
        done = subprocess.run([path, "--version"], stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise NotInstalledError(f"{path} cannot be started: {error.strerror}.") from None
    version = re.match(r"(\d+)\.(\d+)\.(\d+)", done.stdout)
    if done.returncode != 0 or version is None:
        said = (done.stderr + done.stdout).strip().partition("\n")[0].strip()[:200]
        raise NotInstalledError(f"{path} is no working sastro command: asked for its version, it said {said!r}.")
    if tuple(map(int, version.groups())) < OLDEST:
        raise NotInstalledError(
            f"{path} is release {version[0]}, and this package needs {'.'.join(map(str, OLDEST))} or later. "
            "Install a newer one, or set SASTRO_EXECUTABLE to its path.")
