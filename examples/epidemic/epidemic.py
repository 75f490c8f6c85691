"""An outbreak among 10,000 people who are susceptible, infectious or recovered. A call gives 60 days of reported cases."""
import json
import math
import random
import sys

PEOPLE = 10_000
DAYS = 60


def binomial(rng, trials, chance):
    """Exact for small counts, by the gaps between successes. For large ones the normal law is near enough."""
    mean = trials * chance
    if min(mean, trials - mean) > 30:
        return round(rng.gauss(mean, math.sqrt(mean * (1 - chance))))
    if not 0 < chance < 1:
        return round(mean)
    count, place = -1, 0
    while place <= trials:
        count += 1
        place += 1 + int(math.log(1 - rng.random()) / math.log1p(-chance))
    return count


def outbreak(rng, infection, recovery, first, reported):
    infectious = int(first + rng.random())
    susceptible, cases = PEOPLE - infectious, []
    for _ in range(DAYS):
        caught = binomial(rng, susceptible, 1 - math.exp(-infection * infectious / PEOPLE))
        susceptible -= caught
        infectious += caught - binomial(rng, infectious, 1 - math.exp(-recovery))
        cases.append(binomial(rng, caught, reported))
    return cases


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        cases = outbreak(random.Random(request["seed"]), **request["variables"])
        print(json.dumps({"id": request["id"], "outputs": {"cases": cases}}), flush=True)
