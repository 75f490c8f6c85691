"""The line protocol on standard input and output."""

import json
import os
import sys
import traceback

from ._call import Simulator, answer, require_function


def serve(function: Simulator) -> None:
    """Answers calls until standard input ends, which makes this program a simulator for a run file or a catalog.

    From here on, all that the program, its libraries and its children print goes to standard error, which is the run's log.
    """
    require_function(function)
    if sys.stdin.isatty():
        sys.exit('This program is a simulator. Name it in a run file, as in "simulator": {"command": ["python3", "sim.py"]}.')
    with open(os.dup(0), "rb") as requests, open(os.dup(1), "wb") as replies, open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        sys.stdout.flush()
        sys.stdout = sys.stderr

        # What was printed earlier may lack its newline.
        replies.write(b"\n")
        for line in requests:
            if not line.isspace():
                replies.write(answer(function, json.loads(line.decode()), traceback.print_exception).encode(errors="replace"))
                replies.flush()
