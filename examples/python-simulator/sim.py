"""A bakery's profit in one day. Sastro draws the demand; the loaves that burn are drawn here."""
import json
import random
import sys

for line in sys.stdin:
    request = json.loads(line)
    order = request["variables"]["order"]
    demand = request["inputs"]["demand"]
    rng = random.Random(request["seed"])

    fit_to_sell = order * (1 - rng.uniform(0, 0.1))
    profit = 9 * min(fit_to_sell, demand) - 5 * order

    print(json.dumps({"id": request["id"], "value": profit}), flush=True)
