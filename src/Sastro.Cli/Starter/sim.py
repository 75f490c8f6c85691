"""A simulator for Sastro. Put your own model in simulate(), and name its variables and inputs in run.json."""
import json
import random
import sys


def simulate(variables, inputs, rng):
    """One day's profit of a bakery. Take all randomness from inputs and rng, so that a run can be repeated."""
    order = variables["order"]
    fit_to_sell = order * (1 - rng.uniform(0, 0.1))
    return 9 * min(fit_to_sell, inputs["demand"]) - 5 * order


if __name__ == "__main__":
    # Sastro sends one request a line, and waits for the reply: hence the flush.
    for line in sys.stdin:
        request = json.loads(line)
        value = simulate(request["variables"], request["inputs"], random.Random(request["seed"]))
        print(json.dumps({"id": request["id"], "value": float(value)}), flush=True)
