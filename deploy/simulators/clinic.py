"""The cost of a clinic's morning, with patients booked a fixed number of minutes apart."""
import json
import random
import sys

PATIENTS = 12


def cost(gap, pace, rng):
    """A minute that the doctor is idle costs three times a minute that a patient waits."""
    total = wait = 0.0
    for _ in range(PATIENTS - 1):
        overrun = wait + rng.gammavariate(4, pace / 4) - gap
        wait = max(overrun, 0)
        total += wait + 3 * max(-overrun, 0)
    return total


for line in sys.stdin:
    call = json.loads(line)
    value = cost(call["variables"]["gap"], call["inputs"]["pace"], random.Random(call["seed"]))
    print(json.dumps({"id": call["id"], "value": value}), flush=True)
